import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { IndexEntry } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { assertSafePath, leadingFolders } from '../format/path';
import { isRegularFile, Mode } from '../format/tree';
import { pathInside } from '../store/discovery';
import { lstatIfPresent } from '../store/disk/stat-data';
import { announceChange } from '../store/disk/write-observer';
import { applyCheckout } from './checkout';
import { CheckoutPlanner } from './checkout-planner';
import { Inspector } from './inspector';
import type { Worktree } from './worktree';

interface CopyRules {
  force?: boolean;
  /** Only replaces files that are there. */
  noCreate?: boolean;
}

/** A new file with a name of its own in `folder`. Gives the name. */
export function writeMergeFile(folder: string, content: Buffer): string {
  const name = `.merge_file_${randomBytes(3).toString('hex')}`;
  writeFileSync(join(folder, name), content, { flag: 'wx', mode: 0o600 });
  return name;
}

/** Gives what an entry's file would hold. */
export function contentReader(worktree: Worktree, index: Index) {
  const converter = worktree.converter(index, { from: 'checkout', index, removals: new Set() });
  return ({ path, mode, id }: IndexEntry): Buffer => {
    const blob = worktree.repository.objects.readBlob(id);
    return isRegularFile(mode) ? converter.toWorkingFile(path, blob) : blob;
  };
}

/** Writes entries to their places. Gives the index with fresh stat data, and the paths left alone. */
export function checkOutEntries(
  worktree: Worktree,
  index: Index,
  entries: IndexEntry[],
  rules: CopyRules,
) {
  const inspector = new Inspector(worktree, index);
  const inTheWay: ByteString[] = [];
  const wanted = entries.filter((entry) => {
    const stats = inspector.disk.stat(entry.path);
    if (stats ? inspector.matches(entry, stats) : rules.noCreate) return false;
    const isBlocked = !rules.force && (!!stats || inspector.disk.blockerOf(entry.path) !== null);
    if (isBlocked) inTheWay.push(entry.path);
    return !isBlocked;
  });
  const targets = wanted.map((file) => ({
    path: file.path,
    entries: index.entriesAt(file.path),
    file,
  }));
  const plan = new CheckoutPlanner(inspector, true).plan(targets);
  return { index: applyCheckout(worktree, { ...plan, index }), inTheWay };
}

function startOf({ root }: Worktree, prefix: ByteString): ByteString {
  return /^(\/|[a-z]:[/\\])/i.test(prefix) ? prefix : `${toByteString(root)}/${prefix}`;
}

/** Whether forcing would delete a folder, and with it files that the index knows nothing of. */
export function meetsFolder(worktree: Worktree, entries: IndexEntry[], prefix: ByteString) {
  const start = startOf(worktree, prefix);
  return entries.some(
    ({ path, mode }) =>
      mode !== Mode.submodule && lstatIfPresent(Buffer.from(start + path, 'latin1'))?.isDirectory(),
  );
}

function announceFolderRemoval({ repository }: Worktree, place: ByteString): void {
  const folder = toDisplayText(place);
  const holdsOurs = pathInside(folder, repository.commonDir) !== null;
  if (holdsOurs || lstatIfPresent(Buffer.from(`${place}/.git`, 'latin1'))) {
    const message = `${folder} is in the way, and holds a repository. Move or delete it first.`;
    throw new PlaitError('would-overwrite', message);
  }
  announceChange(repository, [folder]);
}

/** Writes copies whose paths start with `prefix`, which may lead out of the working tree. Gives the paths left alone. */
export function copyEntries(
  worktree: Worktree,
  index: Index,
  entries: IndexEntry[],
  prefix: ByteString,
  rules: CopyRules,
) {
  const contentOf = contentReader(worktree, index);
  const start = startOf(worktree, prefix);
  const placeOf = (path: ByteString) => Buffer.from(start + path, 'latin1');
  const inTheWay: ByteString[] = [];
  mkdirSync(Buffer.from(start.slice(0, start.lastIndexOf('/') + 1), 'latin1'), { recursive: true });
  for (const entry of entries) {
    const { path, mode } = entry;
    assertSafePath(path, mode);
    // Nothing is written through a link that stands where a folder should.
    const blocker = leadingFolders(path).find(
      (folder) => lstatIfPresent(placeOf(folder))?.isDirectory() === false,
    );
    const there = blocker ?? (lstatIfPresent(placeOf(path)) && path);
    if (there ? mode === Mode.submodule && !blocker : rules.noCreate) continue;
    if (there && !rules.force) {
      inTheWay.push(prefix + path);
      continue;
    }
    const content = mode === Mode.submodule ? null : contentOf(entry);
    if (there && lstatIfPresent(placeOf(there))?.isDirectory())
      announceFolderRemoval(worktree, start + there);
    if (there) rmSync(placeOf(there), { recursive: true });
    for (const folder of leadingFolders(path)) mkdirSync(placeOf(folder), { recursive: true });
    if (!content) mkdirSync(placeOf(path));
    else if (
      mode === Mode.symlink &&
      worktree.repository.config.getBoolean('core.symlinks') !== false
    ) {
      symlinkSync(content, placeOf(path));
    } else
      writeFileSync(placeOf(path), content, {
        flag: 'wx',
        mode: mode === Mode.executable ? 0o777 : 0o666,
      });
  }
  return inTheWay;
}
