import { startOptions, verdictOf } from '../../format/bisect-log';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { constant, either } from '../../format/options';
import { addAnswers } from '../../operations/bisect/answers';
import { planFromArguments, planFromLog, readAnswers } from '../../operations/bisect/plans';
import { finishBisect, startBisect } from '../../operations/bisect/session';
import { readBisect, readBisectFile, requireBisect } from '../../operations/bisect/state';
import { removeTestWorktrees } from '../../operations/bisect/test-worktrees';
import { readText } from '../../store/disk/text-files';
import { refusals, run } from '../bisect/run';
import { bisecting, printLog, statusOf, step } from '../bisect/stepping';
import { destinationOf } from '../branches/switching';
import { defineCommand, defineCommandGroup, expectOperands, type Command } from '../command';
import type { Context } from '../context';
import { logOptions } from '../log/log-session';

const plain = { options: {}, errorStatus: refusals };

/** For a command that needs its arguments as they were typed. */
function withArguments(define: (args: ByteString[]) => Command): Command {
  return {
    summary: define([]).summary,
    execute: (context, args, name) => define(args).execute(context, args, name),
  };
}

const start = withArguments((args) =>
  defineCommand({
    summary: 'Begin a search',
    usage: ['[<options>] [<bad> [<good>...]] [--] [<path>...]'],
    options: startOptions,
    errorStatus: { 'would-overwrite': 1, 'invalid-name': 1, 'nothing-to-do': 1 },
    run: (context) =>
      bisecting(context, 'Start a bisect', (scope) => {
        const { repository } = context;
        startBisect(scope, planFromArguments(repository, args, repository.prefix));
        try {
          const status = statusOf(step(context, scope));
          if (status !== 0) finishBisect(scope, 'here');
          return status;
        } catch (error) {
          if (hasErrorCode(error, 'would-overwrite')) finishBisect(scope, 'here');
          throw error;
        }
      }),
  }),
);

function answering(word: ByteString, summary: string, usage = '[<commit>...]'): Command {
  return defineCommand({
    ...plain,
    summary,
    usage: [usage],
    run(context, { operands }) {
      const { repository } = context;
      const state = requireBisect(repository);
      const revisions = operands.length > 0 ? operands : [state.current ?? 'HEAD'];
      const { terms, answers } = readAnswers(repository, state.terms, word, revisions);
      return bisecting(context, `Bisect: answer ${toDisplayText(word)}`, (scope) => {
        addAnswers(repository, terms, answers);
        return statusOf(step(context, scope));
      });
    },
  });
}

const next = defineCommand({
  ...plain,
  summary: 'Go to the next commit to test',
  usage: [''],
  run(context, { operands }) {
    expectOperands(operands, 0);
    return bisecting(context, 'Bisect: go on', (scope) => {
      const outlook = step(context, scope);
      return outlook.kind === 'waiting' ? 1 : statusOf(outlook);
    });
  },
});

const terms = defineCommand({
  ...plain,
  summary: 'Print the words for the two states',
  usage: ['[--term-old | --term-new]'],
  options: {
    side: either(
      constant('--term-old, --term-good', 'only that for the old state', 'good'),
      constant('--term-new, --term-bad', 'only that for the new state', 'bad'),
    ),
  },
  run({ repository, stdout }, { options, operands }) {
    expectOperands(operands, 0);
    const words = requireBisect(repository).terms;
    if (!words) throw new PlaitError('nothing-to-do', 'The first answer will choose the terms.');
    if (options.side) return stdout.line(words[options.side]);
    stdout.line(`Your current terms are ${words.good} for the old state`);
    stdout.line(`and ${words.bad} for the new state.`);
  },
});

const reset = defineCommand({
  ...plain,
  summary: 'End the search and go back, or to a given commit',
  usage: ['[<commit>]'],
  async run(context, { operands }) {
    const { repository } = context;
    expectOperands(operands, 0, 1);
    if (!readBisect(repository)) return context.stdout.line('We are not bisecting.');
    const place = operands.at(0);
    const destination =
      place === 'HEAD'
        ? 'here'
        : place === undefined
          ? place
          : destinationOf(repository, {}, place);
    const { refusal } = await bisecting(context, 'Finish the bisect', (scope) =>
      finishBisect(scope, destination),
    );
    removeTestWorktrees(repository);
    if (refusal) context.warn(`Some changes are still in a stash. ${refusal.message}`);
  },
});

const log = defineCommand({
  ...plain,
  summary: 'Print the answers so far',
  usage: [''],
  run({ repository, stdout }, { operands }) {
    expectOperands(operands, 0);
    requireBisect(repository);
    stdout.write(readBisectFile(repository, 'LOG') ?? '');
  },
});

const replay = defineCommand({
  ...plain,
  summary: 'Begin again from a log',
  usage: ['<file>'],
  run(context, { operands }) {
    expectOperands(operands, 1);
    const path = context.resolvePath(operands[0]);
    const text = readText(path);
    if (text === null) throw new PlaitError('bad-argument', `There is no file ${path}.`);
    return bisecting(context, 'Replay a bisect', (scope) => {
      startBisect(scope, planFromLog(context.repository, text));
      return statusOf(step(context, scope));
    });
  },
});

const visualize = withArguments((args) =>
  defineCommand({
    ...plain,
    summary: 'List the suspects, as log does',
    usage: ['[<options of log>]'],
    options: logOptions,
    run(context) {
      const { bad, good, paths, firstParent } = requireBisect(context.repository);
      if (!bad || good.length === 0) {
        throw new PlaitError('nothing-to-do', 'Mark a good and a bad commit first.');
      }
      const range = [
        ...(firstParent ? ['--first-parent'] : []),
        bad,
        ...good.map((id) => `^${id}`),
      ];
      const fromTop = paths.map((path) => (path.startsWith(':') ? path : `:(top)${path}`));
      printLog(context, [...args, ...range, '--', ...fromTop]);
    },
  }),
);

const summary = 'Find the commit that brought a change, by halving';
const subcommands = {
  start,
  bad: answering('bad', 'Mark a commit as having the bug', '[<commit>]'),
  good: answering('good', 'Mark commits as free of it'),
  new: answering('new', 'Mark a commit as after the change', '[<commit>]'),
  old: answering('old', 'Mark commits as before it'),
  skip: answering('skip', 'Mark commits as untestable', '[<commit> | <range>]...'),
  next,
  terms,
  run,
  log,
  replay,
  visualize,
  view: visualize,
  reset,
};

function isOwnTerm({ repository }: Context, word: ByteString): boolean {
  const words = readBisect(repository)?.terms;
  return !!words && verdictOf(word, words) !== undefined;
}

export default {
  summary,
  execute(context, args, name) {
    const [word = '-'] = args;
    const isTerm =
      !word.startsWith('-') && !Object.hasOwn(subcommands, word) && isOwnTerm(context, word);
    const own = isTerm ? { [word]: answering(word, 'Answer in your own terms') } : {};
    const group = defineCommandGroup({ summary, subcommands: { ...subcommands, ...own } });
    return group.execute(context, args, name);
  },
} satisfies Command;
