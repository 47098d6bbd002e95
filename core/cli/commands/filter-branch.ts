import { toByteString, toDisplayText } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { flag, text, UsageError } from '../../format/options';
import {
  readRevisionOperands,
  revisionOptions,
  walkOptionsOf,
} from '../../history/revisions/revision-arguments';
import { expandRange } from '../../history/revisions/revision-range';
import { planFilterBranch } from '../../operations/filtering/filter-branch';
import { land } from '../../operations/filtering/landing';
import { tagsFolder } from '../../operations/filtering/ref-moves';
import { folderFrom } from '../../operations/filtering/rules';
import type { PackProgress } from '../../store/packing/job';
import { progressLine } from '../../transport/packs/progress-line';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { writing } from '../writing';

function readRevisions(context: Context, args: string[], subfolder?: string) {
  const { repository } = context;
  const line = parseCommandLine(revisionOptions, args);
  const { revisions, paths, hasRevisions } = readRevisionOperands(repository, line, context.warn);
  const allPaths = subfolder ? [`:(top,literal)${subfolder}`, ...paths] : paths;
  return {
    revisions: hasRevisions ? revisions : expandRange(repository, 'HEAD'),
    limits: walkOptionsOf(repository, line.options, allPaths),
  };
}

function report(context: Context, plan: ReturnType<typeof planFilterBranch>): void {
  const { stdout } = context;
  const movedTags = new Set(plan.tagMoves.map(({ source }) => source.name));
  for (const { name, to } of plan.moves)
    stdout.line(`Ref '${name}' was ${to ? 'rewritten' : 'deleted'}`);
  for (const name of plan.unchanged) context.writeError(`WARNING: Ref '${name}' is unchanged\n`);
  for (const name of plan.annotated.filter((it) => !movedTags.has(it)))
    context.warn(
      `${toDisplayText(name)} stays on its old commit. '--tag-name-filter cat' moves tags.`,
    );
  for (const { source, name, commit } of plan.tagMoves) {
    const [from, to] = [source.name, name].map((it) => it.slice(tagsFolder.length));
    stdout.line(`${from} -> ${to} (${source.commit} -> ${commit ?? 'deleted'})`);
  }
}

export default defineCommand({
  summary: 'Rewrite branches through shell commands',
  usage: ['[<options>] [--] [<rev-list options>...]'],
  options: {
    setup: text('--setup <command>', 'run this once, before the first commit'),
    subdirectory: text('--subdirectory-filter <folder>', 'make this folder the root'),
    env: text('--env-filter <command>', 'change the author and the committer'),
    tree: text('--tree-filter <command>', "change each commit's files"),
    index: text('--index-filter <command>', "change each commit's index"),
    parent: text('--parent-filter <command>', 'change the list of parents'),
    msg: text('--msg-filter <command>', 'change the message'),
    commit: text('--commit-filter <command>', 'make the commit, in place of commit-tree'),
    tagName: text('--tag-name-filter <command>', 'move tags, under the names that this prints'),
    prunesEmpty: flag('--prune-empty', 'drop commits that change nothing'),
    originals: text('--original <namespace>', 'keep the old refs here, not in refs/original'),
    folder: text('-d <folder>', 'the temporary folder, in place of .git-rewrite'),
    force: flag('-f, --force', 'overwrite an earlier backup or temporary folder'),
  },
  stopAtOperand: true,
  errorStatus: {
    ...{ 'filter-failed': 1, 'already-exists': 1, 'would-overwrite': 1, 'not-found': 1 },
    'nothing-to-do': 2,
  },
  async run(context, { options, operands }) {
    const { repository } = context;
    const { subdirectory, prunesEmpty, originals, folder, force, ...filters } = options;
    if (prunesEmpty && filters.commit) {
      throw new UsageError(
        '--prune-empty does not go with --commit-filter. Call git_commit_non_empty_tree there.',
      );
    }
    const subfolder = subdirectory && folderFrom(subdirectory);
    const onProgress = (progress: PackProgress) =>
      context.writeError(toByteString(progressLine(progress)));
    const plan = planFilterBranch(repository, {
      ...{ filters, subfolder, prunesEmpty, originals, force },
      ...readRevisions(context, operands, subfolder),
      folder: folder && context.resolvePath(folder),
      onProgress: context.isErrorTerminal ? onProgress : undefined,
      onOutput: (data, stream) =>
        stream === 'stdout'
          ? context.stdout.write(data)
          : context.writeError(data.toString('latin1')),
    });
    await writing(context, 'Filter history', (scope) =>
      land(repository, scope, plan.updates, plan.change),
    );
    report(context, plan);
  },
});
