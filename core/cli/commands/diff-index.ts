import { PlaitError } from '../../format/errors';
import { flag, UsageError } from '../../format/options';
import { mergeBases } from '../../history/ancestry';
import { resolveCommit } from '../../history/revisions/revision';
import { readRevisionOperands } from '../../history/revisions/revision-arguments';
import { abbrevOption } from '../abbrev-option';
import { defineCommand } from '../command';
import { diffOptions, diffStatusOptions } from '../diff/diff-options';
import { writeWorkingDiff } from '../diff/working-diff';
import { pathspecOf } from '../working-tree';

export default defineCommand({
  summary: 'Compare a tree with the working tree or the index',
  usage: ['[<options>] [--cached] [--merge-base] <tree> [<path>...]'],
  options: {
    ...diffOptions,
    ...diffStatusOptions,
    abbrev: abbrevOption,
    cached: flag('--cached', 'do not look at the working tree'),
    mergeBase: flag('--merge-base', 'compare from where the commit and HEAD parted'),
  },
  run(context, line) {
    const { repository } = context;
    const { revisions, paths } = readRevisionOperands(repository, line, context.warn);
    if (revisions.length !== 1) throw new UsageError('Name one commit or tree.');
    const [{ id }] = revisions;
    const bases = line.options.mergeBase
      ? mergeBases(repository, resolveCommit(repository, id), [resolveCommit(repository, 'HEAD')])
      : [id];
    if (bases.length !== 1)
      throw new PlaitError('not-found', `It has ${bases.length} merge bases with HEAD, not one.`);
    const tree = repository.objects.peelTo(bases[0], 'tree');
    return writeWorkingDiff(
      context,
      { ...line.options, isPlumbing: true },
      tree,
      pathspecOf(context, paths),
    );
  },
});
