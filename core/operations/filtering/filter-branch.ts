import { join } from 'node:path';
import { toDisplayText, trimBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { tipsOf } from '../../history/revisions/revision-arguments';
import type { NamedRevision } from '../../history/revisions/revision-range';
import { refsNamedBy } from '../../history/revisions/revision-refs';
import type { WalkOptions } from '../../history/walking/walk';
import type { PackProgress } from '../../store/packing/job';
import { invalidRefName, isValidRefName } from '../../store/refs/ref-names';
import type { RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { withWorktree } from '../../worktree/worktree';
import { assertNoOperation } from '../in-progress';
import { assertNoChanges, localChanges } from '../rebase/local-changes';
import { checkMoves } from './landing';
import {
  assertUnmoved,
  originalsFolder,
  planRefMoves,
  planTagMoves,
  updatesFor,
} from './ref-moves';
import { Scratch, usualScratchName } from './scratch';
import { ScriptedCommits, type CommitScript } from './scripted-commits';
import { Selection } from './selection';

interface FilterBranchRequest extends CommitScript {
  revisions: NamedRevision[];
  limits: WalkOptions;
  /** Where the old refs are kept. */
  originals?: ByteString;
  folder?: string;
  force?: boolean;
  onProgress?: (progress: PackProgress) => void;
}

function backupFolderOf({ originals = originalsFolder }: FilterBranchRequest): ByteString {
  const name = originals.replace(/\/+$/, '');
  if (!name.startsWith('refs/') || !isValidRefName(name)) throw invalidRefName(name);
  // With -f everything in it is deleted.
  if (!/^refs\/(heads|tags|remotes)$/.test(name)) return `${name}/`;
  throw new PlaitError('bad-argument', `The backups need a folder of their own, not ${name}.`);
}

/** The refs among the revisions that are not excluded. */
function refsAmong(repository: Repository, revisions: NamedRevision[]): ByteString[] {
  const names = revisions
    .filter(({ exclude, name }) => !exclude && !/^(main-worktree|worktrees\/.*)\/HEAD$/.test(name))
    .flatMap(
      ({ name, id }) =>
        refsNamedBy(repository, name).find((it) => repository.refs.resolve(it) === id) ?? [],
    );
  return [...new Set(names)];
}

function runFilters(
  repository: Repository,
  request: FilterBranchRequest,
  selection: Selection,
  names: ByteString[],
) {
  const { objects, workTree, cwd } = repository;
  const { setup, tagName } = request.filters;
  const folder = request.folder ?? join(workTree ?? cwd, usualScratchName);
  const scratch = new Scratch(repository, folder, request.force ?? false);
  const commits = new ScriptedCommits(repository, scratch, request);
  try {
    if (setup) commits.shell.evaluate('setup', setup);
    const total = selection.commits.length;
    for (const [at, commit] of selection.commits.entries()) {
      const result = commits.rewrite(commit.id, selection.newParentsOf(commit));
      selection.results.set(commit.id, result);
      scratch.noteResult(commit.id, result);
      request.onProgress?.({ label: 'Rewriting commits', done: at + 1, total });
    }
    if (!tagName) return [];
    const named = new Set(names);
    const tips = new Set(names.map((name) => objects.peel(repository.refs.resolve(name)!).id));
    return planTagMoves(repository, {
      resultOf: (commit, tag) =>
        named.has(tag) || tips.has(commit)
          ? selection.nearestResult(commit)
          : selection.results.get(commit),
      rename: (name) => trimBytes(commits.shell.pipe('tag name filter', tagName, `${name}\n`)),
      store: (data) => objects.write('tag', data),
    });
  } finally {
    commits.close();
    scratch.close();
  }
}

/** Runs the filters and stores their commits. No ref has moved: give the result to `land`. */
export function planFilterBranch(repository: Repository, request: FilterBranchRequest) {
  const { refs, objects } = repository;
  const originals = backupFolderOf(request);
  const backups = refs.listStored(originals).refs.map(({ name }) => name);
  if (backups.length > 0 && !request.force) {
    const message = `A backup of an earlier run is in ${toDisplayText(originals)}. Overwrite it with -f, or name another place with --original.`;
    throw new PlaitError('already-exists', message);
  }
  assertNoOperation(repository, 'filter history', { except: [] });
  if (repository.workTree !== null)
    assertNoChanges(withWorktree(repository, {}, localChanges), 'Commit or stash them first.');
  const revisions = request.revisions.filter((it) => it.exclude || !it.name.startsWith(originals));
  const names = refsAmong(repository, revisions);
  if (names.length === 0)
    throw new PlaitError(
      'not-found',
      'There is no ref to rewrite. Name a branch, as in main~3..main.',
    );
  const before = new Map(names.map((name) => [name, refs.resolve(name)]));
  const selection = new Selection(repository, tipsOf(repository, revisions), request.limits);
  if (selection.commits.length === 0)
    throw new PlaitError('nothing-to-do', 'Found nothing to rewrite.');

  const tagMoves = runFilters(repository, request, selection, names);
  const plan = planRefMoves(repository, selection, names);
  assertUnmoved(repository, before);
  const moves = [...new Map([...plan.moves, ...tagMoves].map((it) => [it.name, it])).values()];
  const treeOf = (commit: ObjectId) => objects.readCommit(commit).tree;
  const fresh = updatesFor(moves, originals, 'filter-branch: rewrite');
  const updated = new Set(fresh.map(({ name }) => name));
  const stale = backups.filter((name) => !updated.has(name));
  const updates: RefUpdate[] = [
    ...stale.map((name) => ({ name, to: null, noDeref: true })),
    ...fresh,
  ];
  return { ...plan, tagMoves, updates, change: checkMoves(repository, moves, treeOf) };
}
