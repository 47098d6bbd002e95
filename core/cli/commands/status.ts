import { PlaitError } from '../../format/errors';
import {
  badOptionValue,
  choice,
  constant,
  either,
  flag,
  option,
  type OptionValues,
} from '../../format/options';
import type { Config } from '../../store/config/config';
import { readStatus, statusRenameOptions, type Status } from '../../worktree/status';
import { submoduleIgnoreLevels } from '../../worktree/submodule-state';
import { defineCommand, exitStatus } from '../command';
import type { Context } from '../context';
import { summarizeBranch } from '../status/branch';
import { longStatusLines } from '../status/long';
import {
  shortBranchRecord,
  shortRecords,
  version2BranchRecords,
  version2Records,
} from '../status/short';
import { inWorktree, pathPrinter, pathspecOf } from '../working-tree';

const options = {
  format: either(
    constant('-s, --short', 'one line for each path', 'short'),
    constant('--long', 'sections and hints (the default)', 'long'),
    option('--porcelain[=<version>]', 'for scripts: v1 or v2', (use) => {
      if (!/^v?[12]$/.test(use.value ?? 'v1')) throw badOptionValue(use, 'v1 or v2');
      return use.value?.endsWith('2') ? ('v2' as const) : ('v1' as const);
    }),
  ),
  branch: flag('-b, --[no-]branch', 'show the branch and its upstream'),
  showStash: flag('--[no-]show-stash', 'show the number of stashes'),
  nul: flag('-z, --null', 'end lines with NULs'),
  untracked: choice('-u, --untracked-files[=<mode>]', 'all, normal or no', ['all', 'normal', 'no']),
  ignored: choice('--ignored[=<mode>]', 'traditional, matching or no', [
    'traditional',
    'matching',
    'no',
  ]),
  ignoreSubmodules: choice(
    '--ignore-submodules[=<when>]',
    'all, dirty, untracked or none',
    submoduleIgnoreLevels,
  ),
  renames: flag('--[no-]renames', 'look for renames'),
};

type Values = OptionValues<typeof options>;

function configuredUntracked(config: Config) {
  const setting = config.getBooleanOr('status.showUntrackedFiles', 'all', 'normal') ?? true;
  return setting === true ? 'normal' : setting || 'no';
}

function formatStatus(context: Context, status: Status, values: Values): string[] {
  const { repository } = context;
  const { config, refs, hash } = repository;
  const { nul = false } = values;
  const format =
    values.format ?? (nul ? 'v1' : config.getBoolean('status.short') ? 'short' : 'long');
  const isRelative = format !== 'v1' && !nul && config.getBoolean('status.relativePaths') !== false;
  const show = pathPrinter(context, nul, isRelative ? repository.prefix : '');
  const showsStash = values.showStash ?? config.getBoolean('status.showStash');
  const stashCount = showsStash ? refs.reflog('refs/stash').length : 0;
  if (format === 'long') {
    const listsUntracked = values.untracked !== 'no';
    return longStatusLines(repository, status, { show, stashCount, listsUntracked });
  }
  const showsBranch =
    values.branch ?? (format === 'short' && !nul && config.getBoolean('status.branch'));
  const branch = showsBranch ? [summarizeBranch(repository)] : [];
  const style = { show, isNulTerminated: nul };
  if (format !== 'v2')
    return branch.map(shortBranchRecord).concat(shortRecords(status, style, format === 'v1'));
  return branch
    .flatMap(version2BranchRecords)
    .concat(
      stashCount > 0 ? `# stash ${stashCount}` : [],
      version2Records(status, style, hash.nullId),
    );
}

export default defineCommand({
  summary: 'Show what is staged, changed and untracked',
  usage: ['[<options>] [--] [<path>...]'],
  options,
  run(context, { options: values, operands }) {
    const { config } = context.repository;
    if (values.nul && values.format === 'long') {
      throw new PlaitError('bad-argument', '-z does not go with --long.');
    }
    const untracked = values.untracked ?? configuredUntracked(config);
    const status = inWorktree(context, (worktree) =>
      readStatus(worktree, {
        pathspec: pathspecOf(context, operands),
        untracked,
        ignored: values.ignored,
        ignoreSubmodules: values.ignoreSubmodules,
        renames: values.renames && (statusRenameOptions(config) || {}),
        sizeDecides: true,
      }),
    );
    for (const record of formatStatus(context, status, { ...values, untracked })) {
      context.stdout.write(record + (values.nul ? '\0' : '\n'));
    }
    // Silence about a file must never pass for "unchanged".
    for (const { reason } of status.unjudged) context.report('error', reason.message);
    return status.unjudged.length > 0 ? exitStatus.fatal : 0;
  },
});
