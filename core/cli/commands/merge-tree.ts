import type { ByteString } from '../../format/bytes';
import { conflictEntries } from '../../format/index-file/index-entry';
import { flag, list, text, UsageError } from '../../format/options';
import { resolveCommit, resolveTree } from '../../history/revisions/revision';
import { mergeCommits, type CommitMergeOptions } from '../../merge/commits';
import { messageOf } from '../../merge/messages';
import { parseStrategyOptions } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import { mapThree } from '../../merge/sides';
import { mergeTrees } from '../../merge/trees';
import { setupForMerge } from '../../operations/merge-setup';
import { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree, pathPrinter } from '../working-tree';

interface Format {
  nul?: boolean;
  nameOnly?: boolean;
  messages?: boolean;
}

function merge(
  repository: Repository,
  [ours, theirs]: ByteString[],
  base: ByteString | undefined,
  options: CommitMergeOptions,
): MergeResult {
  if (base === undefined) {
    const [ourId, theirId] = [ours, theirs].map((name) => resolveCommit(repository, name));
    return mergeCommits(repository, ourId, theirId, { ...options, labels: { ours, theirs } });
  }
  const labels = { base, ours, theirs };
  const trees = mapThree(labels, (name) => resolveTree(repository, name));
  return mergeTrees(repository, trees, { ...options, labels });
}

function writeResult(context: Context, result: MergeResult, format: Format): void {
  const { stdout, repository } = context;
  const end = format.nul ? '\0' : '\n';
  const print = pathPrinter(context, format.nul, repository.prefix);
  stdout.write(result.tree + end);
  for (const [path, stages] of result.conflicts) {
    const name = print(path) + end;
    const entries = conflictEntries(path, stages);
    const lines = entries.map(
      ({ mode, id, stage }) => `${mode.toString(8)} ${id} ${stage}\t${name}`,
    );
    stdout.write(format.nameOnly ? name : lines.join(''));
  }
  if (!(format.messages ?? !result.isClean)) return;
  stdout.write(end);
  for (const note of result.notes) {
    const { paths, type, text } = messageOf(note, result.labels);
    stdout.write(
      format.nul ? `${[paths.length, ...paths, type, text].join('\0')}\n\0` : `${text}\n`,
    );
  }
}

export default defineCommand({
  summary: 'Merge two commits without touching the index or the working tree',
  usage: ['[--write-tree] [<options>] <branch1> <branch2>'],
  options: {
    writeTree: flag('--write-tree', 'do a real merge; the only mode there is'),
    messages: flag('--[no-]messages', 'say what happened; by default only after conflicts'),
    nul: flag('-z', 'end paths with NUL, and do not quote them'),
    nameOnly: flag('--name-only', 'list conflicted paths without their stages'),
    allowUnrelatedHistories: flag('--[no-]allow-unrelated-histories', 'merge without a base'),
    base: text('--merge-base <tree-ish>', 'use this base; the branches may then be trees'),
    strategy: list('-X, --strategy-option <option>', 'such as ours, patience or no-renames'),
  },
  run(context, { options, operands }) {
    if (operands.length === 3 && !options.writeTree) {
      const message = 'The old three-tree form is not supported. Name the base with --merge-base.';
      throw new UsageError(message, 'unsupported-option');
    }
    expectOperands(operands, 2);
    const { repository } = context;
    const run = (setup: CommitMergeOptions) =>
      merge(repository, operands, options.base, {
        ...setup,
        ...parseStrategyOptions(options.strategy ?? []),
        allowUnrelatedHistories: options.allowUnrelatedHistories,
      });
    const result =
      repository.workTree === null
        ? run({ programs: new Programs(repository) })
        : inWorktree(context, (worktree) => run(setupForMerge(worktree)));
    writeResult(context, result, options);
    return result.isClean ? 0 : 1;
  },
});
