import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as letOthersIn } from 'node:timers/promises';
import { diffTrees } from '../../diff/tree-diff';
import { compareBytes, toBuffer, toByteString, toDisplayText } from '../../format/bytes';
import { chooseTests, expectedSteps } from '../../history/bisect/choice';
import type { Suspects } from '../../history/bisect/suspects';
import { firstTagContaining, mergeThatBrought } from '../../history/containment';
import { resolveCommit } from '../../history/revisions/revision';
import { commitTableOf } from '../../history/table/commit-table';
import { explainContradiction, outlookOf } from '../../operations/bisect/outlook';
import { endsAsAnswers } from '../../operations/bisect/plans';
import { marksOf, readBisect, readBisectFile, requireBisect } from '../../operations/bisect/state';
import { removeTestWorktrees } from '../../operations/bisect/test-worktrees';
import { isSample, sample } from '../../operations/sample/facts';
import type { bisectJobs } from '../contract/bisect';
import type { CallContext, Handlers } from '../handler';
import { reading } from '../operations/scope';
import { commitDescriber, placeOf, rememberedOutlook, summarize } from './summary';
import { prepareLane, testCommit } from './testing';

const mostSuspectsRead = 2000;
const mostFilesListed = 100;

function currentSuspects(context: CallContext<never>): Suspects | null {
  const state = readBisect(context.repository);
  const outlook = state && rememberedOutlook(context, state);
  return outlook && 'suspects' in outlook ? outlook.suspects : null;
}

export const handlers: Handlers<keyof typeof bisectJobs> = {
  'bisect.read'(_, context) {
    const state = readBisect(context.repository);
    return state && summarize(context, state);
  },

  'bisect.preview'({ bad, good, terms, ...limits }, { repository, cacheFolder, throwIfCancelled }) {
    commitTableOf(repository, cacheFolder);
    const ends = [bad, ...good].map((revision) =>
      resolveCommit(repository, toByteString(revision)),
    );
    const answers = endsAsAnswers(ends);
    const outlook = outlookOf(
      repository,
      { ...limits, ...marksOf(answers), answers },
      throwIfCancelled,
    );
    const suspectCount = 'suspects' in outlook ? outlook.suspects.count : 0;
    const preview = { ends, suspectCount, stepsLeft: expectedSteps(suspectCount), problem: null };
    if (outlook.kind === 'empty') {
      return {
        ...preview,
        problem: { message: 'No commit between them changes these paths.', canSwap: false },
      };
    }
    if (outlook.kind !== 'contradiction') return preview;
    const canSwap = outlook.cause === 'reversed' && good.length === 1;
    return { ...preview, problem: { message: explainContradiction(outlook, terms), canSwap } };
  },

  'bisect.areSuspects'({ ids }, context) {
    const suspects = currentSuspects(context);
    return ids.map((id) => suspects?.has(id) ?? false);
  },

  'bisect.choose'({ count }, context) {
    const { bad, skipped } = requireBisect(context.repository);
    const suspects = currentSuspects(context);
    return suspects && bad
      ? chooseTests(suspects, { bad, skipped, count }).map(({ id }) => id)
      : [];
  },

  async 'bisect.touchedFiles'(_, context) {
    const { repository } = context;
    const { firstParent } = requireBisect(repository);
    const ids = currentSuspects(context)?.newest(mostSuspectsRead) ?? [];
    const table = commitTableOf(repository);
    const counts = new Map<string, number>();
    for (const id of ids) {
      const row = table.rowOf(id);
      const parents = table.parentsOf(row);
      // What a merge brings is counted at the commits that it brings.
      if (parents.length > 1 && !firstParent) continue;
      const before = parents.length > 0 ? table.treeOf(parents[0]) : null;
      for (const { after } of diffTrees(repository.objects, before, table.treeOf(row))) {
        counts.set(after.path, (counts.get(after.path) ?? 0) + 1);
      }
      await letOthersIn();
      context.throwIfCancelled();
    }
    const files = Array.from(counts, ([path, count]) => ({ path, count }))
      .sort((a, b) => b.count - a.count || compareBytes(a.path, b.path))
      .slice(0, mostFilesListed);
    return { files, moreFiles: counts.size - files.length, suspectsRead: ids.length };
  },

  'bisect.landing'({ id }, { repository }) {
    const { answers } = requireBisect(repository);
    const tip = answers.find(({ verdict }) => verdict === 'bad')?.id ?? id;
    const merge = mergeThatBrought(repository, id, tip);
    const tag = firstTagContaining(repository, id);
    return {
      merge: merge ? commitDescriber(repository)(merge) : null,
      tag: tag && { ...tag, name: toDisplayText(tag.name) },
    };
  },

  'bisect.sample': (_, { repository }) =>
    isSample(repository.config) ? { good: sample.goodTag, command: sample.testCommand } : null,

  'bisect.log': (_, { repository }) => toDisplayText(readBisectFile(repository, 'LOG') ?? ''),

  'bisect.saveLog'({ folder }, { repository }) {
    requireBisect(repository);
    let path = join(folder, 'bisect.log');
    for (let nth = 2; existsSync(path); nth++) path = join(folder, `bisect-${nth}.log`);
    writeFileSync(path, toBuffer(readBisectFile(repository, 'LOG') ?? ''), { flag: 'wx' });
    return path;
  },

  'bisect.prepareWorktree': (input, context) =>
    reading(input, context, (scope) => {
      requireBisect(context.repository);
      prepareLane(scope, context, 0, input.commit);
      return null;
    }),

  'bisect.tidy'(_, { repository }) {
    const state = readBisect(repository);
    if (!state || placeOf(repository, state) !== 'worktree') removeTestWorktrees(repository);
    return null;
  },

  'bisect.test': testCommit,
};
