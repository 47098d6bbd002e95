import { toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { splitLines } from '../text/lines';
import { canonicalMode, Mode } from '../tree';
import { parseBinaryHunk } from './binary-hunk';
import { corruptPatch, countMarked, type FilePatch, type PatchSide } from './file-patch';
import { parseHunks, startsHunk } from './parse-hunks';
import { parseLabel, parseTitlePath, stripFolders, unquoted } from './patch-names';

interface PatchReading {
  /** How many leading folders to drop from each path; 1 by default. */
  strip?: number;
  /** Put before every path. It ends in a slash. */
  root?: ByteString;
  /** Put before the paths of a plain diff, which are relative to where it is applied. */
  prefix?: ByteString;
  recounts?: boolean;
}

const headerLine =
  /^(---|\+\+\+|(?:old|new|deleted file|new file) mode|(?:rename|copy) (?:from|to)|(?:dis)?similarity index|index) ([^\n]*)\n?$/;
const commitStart = /^From [0-9a-f]{40,64} /;

class PatchParser {
  private readonly lines: ByteString[];
  private at = 0;
  private batch = 0;

  constructor(
    text: ByteString,
    private readonly reading: PatchReading,
  ) {
    this.lines = splitLines(text);
  }

  *files(): Generator<FilePatch> {
    const { lines } = this;
    while (this.at < lines.length) {
      const [line, next] = [lines[this.at], lines[this.at + 1] ?? ''];
      if (line.startsWith('diff --git ') && headerLine.test(next)) yield this.gitPatch();
      else if (line.startsWith('--- ') && next.startsWith('+++ ') && startsHunk(lines[this.at + 2]))
        yield this.plainPatch();
      else this.passOver(line);
    }
  }

  /** Prose may surround a patch, but a change that would be left out must not pass for prose. */
  private passOver(line: ByteString): void {
    if (startsHunk(line)) throw corruptPatch(this.at, 'this hunk belongs to no file');
    if (/^diff --(cc|combined) /.test(line)) {
      const message = `Line ${this.at + 1} starts the combined diff of a merge, which cannot be applied. Make a diff against one parent.`;
      throw new PlaitError('bad-argument', message);
    }
    if (/^\x1b\[[\d;]*m(diff|---) /.test(line)) {
      const message = "The patch holds a terminal's colour codes. Make it again with --no-color.";
      throw new PlaitError('corrupt-file', message);
    }
    if (commitStart.test(line)) this.batch++;
    this.at++;
  }

  private pathOf(name: ByteString, strip: number): ByteString {
    const path = stripFolders(name, strip);
    if (path !== null) return path;
    const message = `The path '${toDisplayText(name)}' has fewer than ${strip} leading folders to drop. Drop fewer, as with -p0.`;
    throw new PlaitError('bad-argument', message);
  }

  private modeOf(text: string | undefined): number | undefined {
    if (text === undefined) return undefined;
    const mode = /^[0-7]{6}$/.test(text.trim()) ? canonicalMode(parseInt(text, 8)) : Mode.tree;
    if (mode === Mode.tree)
      throw corruptPatch(this.at - 1, 'the header gives a mode that no file has');
    return mode;
  }

  private gitPatch(): FilePatch {
    const { lines, reading } = this;
    const { strip = 1, root = '' } = reading;
    const start = this.at++;
    const facts = new Map<string, ByteString>();
    for (let fact; !facts.has('+++') && (fact = headerLine.exec(lines[this.at] ?? '')); this.at++) {
      facts.set(fact[1], fact[2]);
    }
    const move = (['rename', 'copy'] as const).find((verb) => facts.has(`${verb} from`));
    const [, oldId, newId, commonMode] =
      /^([0-9a-f]+)\.\.([0-9a-f]+)(?: (\d+))?/.exec(facts.get('index') ?? '') ?? [];
    const title = parseTitlePath(lines[start].slice('diff --git '.length, -1), strip);
    const side = (label: string, end: string, modes: string[], id?: string): PatchSide | null => {
      const [labelled, moved] = [facts.get(label), facts.get(`${move} ${end}`)];
      const name = labelled === undefined ? undefined : parseLabel(labelled);
      if (name === null) return null;
      const named = name === undefined ? undefined : this.pathOf(name, strip);
      const path = moved ? this.pathOf(unquoted(moved), Math.max(strip - 1, 0)) : (named ?? title);
      if (path === null) throw corruptPatch(start, 'the header does not name its file');
      if (named && named !== path) throw corruptPatch(start, 'the header names different files');
      const mode = modes.map((key) => facts.get(key)).find(Boolean) ?? commonMode;
      return { path: root + path, mode: this.modeOf(mode), id };
    };
    const before = facts.has('new file mode')
      ? null
      : side('---', 'from', ['old mode', 'deleted file mode'], oldId);
    const after = facts.has('deleted file mode')
      ? null
      : side('+++', 'to', ['new mode', 'new file mode'], newId);
    const score = parseInt(facts.get('similarity index') ?? facts.get('dissimilarity index') ?? '');
    const isRenamed = before && after && before.path !== after.path;
    const patch = this.withContent(start, {
      ...{ before, after, score: score || undefined },
      move: move ?? (isRenamed ? 'rename' : undefined),
    });
    const saysSomething = patch.hunks.length > 0 || patch.binary || patch.move;
    const isCut = facts.has('+++') || (before && after && before.mode === after.mode);
    if (!saysSomething && isCut) throw corruptPatch(this.at - 1, 'no hunk follows the header');
    return patch;
  }

  private plainPatch(): FilePatch {
    const { lines, reading } = this;
    const start = this.at;
    const names = [start, start + 1].map((at) => parseLabel(lines[at].slice(4, -1)));
    this.at += 2;
    const strip = reading.strip ?? (names.some((name) => name && !name.includes('/')) ? 0 : 1);
    const [old, fresh] = names.map((name) => name && this.pathOf(name, strip));
    // As from `diff file file.new`.
    const name = old && (!fresh || fresh.startsWith(old)) ? old : fresh;
    const path = (reading.prefix ?? '') + (reading.root ?? '') + name;
    const [before, after] = [old, fresh].map((it) => (it ? { path } : null));
    const patch = this.withContent(start, { before, after });
    const [first, second] = patch.hunks;
    return { ...patch, mayCreate: !second && first.lines.every(({ mark }) => mark === '+') };
  }

  private withContent(start: number, header: Omit<FilePatch, 'hunks' | 'batch'>): FilePatch {
    const { hunks, end } = parseHunks(this.lines, this.at, this.reading.recounts);
    this.at = end;
    const binary = hunks.length === 0 ? this.binaryContent() : undefined;
    const patch = { ...header, hunks, binary, batch: this.batch };
    const hasContext = hunks.some(({ lines }) => lines.some(({ mark }) => mark === ' '));
    if (!patch.before && !patch.after) throw corruptPatch(start, 'the header names no file');
    if (!patch.before && (hasContext || countMarked(patch, '-') > 0)) {
      throw corruptPatch(start, 'a new file cannot have old lines');
    }
    if (!patch.after && (hasContext || countMarked(patch, '+') > 0)) {
      throw corruptPatch(start, 'a deleted file cannot keep lines');
    }
    return patch;
  }

  private binaryContent(): FilePatch['binary'] {
    const line = this.lines[this.at] ?? '';
    if (/^(Binary files|Files) .* differ\n?$/s.test(line)) return {};
    if (line !== 'GIT binary patch\n') return undefined;
    const forward = parseBinaryHunk(this.lines, this.at + 1);
    if (!forward) throw corruptPatch(this.at, 'no binary data follows');
    const backward = parseBinaryHunk(this.lines, forward.end);
    this.at = (backward ?? forward).end;
    return { forward: forward.hunk, backward: backward?.hunk };
  }
}

/** Reads Git's patches and plain unified diffs, among any other text. Paths are not yet checked. */
export function parsePatches(text: ByteString, reading: PatchReading = {}): FilePatch[] {
  return [...new PatchParser(text, reading).files()];
}
