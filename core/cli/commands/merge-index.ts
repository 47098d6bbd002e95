import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag } from '../../format/options';
import { readIndex } from '../../store/index-file';
import { Programs } from '../../store/programs/programs';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Run a program on each conflicted file, with its three versions',
  usage: ['[-o] [-q] <program> (-a | [--] <file>...)'],
  options: {
    goesOn: flag('-o', 'go on after a failure'),
    quiet: flag('-q', 'do not complain of one'),
    all: flag('-a', 'every conflicted file'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, options.all ? 1 : 2, Infinity);
    const [command, ...named] = operands;
    const index = readIndex(context.repository);
    const conflicts = index.conflicts();
    const programs = new Programs(context.repository);
    const program = {
      name: 'the merge program',
      command: toDisplayText(command),
      isShellCommand: false,
      isRepositorys: false,
    };
    let failures = 0;
    for (const path of options.all ? conflicts.keys() : named) {
      if (!index.has(path))
        throw new PlaitError('not-found', `${toDisplayText(path)} is not in the index.`);
      const stages = conflicts.get(path);
      if (!stages) continue;
      const ids = stages.map((stage) => stage?.id ?? '');
      const modes = stages.map((stage) => stage?.mode.toString(8) ?? '');
      const { status, stdout, stderr } = programs.run(program, {
        args: [...ids, toDisplayText(path), ...modes],
      });
      context.stdout.write(stdout);
      context.writeError(stderr.toString('latin1'));
      if (status !== 0) failures++;
      if (failures > 0 && !options.goesOn) break;
    }
    if (failures > 0 && !options.quiet)
      throw new PlaitError('program-failed', 'The merge program failed.');
    return Math.min(failures, 255);
  },
});
