import { PlaitError } from '../../format/errors';
import { choice, constant, either, flag } from '../../format/options';
import { describePaths } from '../../format/path';
import { addFiles, type AddResult } from '../../operations/changes/add';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { pathspecOf } from '../working-tree';
import { writing } from '../writing';

function reportLeftOut(context: Context, { embedded, ignored, outsideSparse }: AddResult): number {
  if (embedded.length > 0) {
    context.warn(`${describePaths(embedded)} is a repository, so only its commit id was staged.`);
  }
  if (ignored.length > 0) {
    context.report('error', `${describePaths(ignored)} is ignored. Pass -f to add it anyway.`);
  }
  if (outsideSparse.length > 0) {
    context.report(
      'error',
      `${describePaths(outsideSparse)} is outside the sparse checkout. Pass --sparse to add it anyway.`,
    );
  }
  return ignored.length + outsideSparse.length > 0 ? 1 : 0;
}

export default defineCommand({
  summary: 'Stage files as they are now',
  usage: ['[<options>] [--] <path>...'],
  options: {
    all: either(
      flag('-A, --[no-]all', 'stage new, changed and deleted files; everywhere, without paths'),
      constant('--ignore-removal', 'same as --no-all: leave deleted files in the index', false),
    ),
    trackedOnly: flag('-u, --update', 'only tracked files; everywhere, without paths'),
    dryRun: flag('-n, --dry-run', 'only say what would be staged'),
    verbose: flag('-v, --verbose', 'say what is staged'),
    force: flag('-f, --force', 'stage ignored files too'),
    intentToAdd: flag('-N, --intent-to-add', 'record only that new files will be added'),
    renormalize: flag('--renormalize', 'convert tracked files afresh'),
    chmod: choice('--chmod <mode>', '+x or -x, in the index only', ['+x', '-x']),
    sparse: flag('--sparse', 'stage files outside the sparse checkout too'),
  },
  async run(context, { options, operands }) {
    if (options.all && options.trackedOnly)
      throw new PlaitError('bad-argument', '-A does not go with -u.');
    if (operands.length === 0 && !options.all && !options.trackedOnly && !options.renormalize) {
      return context.report(
        'hint',
        "Nothing was named, so nothing was staged. '.' names this folder.",
      );
    }
    const result = await writing(context, 'Stage files', ({ worktree }) =>
      addFiles(worktree, pathspecOf(context, operands), {
        ...options,
        keepDeleted: options.all === false && !options.trackedOnly,
        executable: options.chmod && options.chmod === '+x',
      }),
    );
    if (options.verbose || options.dryRun) {
      const removed = new Set(result.removed);
      for (const path of result.changed)
        context.stdout.line(`${removed.has(path) ? 'remove' : 'add'} '${path}'`);
    }
    return reportLeftOut(context, result);
  },
});
