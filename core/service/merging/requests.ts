import type { ObjectId } from '../../format/hash';
import { isAncestor, parentsOf } from '../../history/ancestry';
import { walkCommits } from '../../history/walking/walk';
import type { MergeChoices } from '../../operations/merging/options';
import type { MergeRequest as EngineRequest } from '../../operations/merging/plan';
import type { Series } from '../../operations/picking/sequencer';
import { shortenRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { ParsedInputOf } from '../contract';
import type { MergeRequest, MergeStyle } from '../contract/merging';

const styleChoices: Record<MergeStyle, MergeChoices> = {
  'fast-forward': { fastForward: 'allow', squash: false },
  'fast-forward-only': { fastForward: 'only', squash: false },
  commit: { fastForward: 'never', squash: false },
  squash: { fastForward: 'allow', squash: true },
};

export function styleOf({ squash, fastForward }: MergeChoices): MergeStyle {
  if (squash) return 'squash';
  if (fastForward === 'only') return 'fast-forward-only';
  return fastForward === 'never' ? 'commit' : 'fast-forward';
}

/** The window has no editor to open, whatever the branch's options say. */
export function mergeRequestOf({ refs }: Repository, input: MergeRequest): EngineRequest {
  const { sources, style, strategy, strategyOptions, allowUnrelatedHistories } = input;
  const names = sources.map((it) => (it.startsWith('refs/') ? shortenRefName(refs, it) : it));
  return {
    names,
    strategy,
    strategyOptions,
    allowUnrelatedHistories,
    edit: false,
    ...(style && styleChoices[style]),
  };
}

/** Oldest first. `between` is empty unless the older is on the first-parent line of the newer. */
function runOf(repository: Repository, ids: ObjectId[]) {
  if (ids.length < 2) return { ends: ids, between: [] };
  const timeOf = (id: ObjectId) => repository.objects.readCommit(id).committer.time ?? 0;
  const [early, late] = [...ids].sort((a, b) => timeOf(a) - timeOf(b));
  const [older, newer] = isAncestor(repository, late, early) ? [late, early] : [early, late];
  const tips = [{ id: newer }, { id: older, exclude: true }];
  const line = [...walkCommits(repository, tips, { firstParent: true, reverse: true })];
  const isOneLine = line.length > 0 && parentsOf(repository, line[0].id)[0] === older;
  return { ends: [older, newer], between: isOneLine ? line.slice(0, -1).map(({ id }) => id) : [] };
}

export function seriesOf(repository: Repository, input: ParsedInputOf<'pick.forecast'>) {
  const { kind, takesBetween, mainline } = input;
  const { ends, between } = runOf(repository, input.ids);
  const ids = [ends[0], ...(takesBetween ? between : []), ...ends.slice(1)];
  if (kind === 'revert') ids.reverse();
  const firstMerge = ids.find((id) => parentsOf(repository, id).length > 1);
  const series: Series = {
    steps: ids.map((id) => ({ kind, id })),
    options: { mainline: firstMerge ? mainline : undefined },
  };
  return { ...series, firstMerge, betweenCount: between.length };
}
