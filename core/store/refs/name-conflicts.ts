import { asciiLowerCase, type ByteString } from '../../format/bytes';
import { leadingFolders } from '../../format/path';
import { isSharedRefName } from './ref-names';
import type { RefStore } from './ref-store';
import type { RefUpdate } from './update';
import { nameConflict } from './writer';

/** Refs deleted and created together whose files would collide, as in renaming `a` to `a/b`. */
export function swappedNames(updates: readonly RefUpdate[], ignoreCase: boolean): Set<ByteString> {
  const fold = (name: ByteString) => (ignoreCase ? asciiLowerCase(name) : name);
  const namesWhere = (isWanted: (update: RefUpdate) => boolean) =>
    updates
      .filter((update) => isWanted(update) && isSharedRefName(update.name))
      .map(({ name }) => name);
  const deleted = namesWhere(({ to }) => to === null);
  const written = namesWhere(({ to }) => typeof to === 'string');
  const swapped = new Set<ByteString>();
  for (const [inner, outer] of [
    [deleted, written],
    [written, deleted],
  ]) {
    const outerByFolded = new Map(outer.map((name) => [fold(name), name]));
    for (const name of outer.length > 0 ? inner : []) {
      for (const path of [...leadingFolders(name), name]) {
        const other = outerByFolded.get(fold(path));
        if (other !== undefined && other !== name) swapped.add(name).add(other);
      }
    }
  }
  return swapped;
}

/** No ref's name may be a folder of another's. `leaving` refs do not count. */
export function checkNamesAreFree(refs: RefStore, created: ByteString[], leaving: Set<ByteString>) {
  const createdNames = new Set(created);
  const freeFolders = new Set<ByteString>();
  for (const name of created.filter((candidate) => candidate.startsWith('refs/'))) {
    for (const folder of leadingFolders(name).slice(1)) {
      if (freeFolders.has(folder) || leaving.has(folder)) continue;
      if (createdNames.has(folder) || refs.read(folder)) throw nameConflict(name, folder);
      freeFolders.add(folder);
    }
    const below = refs.listStored(`${name}/`);
    const other = [...below.refs, ...below.broken].find(
      (ref) => ref.name.startsWith(`${name}/`) && !leaving.has(ref.name),
    );
    if (other) throw nameConflict(name, other.name);
  }
}
