import { flag, text } from '../../format/options';
import { expandBranchShorthand } from '../../history/revisions/revision-refs';
import {
  invalidRefName,
  isValidBranchName,
  isValidRefName,
  plainRefName,
} from '../../store/refs/ref-names';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Check that a name is fit for a ref',
  usage: ['[<options>] <refname>', '--branch <branch>'],
  options: {
    normalize: flag('--normalize', 'drop leading and doubled slashes, and print the name'),
    allowOneLevel: flag('--[no-]allow-onelevel', 'accept a name with no slash'),
    allowPattern: flag('--refspec-pattern', 'accept one *'),
    branch: text('--branch <branch>', 'check and print a branch name, expanding @{-1}'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, options.branch === undefined ? 1 : 0);
    if (options.branch !== undefined) {
      const name = options.branch.includes('@{')
        ? plainRefName(expandBranchShorthand(context.repository, options.branch))
        : options.branch;
      if (!isValidBranchName(name)) throw invalidRefName(options.branch, 'branch');
      context.stdout.line(name);
      return 0;
    }
    const name = options.normalize ? operands[0].replace(/(?<=^|\/)\//g, '') : operands[0];
    if (!isValidRefName(name, options)) return 1;
    if (options.normalize) context.stdout.line(name);
    return 0;
  },
});
