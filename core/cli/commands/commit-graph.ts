import { flag, UsageError } from '../../format/options';
import { resolveRevision } from '../../history/revisions/revision';
import { verifyCommitGraph } from '../../history/table/commit-graph-files';
import { writeCommitGraph } from '../../history/table/commit-graph-writing';
import { idsIn } from '../../store/objects/inventory';
import { withStoredView } from '../../store/packing/stored-view';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import { jobOf, progressOption } from '../packs/upkeep';

const write = defineCommand({
  summary: 'Write the commit-graph, by default of the commits in packs',
  usage: ['[--reachable | --stdin-commits] [--append] [--changed-paths]'],
  options: {
    reachable: flag('--reachable', 'start from all refs'),
    stdinCommits: flag('--stdin-commits', 'start from the commits named in input'),
    append: flag('--append', 'keep the commits of the present graph'),
    changedPaths: flag('--[no-]changed-paths', "add filters that speed up a path's history"),
    progress: progressOption,
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    if (options.reachable && options.stdinCommits) {
      throw new UsageError('--reachable does not go with --stdin-commits.');
    }
    withStoredView(context.repository, {}, (view) => {
      const packed = () => [...view.objects.sources.packs].flatMap((pack) => [...idsIn(pack)]);
      const named = () => [...context.stdin.lines()].map((name) => resolveRevision(view, name));
      const tips = options.reachable ? undefined : options.stdinCommits ? named() : packed();
      writeCommitGraph(view, { ...options, ...jobOf(context, options), tips });
    });
  },
});

const verify = defineCommand({
  summary: 'Compare the commit-graph with the commits',
  usage: [''],
  options: { progress: progressOption },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const faults = withStoredView(context.repository, {}, (view) =>
      verifyCommitGraph(view, jobOf(context, options)),
    );
    for (const fault of faults) context.report('error', fault);
    return faults.length > 0 ? 1 : 0;
  },
});

export default defineCommandGroup({
  summary: 'Write or check the file that speeds up walks of history',
  subcommands: { write, verify },
});
