import { PlaitError } from '../../format/errors';
import { startAm } from '../../operations/patches/am';
import { applyPatches, applyToIndex } from '../../operations/patches/apply';
import { runRerere } from '../../operations/rerere/rerere';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import type { Outcome } from '../contract/merging';
import type { importCalls } from '../contract/patches';
import type { Handlers } from '../handler';
import { reading } from '../operations/scope';
import { writing } from '../operations/writing';
import { amRunFor, outcomeOfAm } from './ending';
import { forecastImport, planChange } from './import-forecast';
import { amSettingsOf, readIncoming } from './incoming';

export const handlers: Handlers<keyof typeof importCalls> = {
  'patches.forecast': (input, context) =>
    reading(input, context, ({ worktree }) => forecastImport(worktree, input)),

  'patches.import'(input, context) {
    const { patches: incoming, target } = readIncoming(input);
    const count = incoming.filter(({ diff }) => diff).length;
    const what = count === 1 ? 'a patch' : `${count} patches`;
    const verb = target === 'commits' ? 'Import' : input.isReversed ? 'Take back' : 'Apply';
    return writing(input, context, `${verb} ${what}`, (scope): Outcome => {
      const { repository, worktree } = scope;
      if (target === 'commits') {
        const { obstacles, problem, patches } = forecastImport(worktree, input);
        if (problem && !patches.some(({ fate }) => fate === 'fails'))
          throw new PlaitError(problem.code, problem.message, problem.data);
        assertNoObstacles(obstacles);
        const mails = incoming.map(({ text }) => text);
        return outcomeOfAm(
          startAm(worktree, mails, amSettingsOf(repository, input), amRunFor(scope)),
        );
      }
      const { patches, options } = planChange(worktree, incoming, input, target);
      const { conflicts } =
        target === 'index'
          ? applyToIndex(repository, patches, options)
          : applyPatches(worktree, patches, options);
      if (conflicts.size === 0) return { kind: 'done' };
      runRerere(worktree);
      return { kind: 'conflicted' };
    });
  },
};
