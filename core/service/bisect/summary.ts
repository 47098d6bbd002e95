import { existsSync } from 'node:fs';
import { usualTerms, type Answer } from '../../format/bisect-log';
import { toDisplayText } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { expectedSteps } from '../../history/bisect/choice';
import { commitTableOf, type CommitTable } from '../../history/table/commit-table';
import { readExtras } from '../../operations/bisect/extras';
import {
  explainContradiction,
  explainSkippedBase,
  outlookOf,
  suspectsOf,
  type Outlook,
} from '../../operations/bisect/outlook';
import { marksOf, type BisectState } from '../../operations/bisect/state';
import { findTestWorktree } from '../../operations/bisect/test-worktrees';
import { areSubmodulesCurrent } from '../../operations/submodules/update';
import { inLinkedWorktree } from '../../operations/worktrees';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import type { BisectAnswer, BisectCommit, BisectSummary } from '../contract/bisect';
import type { CallContext } from '../handler';
import { describeCommit } from '../history/page';

type Context = CallContext<never>;

/** More skips in a row than this are shown as one. */
const mostSkipsListed = 5;
const keptCounts = 500;

interface Memory {
  last?: { key: string; outlook: Outlook };
  /** The number of suspects, by range. */
  counts: Map<string, number>;
}

const memories = new WeakMap<CommitTable, Memory>();

function memoryOf({ repository, cacheFolder }: Context): Memory {
  const table = commitTableOf(repository, cacheFolder);
  if (!memories.has(table)) memories.set(table, { counts: new Map() });
  return memories.get(table)!;
}

export function rememberedOutlook(context: Context, state: BisectState): Outlook {
  const memory = memoryOf(context);
  const key = JSON.stringify({ ...state, current: null });
  if (memory.last?.key !== key) {
    memory.last = { key, outlook: outlookOf(context.repository, state, context.throwIfCancelled) };
  }
  return memory.last.outlook;
}

function countAfter(context: Context, { paths, firstParent }: BisectState, answers: Answer[]) {
  const { bad, good } = marksOf(answers);
  if (bad === null || good.length === 0) return null;
  const { counts } = memoryOf(context);
  const range = { bad, good, paths, firstParent };
  const key = JSON.stringify(range);
  if (counts.size > keptCounts) counts.clear();
  if (!counts.has(key))
    counts.set(key, suspectsOf(context.repository, range, context.throwIfCancelled).count);
  return counts.get(key)!;
}

export function commitDescriber(repository: Repository): (id: ObjectId) => BisectCommit {
  const mailmap = loadMailmap(repository);
  return (id) => ({ id, ...describeCommit(repository, id, mailmap) });
}

function listAnswers(
  context: Context,
  state: BisectState,
  describe: (id: ObjectId) => BisectCommit,
): BisectAnswer[] {
  const { answers } = state;
  const listed: BisectAnswer[] = [];
  for (let start = 0, end; start < answers.length; start = end) {
    for (end = start; answers[end]?.verdict === 'skip';) end++;
    if (end - start <= mostSkipsListed) end = start + 1;
    const ids = answers.slice(start, end).map(({ id }) => id);
    const remaining = countAfter(context, state, answers.slice(0, end));
    listed.push({ verdict: answers[start].verdict, commit: describe(ids[0]), ids, remaining });
  }
  return listed;
}

function commitToTest(outlook: Outlook, { current, bad, skipped }: BisectState): ObjectId | null {
  if (!('next' in outlook)) return null;
  const isOpen = current !== null && current !== bad && !skipped.includes(current);
  return outlook.kind === 'testing' && isOpen && outlook.suspects.has(current)
    ? current
    : outlook.next;
}

export function placeOf(
  repository: Repository,
  { noCheckout }: BisectState,
): BisectSummary['place'] {
  if (!noCheckout) return 'here';
  return readExtras(repository).usesWorktree ? 'worktree' : 'nowhere';
}

export function summarize(context: Context, state: BisectState): BisectSummary {
  const { repository } = context;
  const { start, paths, firstParent, bad, good } = state;
  const outlook = rememberedOutlook(context, state);
  const describe = commitDescriber(repository);
  const terms = state.terms ?? usualTerms;
  const suspectCount = 'suspects' in outlook ? outlook.suspects.count : 0;
  const test = commitToTest(outlook, state);
  const record = findTestWorktree(repository, 0);
  const { stashes, updatesSubmodules } = readExtras(repository);
  const commitIn = (it: NonNullable<typeof record>) =>
    !updatesSubmodules ||
    inLinkedWorktree(repository, it, {}, (linked) => areSubmodulesCurrent(linked.repository))
      ? it.head.id
      : null;
  const isWhole = () => !updatesSubmodules || state.noCheckout || areSubmodulesCurrent(repository);
  return {
    stage: outlook.kind,
    terms: { good: toDisplayText(terms.good), bad: toDisplayText(terms.bad) },
    ...{ start, paths, firstParent, bad, good, suspectCount },
    place: placeOf(repository, state),
    worktree:
      record && existsSync(record.path) ? { path: record.path, commit: commitIn(record) } : null,
    hasStash: stashes.length > 0,
    updatesSubmodules,
    answers: listAnswers(context, state, describe),
    stepsLeft: test ? Math.max(1, expectedSteps(suspectCount)) : 0,
    test: test ? { ...describe(test), isCurrent: test === state.current && isWhole() } : null,
    candidates: 'candidates' in outlook ? outlook.candidates.map(describe) : [],
    contradiction:
      outlook.kind === 'contradiction'
        ? {
            message: explainContradiction(outlook, terms),
            bad: outlook.bad,
            good: outlook.good,
            canSwap: outlook.cause === 'reversed',
          }
        : null,
    warnings: 'skippedBases' in outlook ? outlook.skippedBases.map(explainSkippedBase) : [],
  };
}
