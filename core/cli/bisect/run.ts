import { quoteWords } from '../../format/bisect-log';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag } from '../../format/options';
import { shellWord } from '../../format/shell';
import { addAnswers } from '../../operations/bisect/answers';
import { settleSubmodules, visit } from '../../operations/bisect/session';
import { requireBisect } from '../../operations/bisect/state';
import { setUpdatesSubmodules } from '../../operations/bisect/submodules';
import { isShellRefusal, verdictOfStatus } from '../../service/model/bisect';
import { Programs } from '../../store/programs/programs';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { bisecting, statusOf, step } from './stepping';

export const refusals = {
  'nothing-to-do': 1,
  'bad-argument': 1,
  'would-overwrite': 1,
  'invalid-name': 1,
  'unknown-revision': 1,
};

function runCommand(context: Context, words: ByteString[]): number {
  const { stdout } = context;
  stdout.line(`running ${quoteWords(words)}`);
  stdout.flush();
  const command = words.map(shellWord).join(' ');
  const program = { name: 'bisect run', command, isShellCommand: true, isRepositorys: false };
  const onOutput = (data: Buffer, stream: string) => {
    if (stream === 'stderr') return context.writeError(data.toString('latin1'));
    stdout.write(data);
    stdout.flush();
  };
  const { status } = new Programs(context.repository).run(program, { onOutput });
  context.repository.refresh();
  return status;
}

/** A command that is missing from a good commit too would blame whichever commit came first. */
async function assertRunsWhenGood(context: Context, words: ByteString[]): Promise<void> {
  const { good, current } = requireBisect(context.repository);
  await bisecting(context, 'Bisect: go to a good commit', (scope) => visit(scope, good[0]));
  const status = runCommand(context, words);
  await bisecting(context, 'Bisect: go back', (scope) => visit(scope, current!));
  if (!isShellRefusal(status)) return;
  const message = `The command gives status ${status} on a good commit too, so it is missing or cannot be run. Nothing was marked.`;
  throw new PlaitError('bad-argument', message);
}

export const run = defineCommand({
  summary: 'Let a command answer: 0 for good, 125 to skip, 1 to 127 for bad',
  usage: ['[--recurse-submodules] <command> [<argument>...]'],
  options: {
    submodules: flag('--[no-]recurse-submodules', 'update them at each step, to the end'),
  },
  stopAtOperand: true,
  errorStatus: refusals,
  async run(context, { options, operands }) {
    const { repository } = context;
    expectOperands(operands, 1, Infinity);
    requireBisect(repository);
    await bisecting(context, 'Bisect: update submodules', (scope) => {
      if (options.submodules !== undefined) setUpdatesSubmodules(repository, options.submodules);
      settleSubmodules(scope);
    });
    for (let isFirst = true; ; isFirst = false) {
      const { bad, good, terms, current } = requireBisect(repository);
      if (!bad || !current || good.length === 0) {
        throw new PlaitError('nothing-to-do', 'Mark a good and a bad commit first.');
      }
      const status = runCommand(context, operands);
      if (isFirst && isShellRefusal(status)) await assertRunsWhenGood(context, operands);
      const verdict = verdictOfStatus(status);
      if (!verdict) {
        context.report('error', `The command ended with status ${status}, which stops the run.`);
        return 256 - status;
      }
      const outlook = await bisecting(context, `Bisect: answer ${verdict}`, (scope) => {
        addAnswers(repository, terms, [{ verdict, id: current }]);
        return step(context, scope);
      });
      if (outlook.kind === 'found') context.stdout.line('bisect found first bad commit');
      if (!('next' in outlook)) return statusOf(outlook);
    }
  },
});
