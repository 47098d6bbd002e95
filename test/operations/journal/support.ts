import { expect } from 'vitest';
import { Mode } from '../../../core/format/tree';
import { journalled, type JournalOptions } from '../../../core/operations/journal/journalled';
import { listEntries, redo, undo } from '../../../core/operations/journal/undo';
import { updateRef } from '../../../core/store/refs/ref-transaction';
import type { Repository } from '../../../core/store/repository';
import { resetToTree } from '../../../core/worktree/checkout';
import { Worktree } from '../../../core/worktree/worktree';
import { TestRepository } from '../../support/git';
import { opened } from '../../support/opened';
import { expectSound, pruneEverything, snapshotOf } from '../../support/snapshot';

export type Operation = (scope: { repository: Repository; worktree: Worktree }) => unknown;

export function perform(
  git: TestRepository,
  options: string | JournalOptions,
  operation: Operation,
) {
  opened(git, (repository) => {
    const worktree = repository.workTree === null ? null : new Worktree(repository);
    journalled(worktree ?? repository, options, () =>
      operation({ repository, worktree: worktree! }),
    );
  });
}

export const entriesOf = (git: TestRepository) => opened(git, listEntries);
export const titlesOf = (git: TestRepository) => entriesOf(git).map(({ title }) => title);
export const undoIn = (git: TestRepository, id?: string) => opened(git, (it) => undo(it, { id }));
export const redoIn = (git: TestRepository, id?: string) => opened(git, (it) => redo(it, { id }));

export function sample(...initFlags: string[]) {
  const git = TestRepository.init(...initFlags);
  git.commit('First', { 'a.txt': 'one\n', 'b.txt': 'one\n', 'src/c.txt': 'one\n' });
  git.commit('Second', { 'a.txt': 'two\n', 'src/new/d.txt': 'two\n' });
  return git;
}

export const writeFile =
  (path: string, text: string): Operation =>
  ({ worktree }) =>
    worktree.files.apply({ writes: [{ path, mode: Mode.file, content: () => Buffer.from(text) }] });

export const removeFiles =
  (...removals: string[]): Operation =>
  ({ worktree }) =>
    worktree.files.apply({ removals });

export const setRef =
  (name: string, to: string | null): Operation =>
  ({ repository }) =>
    updateRef(repository, { name, to, message: 'test' });

export const resetHard =
  (id: string): Operation =>
  ({ repository, worktree }) => {
    resetToTree(worktree, repository.objects.peelTo(id, 'tree'));
    updateRef(repository, { name: 'HEAD', to: id, message: 'reset' });
  };

export const switchTo =
  (target: string): Operation =>
  ({ repository, worktree }) => {
    resetToTree(worktree, repository.objects.peelTo(repository.refs.resolve(target)!, 'tree'));
    updateRef(repository, { name: 'HEAD', to: { target }, message: 'switch' });
  };

/** Performs, undoes and redoes, with Git pruning all that it can before each turn. */
export function expectRoundTrip(git: TestRepository, operation: Operation) {
  const before = snapshotOf(git);
  perform(git, 'The operation', operation);
  expectUndoAndRedo(git, before);
}

export function expectUndoAndRedo(git: TestRepository, before: unknown) {
  const after = snapshotOf(git);
  expect(after).not.toEqual(before);
  for (const [turn, wanted] of [
    [undoIn, before],
    [redoIn, after],
  ] as const) {
    pruneEverything(git);
    turn(git);
    expect(snapshotOf(git)).toEqual(wanted);
    expectSound(git);
  }
}

export function expectRefusal(git: TestRepository, obstacles: unknown[], turn = undoIn) {
  const before = snapshotOf(git);
  expect(() => turn(git)).toThrow(
    expect.objectContaining({
      code: 'changed-meanwhile',
      data: expect.objectContaining({ obstacles }),
    }),
  );
  expect(snapshotOf(git)).toEqual(before);
}
