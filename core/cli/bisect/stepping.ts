import { usualTerms } from '../../format/bisect-log';
import type { ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { counted } from '../../format/text/plural';
import { expectedSteps } from '../../history/bisect/choice';
import {
  explainContradiction,
  explainSkippedBase,
  type Outlook,
} from '../../operations/bisect/outlook';
import { advance, waitingStatus, type BisectScope } from '../../operations/bisect/session';
import { commitLabel, requireBisect } from '../../operations/bisect/state';
import type { Context } from '../context';
import { logOptions, LogSession } from '../log/log-session';
import { transportScopeOf } from '../remotes/scope';
import { programScopeOf } from '../signing';
import { writing } from '../writing';

export function bisecting<T>(context: Context, title: string, work: (scope: BisectScope) => T) {
  return writing(context, title, (scope) =>
    work({
      repository: context.repository,
      onOutput: programScopeOf(context).onOutput,
      transport: transportScopeOf(context),
      get worktree() {
        return scope.worktree;
      },
    }),
  );
}

export function printLog(context: Context, args: ByteString[]): void {
  const session = new LogSession(context, parseCommandLine(logOptions, args), 'log');
  session.writeCommits(session.revisions, undefined);
  session.writer.settings.diffs.finish();
}

export function statusOf(outlook: Outlook): number {
  if (outlook.kind === 'contradiction') return outlook.cause === 'undone' ? 3 : 1;
  return outlook.kind === 'ambiguous' ? 2 : outlook.kind === 'empty' ? 4 : 0;
}

/** Goes on to the next commit, and says what Git would. */
export function step(context: Context, scope: BisectScope): Outlook {
  const { repository, stdout } = context;
  const outlook = advance(scope);
  const state = requireBisect(repository);
  const { bad } = state.terms ?? usualTerms;
  for (const base of 'skippedBases' in outlook ? outlook.skippedBases : []) {
    context.warn(explainSkippedBase(base));
  }
  switch (outlook.kind) {
    case 'waiting':
      stdout.line(waitingStatus(state));
      break;
    case 'contradiction':
      context.report('error', explainContradiction(outlook, state.terms));
      break;
    case 'merge-base':
      stdout.line('Bisecting: a merge base must be tested');
      break;
    case 'testing': {
      const { count } = outlook.suspects;
      const left = counted(Math.max(0, count - outlook.weight - 1), 'revision');
      const steps = counted(Math.max(0, expectedSteps(count) - 1), 'step');
      stdout.line(`Bisecting: ${left} left to test after this (roughly ${steps})`);
      break;
    }
    case 'found':
      stdout.line(`${state.bad} is the first ${bad} commit`);
      printLog(context, [
        '-1',
        '--stat',
        '--summary',
        '--diff-merges=first-parent',
        state.bad!,
        '--',
      ]);
      break;
    case 'ambiguous':
      stdout.line("There are only 'skip'ped commits left to test.");
      stdout.line(`The first ${bad} commit could be any of:`);
      for (const id of [...outlook.candidates].reverse()) stdout.line(id);
      stdout.line('We cannot bisect more!');
      break;
    case 'empty':
      context.report('error', 'No suspect changes the paths given. Start again with other paths.');
  }
  if ('next' in outlook) stdout.line(commitLabel(repository, outlook.next));
  return outlook;
}
