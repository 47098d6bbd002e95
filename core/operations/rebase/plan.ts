import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { mergeBases } from '../../history/ancestry';
import { forkPoint } from '../../history/merge-bases';
import { parsePrettyFormat } from '../../history/pretty/format';
import { CommitPrinter } from '../../history/pretty/printer';
import { resolveCommit } from '../../history/revisions/revision';
import { expandBranchShorthand, refsNamedBy } from '../../history/revisions/revision-refs';
import { isValidBranchName, plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import { commentPrefixOf } from '../message';
import { autosquashed, startsEmpty, subjectOf, withBranchUpdates, withCommands } from './arrange';
import { branchingTodo } from './branching-todo';
import { appliedUpstream, commitsToReplay, type RangeCommit } from './range';
import type { StepOptions } from './state';
import type { TodoLine } from './todo';

/** Revisions are as the user named them. Whatever is left out comes from config. */
export interface RebaseRequest extends StepOptions {
  /** The commits that it lacks are replayed. The branch's own upstream by default. */
  upstream?: ByteString;
  onto?: ByteString;
  /** In place of HEAD. */
  branch?: ByteString;
  /** Replays every commit, in place of an upstream. */
  root?: boolean;
  keepBase?: boolean;
  forkPoint?: boolean;
  interactive?: boolean;
  keepsMerges?: boolean | 'rebase-cousins' | 'no-rebase-cousins';
  autosquash?: boolean;
  autostash?: boolean;
  updateRefs?: boolean;
  /** False leaves out the commits that never changed anything. */
  keepEmpty?: boolean;
  reapplyCherryPicks?: boolean;
  commands?: ByteString[];
  /** False skips the pre-rebase hook. */
  verify?: boolean;
  /** What the reflog says in place of `rebase`. */
  reflogAction?: ByteString;
}

export interface RebasePlan {
  request: RebaseRequest;
  /** The full name; null for a detached HEAD. */
  branch: ByteString | null;
  tip: ObjectId;
  /** Null for the whole history. */
  upstream: { name: ByteString; id: ObjectId } | null;
  /** Null where the first commit is to be a root. */
  onto: { name: ByteString; id: ObjectId } | null;
  /** All that the branch leaves behind, parents first. */
  commits: RangeCommit[];
  /** Left out, as the upstream has their changes. */
  alreadyUpstream: ObjectId[];
  /** The commits stand in one line on the new base as it is. */
  isInPlace: boolean;
  todo: TodoLine[];
}

function tipOf(repository: Repository, name?: ByteString) {
  const { refs } = repository;
  if (name === undefined) {
    const { branch, id } = refs.head();
    if (id) return { branch, tip: id };
    throw new PlaitError('not-found', 'This branch has no commit to rebase yet.');
  }
  const short = expandBranchShorthand(repository, name).replace(/^refs\/heads\//, '');
  const id = isValidBranchName(short) ? refs.resolve(`refs/heads/${short}`) : null;
  if (id) return { branch: `refs/heads/${short}`, tip: id };
  return { branch: null, tip: resolveCommit(repository, name) };
}

function upstreamNameOf(repository: Repository, branch: ByteString | null, asked?: ByteString) {
  if (asked !== undefined) return asked === '-' ? '@{-1}' : asked;
  const name = branch && upstreamOf(repository, branch);
  if (name) return name;
  const cause = branch ? 'This branch has no upstream' : 'HEAD is on no branch';
  throw new PlaitError('not-found', `${cause}. Name the branch to rebase onto.`);
}

function resolveOnto(repository: Repository, name: ByteString): ObjectId {
  if (!name.includes('...')) return resolveCommit(repository, name);
  const [one, other] = name.split('...').map((it) => resolveCommit(repository, it || 'HEAD'));
  const bases = mergeBases(repository, one, [other]);
  if (bases.length === 1) return bases[0];
  const message = `${toDisplayText(name)} has ${bases.length} merge bases, not one. Name the new base itself.`;
  throw new PlaitError('ambiguous-revision', message);
}

function forkPointOf(
  repository: Repository,
  request: RebaseRequest,
  name: ByteString,
  tip: ObjectId,
) {
  const isUsual = request.upstream === undefined && !request.keepBase;
  const isSought =
    request.forkPoint ?? (isUsual && repository.config.getBoolean('rebase.forkPoint') !== false);
  const ref = isSought ? refsNamedBy(repository, name).at(0) : undefined;
  return ref ? forkPoint(repository, ref, tip) : null;
}

/** The reminder after a commit's id. */
function describerFor(repository: Repository): (id: ObjectId) => ByteString {
  const format = repository.config.get('rebase.instructionFormat');
  if (!format) return (id) => subjectOf(repository, id);
  const printer = new CommitPrinter(
    repository,
    parsePrettyFormat(repository.config, `format:${format}`),
    {},
  );
  return (id) => printer.print({ id, parents: [] }).replaceAll('\n', ' ');
}

function withRebaseSettings({ config }: Repository, asked: RebaseRequest): RebaseRequest {
  const { interactive, keepBase, signOff, ignoresDate, copiesAuthorDate } = asked;
  return {
    ...asked,
    autosquash: asked.autosquash ?? (interactive && config.getBoolean('rebase.autoSquash')),
    autostash: asked.autostash ?? config.getBoolean('rebase.autoStash'),
    updateRefs: asked.updateRefs ?? config.getBoolean('rebase.updateRefs'),
    keepsMerges:
      asked.keepsMerges ??
      config.getBooleanOr('rebase.rebaseMerges', 'rebase-cousins', 'no-rebase-cousins'),
    reschedulesExec: asked.reschedulesExec ?? config.getBoolean('rebase.rescheduleFailedExec'),
    reapplyCherryPicks: asked.reapplyCherryPicks ?? keepBase,
    empty: asked.empty ?? (interactive ? 'stop' : asked.commands?.length ? 'keep' : 'drop'),
    force: asked.force || signOff || ignoresDate || copiesAuthorDate,
  };
}

/** Finds what a rebase would replay, and where. Changes nothing. */
export function planRebase(
  repository: Repository,
  asked: RebaseRequest,
  throwIfCancelled?: () => void,
): RebasePlan {
  const request = withRebaseSettings(repository, asked);
  const { branch, tip } = tipOf(repository, request.branch);
  const named = (name: ByteString) => ({ name, id: resolveCommit(repository, name) });
  const upstream = request.root
    ? null
    : named(upstreamNameOf(repository, branch, request.upstream));
  const ontoName =
    request.keepBase && upstream
      ? `${upstream.name}...${request.branch ?? plainRefName(branch ?? 'HEAD')}`
      : request.onto;
  const onto = ontoName ? { name: ontoName, id: resolveOnto(repository, ontoName) } : upstream;
  const other = (upstream ?? onto)?.id;
  const fork = upstream && forkPointOf(repository, request, upstream.name, tip);
  const bases = other ? mergeBases(repository, other, [tip]) : [];
  const excluded = [other, fork].flatMap((id) => id ?? []);
  const range = { tip, excluded, bases: bases.concat(fork ?? []) };
  const commits = commitsToReplay(repository, range, throwIfCancelled);
  const alreadyUpstream =
    other && !request.reapplyCherryPicks
      ? appliedUpstream(repository, commits, other, throwIfCancelled)
      : [];
  const describe = describerFor(repository);
  const emptyNote = ` ${commentPrefixOf(repository.config)} empty`;
  const pickOf = (id: ObjectId): TodoLine | null => {
    const isEmpty = startsEmpty(repository, id);
    if (alreadyUpstream.includes(id) || (isEmpty && request.keepEmpty === false)) return null;
    return { verb: 'pick', id, text: describe(id) + (isEmpty ? emptyNote : '') };
  };
  let todo = request.keepsMerges
    ? branchingTodo(repository, commits, {
        base: fork ?? bases.at(0) ?? null,
        movesCousins: request.keepsMerges === 'rebase-cousins',
        graftsRoots: !upstream && !!onto,
        pickOf,
      })
    : commits.flatMap(({ id, parents }) => (parents.length < 2 && pickOf(id)) || []);
  if (request.updateRefs) todo = withBranchUpdates(repository, todo, branch);
  if (request.autosquash) todo = autosquashed(repository, todo);
  todo = withCommands(todo, request.commands ?? []);

  const isInPlace =
    bases.length === 1 &&
    bases[0] === onto?.id &&
    (!fork || fork === onto.id) &&
    commits.every(({ parents }) => parents.length === 1);
  return { request, branch, tip, upstream, onto, commits, alreadyUpstream, isInPlace, todo };
}

/** Nothing was asked for that would change a commit that is in place. */
export function isUpToDate({ isInPlace, request }: RebasePlan): boolean {
  const { force, interactive, autosquash, commands = [] } = request;
  return isInPlace && !force && !interactive && !autosquash && commands.length === 0;
}
