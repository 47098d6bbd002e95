import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag } from '../../format/options';
import { baseName, describePaths } from '../../format/path';
import { moveFiles, type Move } from '../../operations/changes/move';
import { DiskView } from '../../worktree/disk-view';
import { defineCommand, expectOperands } from '../command';
import { typedPath } from '../working-tree';
import { writing } from '../writing';

function movesOf(disk: DiskView, paths: ByteString[]): Move[] {
  const sources = paths.map((path) => path.replace(/\/$/, ''));
  const target = sources.pop() ?? '';
  if (disk.isFolder(target)) {
    return sources.map((from) => ({ from, to: (target && `${target}/`) + baseName(from) }));
  }
  const [from, ...others] = sources;
  if (others.length === 0 && (paths[1] === target || disk.isFolder(from)))
    return [{ from, to: target }];
  throw new PlaitError('not-found', `${describePaths([target])} is not a folder.`);
}

export default defineCommand({
  summary: 'Move or rename tracked files and folders',
  usage: ['[<options>] <source> <destination>', '[<options>] <source>... <folder>'],
  options: {
    force: flag('-f, --force', 'replace a file that is in the way'),
    skipErrors: flag('-k', 'leave out what cannot be moved'),
    dryRun: flag('-n, --dry-run', 'only say what would move'),
    verbose: flag('-v, --verbose', 'say what moves'),
  },
  async run(context, { options, operands }) {
    expectOperands(operands, 2, Infinity);
    const paths = operands.map((operand) => typedPath(context, operand));
    const moves = await writing(context, 'Move files', ({ worktree }) =>
      moveFiles(worktree, movesOf(new DiskView(worktree.root), paths), options),
    );
    if (!options.verbose && !options.dryRun) return;
    for (const { from, to } of moves) context.stdout.line(`Renaming ${from} to ${to}`);
  },
});
