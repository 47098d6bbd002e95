import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { isAncestor, mergeBases } from '../../history/ancestry';
import { forkPoint } from '../../history/merge-bases';
import { badConfigValue } from '../../store/config/config';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts } from '../../store/index-tree';
import { commitBehind } from '../../store/objects/commit-behind';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import { assertNoOperation } from '../in-progress';
import { merge, type MergeOutcome } from '../merging/merge';
import type { MergeChoices } from '../merging/options';
import type { RebaseListener, RebaseOutcome } from '../rebase/session';
import { rebase } from '../rebase/start';
import type { Signing } from '../signing/sign';
import { defaultRemoteOf, mergeSourcesOf } from './fetch';
import { applyFetch, type FetchDownload, type FetchResult } from './fetch-results';

type PullMode = 'merge' | 'rebase' | 'rebase-merges' | 'rebase-interactive' | 'ff-only';

interface PullRequest extends MergeChoices {
  /** By default as `pullModeOf` says. With none, only a fast-forward goes ahead. */
  mode?: PullMode;
  sign?: Signing;
  reflogAction?: ByteString;
  /** Is called once the refs are fetched, whatever happens next. */
  onFetched?: (fetch: FetchResult) => void;
}

type PullOutcome = { fetch: FetchResult } & (
  { kind: 'merge'; outcome: MergeOutcome } | { kind: 'rebase'; outcome: RebaseOutcome }
);

/** A value of `pull.rebase` or `--rebase`; null when it means nothing. */
export function parsePullMode(value: ByteString | null): PullMode | null {
  if (value === 'merges' || value === 'm') return 'rebase-merges';
  if (value === 'interactive' || value === 'i') return 'rebase-interactive';
  const rebases = parseConfigBoolean(value);
  return rebases === null ? null : rebases ? 'rebase' : 'merge';
}

function configuredMode({ config, refs }: Repository): PullMode | undefined {
  const branch = plainRefName(refs.currentBranch() ?? '');
  const entry = config.entry(`branch.${branch}.rebase`) ?? config.entry('pull.rebase');
  const mode = entry && parsePullMode(entry.value);
  if (mode === null) throw badConfigValue(entry!, 'true, false, merges or interactive');
  return mode;
}

/** How the settings have a pull join diverged histories; undefined when they do not say. */
export function pullModeOf(repository: Repository): PullMode | undefined {
  const fastForward = repository.config.getBooleanOr('pull.ff', 'only');
  if (fastForward === 'only') return 'ff-only';
  return configuredMode(repository) ?? (fastForward === undefined ? undefined : 'merge');
}

/** Refuses, before the network is used, a pull that could not be finished. */
export function preparePull(
  repository: Repository,
  { remote, refspecs = [] }: { remote?: ByteString; refspecs?: ByteString[] } = {},
): void {
  repository.requireWorkTree();
  assertNoOperation(repository, 'pull');
  assertNoConflicts(readIndex(repository));
  const name = remote ?? defaultRemoteOf(repository);
  const takesAll = repository.config.getAll(`remote.${name}.fetch`)[0]?.includes('*');
  if (refspecs.length > 0 || !takesAll || mergeSourcesOf(repository, name).names.length > 0) return;
  const branch = repository.refs.currentBranch();
  const message = branch
    ? `${plainRefName(branch)} follows no branch of ${name}. Name the branch to pull, or set an upstream.`
    : 'No branch is checked out. Name the branch to pull, or check one out.';
  const reason = branch ? 'no-upstream' : 'detached';
  throw new PlaitError('not-found', toDisplayText(message), { reason });
}

/** Where the branch left its upstream as that was, so that commits dropped there are not replayed. */
function rebaseBase(
  repository: Repository,
  download: FetchDownload,
  here: ObjectId,
  onto: ObjectId,
) {
  const { remoteName } = download.refs.find(({ use }) => use === 'merge')!;
  const tracking = download.refs.find((it) => it.remoteName === remoteName && it.localName);
  const fork = tracking?.localName && forkPoint(repository, tracking.localName, here);
  const isPassed = (base: ObjectId) => isAncestor(repository, fork as ObjectId, base);
  return !fork || mergeBases(repository, here, [onto]).some(isPassed) ? onto : fork;
}

