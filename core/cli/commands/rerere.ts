import { diffLines } from '../../diff/lines';
import { writeBareHunks } from '../../diff/output/patch';
import { flag } from '../../format/options';
import { describePaths } from '../../format/path';
import {
  clearRerere,
  forgetResolutions,
  pruneResolutions,
  remainingPaths,
  rerereMessages,
  resolutionsSoFar,
  runRerere,
  watchedPaths,
} from '../../operations/rerere/rerere';
import type { Repository } from '../../store/repository';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree, pathspecOf } from '../working-tree';
import { writing } from '../writing';

const record = defineCommand({
  summary: 'Record new resolutions and replay known ones',
  usage: ['[--[no-]rerere-autoupdate]'],
  options: { autoUpdate: flag('--[no-]rerere-autoupdate', 'stage the files that it resolves') },
  async run(context, { options, operands }) {
    expectOperands(operands, 0);
    const result = await writing(context, 'Reuse recorded resolutions', ({ worktree }) =>
      runRerere(worktree, options),
    );
    for (const message of rerereMessages(result)) context.writeError(`${message}\n`);
    if (result.unreadable.length === 0) return;
    const paths = describePaths(result.unreadable);
    context.report('error', `The conflict markers in ${paths} do not pair up. Correct them.`);
  },
});

const forget = defineCommand({
  summary: 'Forget how the present conflicts at some paths were resolved',
  usage: ['<pathspec>...'],
  options: {},
  async run(context, { operands }) {
    expectOperands(operands, 1, Infinity);
    const { forgotten, unknown } = await writing(context, 'Forget resolutions', ({ worktree }) =>
      forgetResolutions(worktree, pathspecOf(context, operands)),
    );
    for (const path of forgotten) context.writeError(`Forgot resolution for '${path}'\n`);
    if (unknown.length === 0) return;
    context.report('error', `No resolution is remembered for ${describePaths(unknown)}.`);
  },
});

function withoutArguments(summary: string, run: (context: Context) => void | Promise<void>) {
  return defineCommand({
    summary,
    usage: [''],
    options: {},
    run(context, { operands }) {
      expectOperands(operands, 0);
      return run(context);
    },
  });
}

function listing(summary: string, list: (repository: Repository) => string[]) {
  return withoutArguments(summary, ({ repository, stdout }) => {
    for (const path of list(repository)) stdout.line(path);
  });
}

function tidying(summary: string, tidy: (repository: Repository) => void) {
  return withoutArguments(summary, (context) =>
    writing(context, summary, () => tidy(context.repository)),
  );
}

export default defineCommandGroup({
  summary: 'Reuse recorded resolutions of conflicts',
  subcommands: {
    record,
    forget,
    status: listing('List the paths whose resolution will be recorded', watchedPaths),
    remaining: listing('List the conflicts that are not resolved yet', remainingPaths),
    diff: withoutArguments('Show how far each conflict has been resolved', (context) => {
      for (const { path, before, after } of inWorktree(context, resolutionsSoFar)) {
        context.stdout.write(`--- a/${path}\n+++ b/${path}\n`);
        const diff = diffLines(before, after, { indentHeuristic: false });
        writeBareHunks(diff, (bytes) => context.stdout.write(bytes));
      }
    }),
    clear: tidying('Stop recording the present conflicts', clearRerere),
    gc: tidying('Prune old resolutions', pruneResolutions),
  },
  fallback: 'record',
});
