import { createHash, type Hash } from 'node:crypto';
import type { ByteString } from '../format/bytes';
import type { HashAlgorithm, ObjectId } from '../format/hash';
import type { FileChange } from './change';
import type { FileDiffer } from './file-diff';
import { writeChanges } from './output';

/** Both `stable` and `verbatim` are blind to the order of files; only `verbatim` sees white space. */
export type PatchIdMode = 'stable' | 'unstable' | 'verbatim';

type Place = 'preamble' | 'header' | 'hunks' | 'binary';

const hunkHeader = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))?/;
const whiteSpace = /[ \t\r\n]+/g;

/** Takes one patch a line at a time, and hashes what says what changed but not where. */
class PatchDigest {
  private place: Place = 'preamble';
  private oldLinesLeft = 0;
  private newLinesLeft = 0;
  private blobIds = '';
  private part: Hash;
  private readonly sum: Buffer;

  constructor(
    private readonly hash: HashAlgorithm,
    private readonly mode: PatchIdMode,
  ) {
    this.part = createHash(hash.name);
    this.sum = Buffer.alloc(hash.byteLength);
  }

  /** False if the line is past the end of the patch. */
  take(line: ByteString): boolean {
    if (line.startsWith('\\ ') && line.length > 12) {
      if (this.mode === 'verbatim') this.add(line);
      return true;
    }
    const startsFile = line.startsWith('diff ');
    if (this.place === 'preamble' && startsFile) this.place = 'header';
    if (this.place === 'header') return this.takeHeader(line);
    if (this.place === 'hunks') return this.takeHunk(line, startsFile);
    if (startsFile) this.place = 'header';
    return true;
  }

  /** Null if no patch began. */
  finish(): ObjectId | null {
    if (this.place === 'preamble') return null;
    this.addPartToSum();
    return this.sum.toString('hex');
  }

  private takeHeader(line: ByteString): boolean {
    if (line.startsWith('index ')) {
      this.blobIds = /^index (\S*)\.\.(\S*)/.exec(line)?.slice(1).join('') ?? '';
    } else if (/^(GIT binary patch|Binary files)/.test(line)) {
      this.add(this.blobIds);
      this.endFile();
      this.place = 'binary';
    } else if (line.startsWith('--- ')) {
      // The two lines that name the file read as a hunk of one line each.
      [this.place, this.oldLinesLeft, this.newLinesLeft] = ['hunks', 0, 1];
      this.add(line);
    } else if (/^[A-Za-z]/.test(line)) this.add(line);
    else return false;
    return true;
  }

  private takeHunk(line: ByteString, startsFile: boolean): boolean {
    if (this.oldLinesLeft !== 0 || this.newLinesLeft !== 0) {
      if (line[0] === '-' || line[0] === ' ') this.oldLinesLeft--;
      if (line[0] === '+' || line[0] === ' ') this.newLinesLeft--;
      this.add(line);
      return true;
    }
    const counts = hunkHeader.exec(line);
    if (counts) {
      [this.oldLinesLeft, this.newLinesLeft] = [Number(counts[1] ?? 1), Number(counts[2] ?? 1)];
    } else if (startsFile) {
      this.endFile();
      this.place = 'header';
      this.add(line);
    }
    return counts !== null || startsFile;
  }

  private add(line: ByteString): void {
    this.part.update(this.mode === 'verbatim' ? line : line.replace(whiteSpace, ''), 'latin1');
  }

  private endFile(): void {
    if (this.mode !== 'unstable') this.addPartToSum();
  }

  /** The digests add up as numbers whose first byte is the lowest. */
  private addPartToSum(): void {
    const digest = this.part.digest();
    this.part = createHash(this.hash.name);
    for (let at = 0, carry = 0; at < digest.length; at++, carry >>= 8) {
      carry += this.sum[at] + digest[at];
      this.sum[at] = carry;
    }
  }
}

function* linesOf(text: ByteString): Generator<ByteString> {
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    yield text.slice(start, end);
    start = end;
  }
}

/** The id of each patch in a log or a mailbox, with the commit named above it, if any. */
export function* patchIdsIn(
  text: ByteString,
  hash: HashAlgorithm,
  mode: PatchIdMode,
): Generator<{ patchId: ObjectId; commit: ObjectId | null }> {
  const commitLine = new RegExp(`^(?:diff-tree |commit |From )?([0-9a-fA-F]{${hash.hexLength}})`);
  let digest = new PatchDigest(hash, mode);
  let commit: ObjectId | null = null;
  for (const line of linesOf(text)) {
    const next = commitLine.exec(line)?.[1].toLowerCase() ?? null;
    if (!next && digest.take(line)) continue;
    const patchId = digest.finish();
    if (patchId) yield { patchId, commit };
    [digest, commit] = [new PatchDigest(hash, mode), next];
  }
  const patchId = digest.finish();
  if (patchId) yield { patchId, commit };
}

/** The stable id of the patch that makes these changes. All zeros if there are none. */
export function patchIdOf(
  differ: FileDiffer,
  changes: FileChange[],
  throwIfCancelled?: () => void,
): ObjectId {
  const { hash } = differ.repository;
  const digest = new PatchDigest(hash, 'stable');
  const options = { patch: true, fullIndex: true, indentHeuristic: false, throwIfCancelled };
  writeChanges(differ, changes, options, (text) => {
    for (const line of linesOf(text)) digest.take(line === '\n' ? ' \n' : line);
  });
  return digest.finish() ?? hash.nullId;
}
