import type { ByteString } from '../bytes';
import { corruptPatch, type HunkLine, type PatchHunk } from './file-patch';

const hunkHeader = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;

export function startsHunk(line: ByteString | undefined): boolean {
  return line !== undefined && hunkHeader.test(line);
}

/** A mailer may strip the space from an unchanged line that is empty. */
function hunkLineOf(line: ByteString): HunkLine | null {
  if (line === '\n' || line === '\r\n') return { mark: ' ', text: line };
  const mark = line[0];
  if (mark !== ' ' && mark !== '-' && mark !== '+') return null;
  // An editor may drop the newline that ends the patch; a file's lack of one is always spelled out.
  return { mark, text: line.endsWith('\n') ? line.slice(1) : `${line.slice(1)}\n` };
}

function endsUncounted(lines: readonly ByteString[], at: number): boolean {
  const startsFile = lines[at]?.startsWith('--- ') && startsHunk(lines[at + 2]);
  return at >= lines.length || startsFile || lines[at] === '-- \n' || !hunkLineOf(lines[at]);
}

function parseHunk(lines: readonly ByteString[], start: number, recounts: boolean) {
  const header = hunkHeader.exec(lines[start]);
  if (!header) throw corruptPatch(start, 'this is not the header of a hunk');
  const [oldStart, oldCount, newStart, newCount] = header.slice(1).map((it) => Number(it ?? 1));
  const hunk: PatchHunk = { oldStart, newStart, lines: [] };
  let [oldLeft, newLeft, at] = [oldCount, newCount, start + 1];
  while (recounts ? !endsUncounted(lines, at) : oldLeft > 0 || newLeft > 0) {
    if (at >= lines.length) throw corruptPatch(at - 1, 'it ends in the middle of a hunk');
    const line = hunkLineOf(lines[at]);
    if (!line) {
      throw corruptPatch(at, 'the line starts with no space, + or -, as if it had been wrapped');
    }
    if (line.mark !== '+') oldLeft--;
    if (line.mark !== '-') newLeft--;
    if (!recounts && (oldLeft < 0 || newLeft < 0)) {
      throw corruptPatch(at, 'the hunk does not have the lines that its header counts');
    }
    if (lines[++at]?.startsWith('\\ ')) {
      line.text = line.text.slice(0, -1);
      at++;
    }
    hunk.lines.push(line);
  }
  if (hunk.lines.every(({ mark }) => mark === ' ')) {
    throw corruptPatch(start, 'the hunk changes nothing');
  }
  return { hunk, end: at };
}

/** `recounts` goes by the look of the lines, for a patch whose counts an edit has made wrong. */
export function parseHunks(lines: readonly ByteString[], start: number, recounts = false) {
  const hunks: PatchHunk[] = [];
  let end = start;
  while (lines[end]?.startsWith('@@ -')) {
    const parsed = parseHunk(lines, end, recounts);
    hunks.push(parsed.hunk);
    end = parsed.end;
  }
  return { hunks, end };
}
