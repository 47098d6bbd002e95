import type { FileChange } from '../../diff/change';
import { compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { isSameVersion } from '../../format/index-file/index-entry';
import { leadingFolders } from '../../format/path';
import { quotePath } from '../../format/quote';

function spelt(path: ByteString): ByteString {
  const quoted = quotePath(path);
  return quoted === path && path.includes(' ') ? `"${path}"` : quoted;
}

/** What is in a folder comes before a file of the folder's name, and a copy before a rename. */
function streamOrder(a: FileChange, b: FileChange): number {
  const [one, other] = [a.before.path, b.before.path];
  const shared = Math.min(one.length, other.length);
  return (
    compareBytes(one.slice(0, shared), other.slice(0, shared)) ||
    other.length - one.length ||
    +(a.status === 'R') - +(b.status === 'R')
  );
}

/** The `M`, `D`, `C` and `R` commands of a commit, in an order in which none spoils another. */
export function changeCommands(
  changes: FileChange[],
  nameOf: (id: ObjectId, mode: number) => string,
): ByteString {
  const written = new Set<ByteString>();
  const writtenFolders = new Set<ByteString>();
  const isIntact = (path: ByteString) =>
    !written.has(path) &&
    !writtenFolders.has(path) &&
    !leadingFolders(path).some((it) => written.has(it));
  let text = '';
  for (const { status, before, after } of [...changes].sort(streamOrder)) {
    // A file that has given way to a folder is gone already, and deleting its path would take the folder.
    if (status === 'D') {
      if (!writtenFolders.has(before.path)) text += `D ${spelt(before.path)}\n`;
      continue;
    }
    const isMoved = (status === 'R' || status === 'C') && isIntact(before.path);
    if (isMoved) text += `${status} ${spelt(before.path)} ${spelt(after.path)}\n`;
    if (!isMoved || !isSameVersion(before, after)) {
      text += `M ${after.mode.toString(8)} ${nameOf(after.id, after.mode)} ${spelt(after.path)}\n`;
    }
    written.add(after.path);
    for (const folder of leadingFolders(after.path)) writtenFolders.add(folder);
  }
  return text;
}
