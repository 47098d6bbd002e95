import { createHash } from 'node:crypto';
import { existsSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ObjectId } from '../../format/hash';
import { listFolder } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import { listWorktrees, type ListedWorktree as WorktreeRecord } from '../../store/worktrees';
import type { WorktreeOptions } from '../../worktree/worktree';
import { switchTo } from '../switch';
import { addWorktree, inLinkedWorktree, removeWorktree } from '../worktrees';

/** They are known by the name of the folder that holds them, so none is lost with the bisect's state. */
function holderName({ gitDir }: Repository): string {
  return `plait-bisect-${createHash('sha256').update(gitDir).digest('hex').slice(0, 12)}`;
}

/** The temporary worktrees of this worktree's bisect. Nothing in them is kept, or can be undone. */
function listTestWorktrees(repository: Repository): WorktreeRecord[] {
  const holder = holderName(repository);
  return listWorktrees(repository).filter(
    ({ id, path }) => id !== null && basename(dirname(path)) === holder,
  );
}

const nameOf = (lane: number) => `bisect-${lane + 1}`;

/** Lane 0 is the one to test in by hand. */
export function findTestWorktree(repository: Repository, lane: number): WorktreeRecord | undefined {
  return listTestWorktrees(repository).find(({ path }) => basename(path) === nameOf(lane));
}

/** Puts a commit in a lane's worktree, made under `parent` if need be, and gives its folder. */
export function prepareTestWorktree(
  repository: Repository,
  { parent, lane, commit }: { parent: string; lane: number; commit: ObjectId },
  settings: WorktreeOptions,
): string {
  const destination = { kind: 'detached', commit } as const;
  const record = findTestWorktree(repository, lane);
  if (record && existsSync(record.path)) {
    if (record.head.id === commit) return record.path;
    inLinkedWorktree(repository, record, settings, (worktree) =>
      switchTo(worktree, destination, { discardChanges: true, evenInOperation: true }),
    );
    return record.path;
  }
  if (record) removeWorktree(repository, record, { force: true });
  const folder = join(parent, holderName(repository), nameOf(lane));
  return addWorktree(repository, { ...settings, folder, destination }).record.path;
}

/** One that the user has locked stays. */
export function removeTestWorktrees(repository: Repository): void {
  for (const record of listTestWorktrees(repository)) {
    if (record.lockReason !== null || record.isCurrent) continue;
    removeWorktree(repository, record, { force: true });
    const holder = dirname(record.path);
    if (existsSync(holder) && listFolder(holder).length === 0) rmdirSync(holder);
  }
}
