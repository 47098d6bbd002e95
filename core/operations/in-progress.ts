import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { trimBytes, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { isObjectId, type ObjectId } from '../format/hash';
import { readText } from '../store/disk/text-files';
import type { Repository } from '../store/repository';

interface Steps {
  /** The step under way, from 1, and how many there are; 0 where Git's files do not say. */
  step: number;
  total: number;
}

export type OperationInProgress =
  | { kind: 'merge'; heads: ObjectId[] }
  /** `commit` is null between the steps of a series. */
  | { kind: 'cherry-pick' | 'revert'; commit: ObjectId | null }
  /** `branch` is a full name, or null when the rebase began detached. */
  | ({ kind: 'rebase'; branch: ByteString | null; onto: ObjectId | null } & Steps)
  | ({ kind: 'am' } & Steps)
  /** `start` is the short name of the branch to go back to, or an id. */
  | { kind: 'bisect'; start: ByteString };

export type OperationKind = OperationInProgress['kind'];

/** Read from Git's own files, whoever began them. Outermost first, but a bisect always last. */
export function operationsInProgress(repository: Repository): OperationInProgress[] {
  return [readRebaseOrAm, readMerge, readPick, readBisect].flatMap(
    (read) => read(repository) ?? [],
  );
}

const names: Record<OperationKind, string> = {
  merge: 'A merge',
  'cherry-pick': 'A cherry-pick',
  revert: 'A revert',
  rebase: 'A rebase',
  am: 'An import of patches',
  bisect: 'A bisect',
};

/** `purpose` completes "before you ...", as in `switch branches`. */
export function assertNoOperation(
  repository: Repository,
  purpose: string,
  { except = ['bisect'] }: { except?: OperationKind[] } = {},
): void {
  const kind = operationsInProgress(repository).find((it) => !except.includes(it.kind))?.kind;
  if (!kind) return;
  const message = `${names[kind]} is in progress. Finish or abort it before you ${purpose}.`;
  throw new PlaitError('operation-in-progress', message, { kind });
}

function readState({ gitDir }: Repository, name: string): ByteString | null {
  const text = readText(join(gitDir, name));
  return text && trimBytes(text);
}

function readRebaseOrAm(repository: Repository): OperationInProgress | null {
  const exists = (name: string) => existsSync(join(repository.gitDir, name));
  const folder = ['rebase-apply', 'rebase-merge'].find(exists);
  if (!folder) return null;
  const read = (name: string) => readState(repository, `${folder}/${name}`) ?? '';
  const counters = folder === 'rebase-apply' ? ['next', 'last'] : ['msgnum', 'end'];
  const [step, total] = counters.map((name) => Number(read(name)) || 0);
  if (exists('rebase-apply/applying')) return { kind: 'am', step, total };
  const [branch, onto] = [read('head-name'), read('onto')];
  return {
    kind: 'rebase',
    branch: branch.startsWith('refs/') ? branch : null,
    onto: isObjectId(onto, repository.hash) ? onto : null,
    step,
    total,
  };
}

function readMerge(repository: Repository): OperationInProgress | null {
  const lines = readState(repository, 'MERGE_HEAD')?.split(/\r?\n/);
  if (!lines) return null;
  return { kind: 'merge', heads: lines.filter((line) => isObjectId(line, repository.hash)) };
}

function readPick(repository: Repository): OperationInProgress | null {
  const { refs } = repository;
  const heads = [
    ['cherry-pick', 'CHERRY_PICK_HEAD'],
    ['revert', 'REVERT_HEAD'],
  ] as const;
  for (const [kind, name] of heads) {
    if (refs.exists(name)) return { kind, commit: refs.resolve(name) };
  }
  const next = /^(p|pick|revert)[ \t]/.exec(readState(repository, 'sequencer/todo') ?? '');
  return next && { kind: next[1] === 'revert' ? 'revert' : 'cherry-pick', commit: null };
}

function readBisect(repository: Repository): OperationInProgress | null {
  const start = readState(repository, 'BISECT_START');
  return start ? { kind: 'bisect', start } : null;
}