function fastForwardChoice({ config }: Repository, request: PullRequest) {
  if (request.mode === 'ff-only') return 'only';
  const setting = config.getBooleanOr('pull.ff', 'only');
  if (request.fastForward ?? setting === undefined) return request.fastForward;
  // A way of joining that is asked for by name wins over the setting.
  if (setting === 'only') return request.mode ? 'allow' : 'only';
  return setting ? 'allow' : 'never';
}

/** The half of a pull that writes: applies the fetch, then merges or rebases. */
export function finishPull(
  worktree: Worktree,
  download: FetchDownload,
  request: PullRequest = {},
  listener: RebaseListener = {},
): PullOutcome {
  const { repository } = worktree;
  const { mode: asked, onFetched, reflogAction = 'pull', ...choices } = request;
  const fetch = applyFetch(repository, download, { reflogAction });
  onFetched?.(fetch);
  const rejected = fetch.refs.find(({ status }) => status === 'rejected');
  if (rejected) {
    const message = `${toDisplayText(rejected.localName ?? '')} could not be updated, so nothing was merged. Fetch to see why.`;
    throw new PlaitError('changed-meanwhile', message, { reason: 'fetch-rejected' });
  }
  const heads = download.refs
    .filter(({ use }) => use === 'merge')
    .flatMap(({ id }) => commitBehind(repository, id) ?? []);
  if (heads.length === 0) {
    const message =
      'The branch to pull is not on the remote. It may have been deleted or renamed: choose another upstream.';
    throw new PlaitError('not-found', message, { reason: 'upstream-gone' });
  }
  const mode = asked ?? configuredMode(repository);
  const fastForward = fastForwardChoice(repository, request);
  const rebases = !!mode?.startsWith('rebase') && fastForward !== 'only';
  const { id: here } = repository.refs.head();
  const isBehind = !here || (heads.length === 1 && isAncestor(repository, here, heads[0]));
  const hasDiverged = !isBehind && !heads.every((id) => isAncestor(repository, id, here));
  if (hasDiverged && (fastForward === 'only' || (!mode && !fastForward))) {
    const message =
      fastForward === 'only'
        ? 'Both sides have new commits, so a fast-forward is not possible. Pull by merging or by rebasing.'
        : 'Both sides have new commits. Choose how to join them: --rebase, --no-rebase to merge, or the pull.rebase setting.';
    throw new PlaitError('not-merged', message, { reason: 'diverged' });
  }
  if (rebases && heads.length > 1) {
    throw new PlaitError('bad-argument', 'A rebase needs one branch to go onto. Pull only one.');
  }
  const { config } = repository;
  const autostash =
    choices.autostash ??
    config.getBoolean('pull.autoStash') ??
    (rebases ? (config.getBoolean('rebase.autoStash') ?? false) : undefined);
  if (!rebases || isBehind) {
    const merging = { ...choices, names: ['FETCH_HEAD'], autostash, reflogAction };
    const how = { fastForward: rebases ? ('only' as const) : fastForward };
    return {
      fetch,
      kind: 'merge',
      outcome: merge(worktree, { ...merging, ...how }, listener.onOutput),
    };
  }
  const { strategy, strategyOptions, sign, signOff } = choices;
  const upstream = rebaseBase(repository, download, here, heads[0]);
  const outcome = rebase(
    worktree,
    {
      upstream,
      onto: heads[0],
      keepsMerges: mode === 'rebase-merges' || undefined,
      interactive: mode === 'rebase-interactive',
      ...{ autostash, strategy, strategyOptions, sign, signOff, reflogAction },
    },
    listener,
  );
  if (upstream !== heads[0]) {
    worktree.options.onWarning?.(
      `The remote's branch was rewritten, and the commits that it lost were not replayed. They end at ${shortId(upstream)}, and undo brings them back.`,
    );
  }
  return { fetch, kind: 'rebase', outcome };
}
