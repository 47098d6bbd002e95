import { changeBetween, type FileVersion } from '../../diff/change';
import { PlaitError } from '../../format/errors';
import { flag, UsageError } from '../../format/options';
import { parsePathspec, type Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { readRevisionOperands } from '../../history/revisions/revision-arguments';
import { expandRange, type NamedRevision } from '../../history/revisions/revision-range';
import { abbrevOption } from '../abbrev-option';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { diffOptions, diffStatusOptions } from '../diff/diff-options';
import { DiffWriter } from '../diff/diff-writer';
import { writeWorkingDiff } from '../diff/working-diff';

function writeBlobs(context: Context, writer: DiffWriter, blobs: NamedRevision[]): void {
  const [before, after] = blobs.map(({ id, name, entry }): FileVersion => ({
    id: context.repository.objects.peel(id).id,
    path: entry?.path ?? name,
    mode: entry?.mode ?? Mode.file,
  }));
  if (before.id === after.id && before.mode === after.mode) return;
  writer.write(writer.filter([changeBetween(before, after)]));
}

/** `A...B` compares B with where it left A. */
function sinceMergeBase(context: Context, revisions: NamedRevision[]): NamedRevision[] {
  const bases = revisions.filter(({ role }) => role === 'base');
  const [, right, ...others] = revisions.filter(({ role }) => role !== 'base');
  if (others.length > 0) throw new UsageError('A...B cannot be combined with other revisions.');
  if (bases.length === 0) {
    throw new PlaitError('not-found', 'The two commits have no common ancestor to compare with.');
  }
  if (bases.length > 1) context.warn(`There are several merge bases; using ${bases[0].id}.`);
  return [bases[0], right];
}

/** The new side is the first that is not excluded, or the second of two plain ones. */
function writeTrees(
  context: Context,
  writer: DiffWriter,
  sides: NamedRevision[],
  pathspec: Pathspec,
) {
  const trees = sides.map(({ id }) => context.repository.objects.peelTo(id, 'tree'));
  if (sides.length === 2) {
    const [before, after] = sides[1].exclude ? trees.reverse() : trees;
    return writer.write(writer.compareTrees(before, after, pathspec));
  }
  const [merge] = trees.splice(
    sides.findIndex(({ exclude }) => !exclude),
    1,
  );
  writer.writeMerge(writer.compareMerge(trees, merge, pathspec), true);
}

export default defineCommand({
  summary: 'Show the changes between the working tree, the index, commits, trees or blobs',
  usage: [
    '[<options>] [--cached] [--merge-base] [<commit>] [[--] <path>...]',
    '[<options>] [--merge-base] <commit> <commit> [[--] <path>...]',
    '[<options>] <commit>..<commit> | <commit>...<commit> [[--] <path>...]',
    '[<options>] <merge> <parent> <parent>... [[--] <path>...]',
    '[<options>] <blob> <blob>',
  ],
  options: {
    ...diffOptions,
    ...diffStatusOptions,
    abbrev: abbrevOption,
    cached: flag('--cached, --staged', 'compare the index with HEAD, or with the commit given'),
    mergeBase: flag('--merge-base', 'compare the second commit with the merge base of the two'),
  },
  run(context, line) {
    const { repository } = context;
    const { options } = line;
    const { revisions, paths } = readRevisionOperands(repository, line, context.warn);
    if (options.mergeBase && (revisions.length === 0 || revisions.length > 2)) {
      throw new UsageError('--merge-base takes one or two commits.');
    }
    const pathspec = parsePathspec(paths, repository.prefix, repository);
    if (revisions.length < 2) {
      const [base] = options.mergeBase
        ? sinceMergeBase(context, expandRange(repository, `${revisions[0].id}...HEAD`))
        : revisions;
      const tree = base && repository.objects.peelTo(base.id, 'tree');
      return writeWorkingDiff(context, options, tree, pathspec);
    }
    if (options.cached) throw new UsageError('--cached takes at most one commit.');
    const writer = new DiffWriter(context, options, {
      isPorcelain: true,
      formats: { patch: true },
    });
    const sides = options.mergeBase
      ? expandRange(repository, `${revisions[0].id}...${revisions[1].id}`)
      : revisions;
    if (
      sides.length === 2 &&
      sides.every(({ id }) => repository.objects.peel(id).type === 'blob')
    ) {
      writeBlobs(context, writer, options.isReversed ? sides.reverse() : sides);
    } else {
      const trees = sides.some(({ role }) => role) ? sinceMergeBase(context, sides) : sides;
      writeTrees(context, writer, trees, pathspec);
    }
    return writer.finish();
  },
});
