import { toByteString, toDisplayText } from '../../format/bytes';
import { choice, flag, text } from '../../format/options';
import { initRepository } from '../../store/init';
import { refFormats } from '../../store/repository-format';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Create a repository, or add what an existing one lacks',
  usage: ['[<options>] [<folder>]'],
  options: {
    quiet: flag('-q, --quiet', 'print only errors and warnings'),
    bare: flag('--bare', 'have no working tree'),
    initialBranch: text('-b, --initial-branch <name>', 'name the first branch'),
    objectFormat: choice('--object-format <hash>', 'sha1 or sha256', ['sha1', 'sha256']),
    refFormat: choice('--ref-format <format>', 'files or reftable', refFormats),
    template: text('--template <folder>', 'copy these files into the repository'),
    shared: text('--shared[=<permissions>]', 'let the group, all, or a mode share it', 'group'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0, 1);
    const { quiet, template, ...settings } = options;
    const { gitDir, existed, isShared } = initRepository(context.resolvePath(operands[0] ?? '.'), {
      ...settings,
      template: template && context.resolvePath(template),
      env: context.env,
      configOverrides: context.configOverrides,
    });
    if (existed && options.initialBranch !== undefined) {
      context.report(
        'warning',
        `re-init: ignored --initial-branch=${toDisplayText(options.initialBranch)}`,
      );
    }
    const what = `${existed ? 'Reinitialized existing' : 'Initialized empty'}${isShared ? ' shared' : ''}`;
    if (!quiet) context.stdout.line(`${what} Git repository in ${toByteString(gitDir)}/`);
  },
});
