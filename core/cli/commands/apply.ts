import { flag, UsageError } from '../../format/options';
import { wasSavedWithCrlf, withoutCrs } from '../../format/patch/saved-patch';
import { quotePath } from '../../format/quote';
import {
  applyPatches,
  applyToIndex,
  planApply,
  planForIndex,
} from '../../operations/patches/apply';
import { selectPatches, sharedPatchOptions } from '../../operations/patches/patch-options';
import { runRerere } from '../../operations/rerere/rerere';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import { withWorktree } from '../../worktree/worktree';
import { defineCommand } from '../command';
import { printRerere } from '../merging/report';
import { readInputs } from '../patches/input';
import { formatChart, formatNumstat, formatSummary } from '../patches/patch-report';
import { usableRepository } from '../place';
import { writing } from '../writing';

export default defineCommand({
  summary: 'Apply a patch to the files or the index, all or nothing',
  usage: ['[<options>] [<patch>...]'],
  options: {
    ...sharedPatchOptions,
    check: flag('--check', 'only see whether it applies'),
    index: flag('--index', 'patch the index too'),
    cached: flag('--cached', 'patch only the index'),
    intentToAdd: flag('-N, --intent-to-add', 'mark new files as to be added'),
    threeWay: flag('-3, --[no-]3way', 'merge, given the files that it was made from'),
    isReversed: flag('-R, --reverse', 'take the patch back'),
    stat: flag('--stat', 'chart the lines changed, in place of applying'),
    numstat: flag('--numstat', 'count them'),
    summary: flag('--summary', 'list new, deleted and moved files, and changed modes'),
    nulTerminated: flag('-z', 'end each count with NUL'),
    applies: flag('--apply', 'apply as well'),
    hasNoContext: flag('--unidiff-zero', 'accept a patch without context'),
    recounts: flag('--recount', 'do not trust the counts of hunks'),
    allowsEmpty: flag('--allow-empty', 'accept input without a patch'),
    binary: flag('--binary, --allow-binary-replacement', 'accepted; binary patches always apply'),
    verbose: flag('-v, --verbose', 'name each file patched'),
    quiet: flag('-q, --quiet', 'give no warnings'),
  },
  errorStatus: { 'patch-failed': 1, 'would-overwrite': 1, 'unmerged-paths': 1 },
  async run(context, { options: values, operands }) {
    const { stdout } = context;
    const { stat, numstat, summary, check, cached, threeWay, index } = values;
    if ((values.strip ?? 0) < 0) throw new UsageError('-p takes a number that is not negative.');
    const saved = readInputs(context, operands).map(({ text }) => text);
    const texts = saved.map((text) => (wasSavedWithCrlf(text) ? withoutCrs(text) : text));
    const options = {
      ...values,
      prefix: usableRepository(context)?.prefix,
      adaptsLineEnds: saved.some(wasSavedWithCrlf),
      target: index || threeWay ? ('both' as const) : ('files' as const),
    };
    const patches = selectPatches(texts, options);
    const applies = values.applies ?? !(stat || numstat || summary || check);
    let status = 0;
    if (applies) {
      const plan = await writing(context, 'Apply a patch', (scope) => {
        if (cached) return applyToIndex(context.repository, patches, options);
        const applied = applyPatches(scope.worktree, patches, options);
        if (applied.conflicts.size > 0) printRerere(context, runRerere(scope.worktree));
        return applied;
      });
      if (plan.warning && !values.quiet) context.warn(plan.warning);
      for (const path of plan.files.keys()) {
        const outcome = plan.conflicts.has(path) ? 'with conflicts' : values.verbose && 'cleanly';
        if (outcome) context.writeError(`Applied patch to ${quotePath(path)} ${outcome}.\n`);
      }
      status = plan.conflicts.size > 0 ? 1 : 0;
    } else if (check && cached) {
      planForIndex(context.repository, patches, options);
    } else if (check) {
      withWorktree(context.repository, {}, (worktree) =>
        assertNoObstacles(planApply(worktree, patches, options).obstacles),
      );
    }
    if (stat) stdout.write(formatChart(patches));
    if (numstat)
      for (const patch of patches) stdout.write(formatNumstat(patch, values.nulTerminated));
    if (summary) for (const patch of patches) stdout.write(formatSummary(patch));
    return status;
  },
});
