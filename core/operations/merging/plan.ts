import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parseFetchHead, type FetchedHead } from '../../format/refs/fetch-head';
import { independentCommits, isAncestor } from '../../history/ancestry';
import { resolveRevision } from '../../history/revisions/revision';
import { parseStrategyOptions, type MergeSetup } from '../../merge/options';
import { mergeWithStrategy, strategies } from '../../merge/strategies';
import type { MergeHead, Strategy, StrategyResult } from '../../merge/strategies';
import { badConfigValue, type Config } from '../../store/config/config';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import { upstreamOf } from '../../store/upstream';
import type { Signing } from '../signing/sign';
import { withMergeSettings, type MergeChoices } from './options';

export interface MergeRequest extends MergeChoices {
  /** Revisions, as the message is to name them. With none, the branch's upstream. */
  names: ByteString[];
  /** In `i18n.commitEncoding`, in place of Git's default. */
  message?: ByteString;
  /** What the default message calls the current branch. */
  intoName?: ByteString;
  sign?: Signing;
  /** What the reflog says before the outcome, in place of `merge` and the names. */
  reflogAction?: ByteString;
}

export interface IncomingHead extends MergeHead {
  /** What the name stands for, which may be a tag. */
  object: ObjectId;
  /** Where it came from, for one of FETCH_HEAD. */
  fetched?: FetchedHead;
}

export interface MergePlan {
  kind: 'up-to-date' | 'fast-forward' | 'merge';
  /** With the settings filled in. */
  request: MergeRequest;
  into: { branch: ByteString | null; id: ObjectId | null };
  /** Those that bring something new. */
  heads: IncomingHead[];
  /** The incoming commits contain all that is here. */
  isBehind: boolean;
  fastForward: NonNullable<MergeChoices['fastForward']>;
  strategy: Strategy;
}

function upstreamName(repository: Repository, branch: ByteString | null): ByteString {
  const isWanted = repository.config.getBoolean('merge.defaultToUpstream') ?? true;
  const upstream = isWanted && branch !== null ? upstreamOf(repository, branch) : null;
  if (upstream !== null) return upstream;
  throw new PlaitError('not-found', 'There is no upstream to merge. Name a branch or commit.');
}

function strategyFor(config: Config, headCount: number): Strategy {
  const entry = config.entry(headCount > 1 ? 'pull.octopus' : 'pull.twohead');
  if (!entry) return headCount > 1 ? 'octopus' : 'ort';
  const strategy = strategies.find((name) => name === entry.value);
  if (!strategy) throw badConfigValue(entry, `one of ${strategies.join(', ')}`);
  return strategy;
}

/** A fast-forward would leave no trace of a tag that this repository does not keep. */
function isStrayTag({ objects, refs }: Repository, { object, id }: IncomingHead): boolean {
  return object !== id && refs.resolve(`refs/tags/${objects.readTag(object).name}`) !== object;
}

/** FETCH_HEAD stands for all that the last fetch marked for merging. */
function fetchedHeads(repository: Repository): IncomingHead[] {
  return parseFetchHead(readStateFile(repository, 'FETCH_HEAD') ?? '')
    .filter(({ isForMerge }) => isForMerge)
    .map((fetched) => {
      const id = repository.objects.peelTo(fetched.id, 'commit');
      return { label: fetched.id, object: fetched.id, id, fetched };
    });
}

/** Decides what kind of merge a request comes to. Changes nothing. */
export function planMerge(
  repository: Repository,
  asked: MergeRequest,
  into: MergePlan['into'] = repository.refs.head(),
): MergePlan {
  const { config, objects } = repository;
  const request = withMergeSettings(config, into.branch, asked);
  const names = asked.names.length > 0 ? asked.names : [upstreamName(repository, into.branch)];
  const named = names.flatMap((name): IncomingHead | IncomingHead[] => {
    if (name === 'FETCH_HEAD' && repository.refs.exists(name)) return fetchedHeads(repository);
    const label = name === '-' ? '@{-1}' : name;
    const object = resolveRevision(repository, label);
    return { label, object, id: objects.peelTo(object, 'commit') };
  });
  const here = into.id;
  const tips = independentCommits(repository, [...new Set(named.map(({ id }) => id))]);
  const heads = named
    .filter(({ id }, at) => tips.includes(id) && named.findIndex((it) => it.id === id) === at)
    .filter(({ id }) => here === null || !isAncestor(repository, id, here));
  const isBehind = here === null || heads.some(({ id }) => isAncestor(repository, here, id));
  const { fastForward: wanted = 'allow', squash } = request;
  const keepsTag = wanted === 'allow' && heads.some((head) => isStrayTag(repository, head));
  const fastForward = squash && wanted === 'never' ? 'allow' : keepsTag ? 'never' : wanted;
  const strategy = request.strategy ?? strategyFor(config, heads.length);
  const needsCommit = fastForward === 'never' || strategy === 'ours' || strategy === 'subtree';
  const moves = heads.length === 1 && isBehind && (here === null || !needsCommit);
  return {
    kind: heads.length === 0 ? 'up-to-date' : moves ? 'fast-forward' : 'merge',
    fastForward: needsCommit && fastForward === 'allow' ? 'never' : fastForward,
    ...{ request, into, heads, isBehind, strategy },
  };
}

export function assertPlanPossible({ kind, request, fastForward, into }: MergePlan): void {
  if (request.squash && request.commit) {
    throw new PlaitError('bad-argument', 'A squash makes no commit. Leave out --commit.');
  }
  if (into.id === null && (kind === 'merge' || request.squash)) {
    const message = 'A branch with no commits can only be fast-forwarded, to one commit.';
    throw new PlaitError('bad-argument', message);
  }
  if (kind === 'merge' && fastForward === 'only') {
    const message = 'A fast-forward is not possible here. Allow a merge commit, or rebase.';
    throw new PlaitError('not-merged', message);
  }
}

/** For a plan of the kind `merge`. */
export function computeMerge(
  repository: Repository,
  { request, strategy, into, heads }: MergePlan,
  setup: MergeSetup,
): StrategyResult {
  return mergeWithStrategy(repository, strategy, into.id!, heads, {
    ...setup,
    ...parseStrategyOptions(request.strategyOptions ?? []),
    allowUnrelatedHistories: request.allowUnrelatedHistories,
    labels: { ours: 'HEAD' },
  });
}
