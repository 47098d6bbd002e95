import { toDisplayText } from '../../format/bytes';
import { badOptionValue, constant, either, option } from '../../format/options';
import { mergeOptions } from '../../operations/merging/options';
import { downloadFetch } from '../../operations/remotes/fetch';
import { applyFetch, type FetchResult } from '../../operations/remotes/fetch-results';
import { finishPull, parsePullMode, preparePull } from '../../operations/remotes/pull';
import { fetchSubmodules } from '../../operations/submodules/fetching';
import { updateSubmodules } from '../../operations/submodules/update';
import { defineCommand } from '../command';
import { printMergeOutcome } from '../merging/outcome';
import { rebaseListener, reportRebase } from '../rebase/report';
import { expandTagOperands, fetchOptions, printFetch } from '../remotes/fetching';
import { reflogActionOf, timeOf } from '../remotes/fetching';
import { signingOption } from '../signing';
import { fetchRecursionOption, reportFailures, submoduleScopeOf } from '../submodules/scope';
import { writing } from '../writing';

const rebaseOption = option('-r, --rebase[=<how>]', 'true, false, merges or interactive', (use) => {
  const mode = parsePullMode(use.value ?? null);
  if (mode === null) throw badOptionValue(use, 'true, false, merges or interactive');
  return mode;
});

export default defineCommand({
  summary: 'Fetch a branch, and merge it or rebase onto it',
  usage: ['[<options>] [<remote> [<refspec>...]]'],
  options: {
    ...mergeOptions,
    ...fetchOptions,
    mode: either(rebaseOption, constant('--no-rebase', 'merge', 'merge')),
    sign: signingOption,
    submodules: fetchRecursionOption,
  },
  errorStatus: { 'would-overwrite': 1, 'hook-failed': 1, 'not-found': 1, 'changed-meanwhile': 1 },
  async run(context, { options, operands: [remote, ...rest] }) {
    const { repository } = context;
    const refspecs = expandTagOperands(rest, (ref) => `${ref}:${ref}`);
    const request = { ...options, remote, refspecs, since: timeOf(context, options.since) };
    preparePull(repository, request);
    const scope = submoduleScopeOf(context, options);
    const download = downloadFetch(scope, request);
    if (options.dryRun)
      return printFetch(context, applyFetch(repository, download, options), options);
    let statusOfSubmodules = 0;
    const onFetched = (result: FetchResult) => {
      printFetch(context, result, options);
      const failures = fetchSubmodules(scope, result, options.submodules);
      statusOfSubmodules = reportFailures(context, failures);
    };
    const choices = { ...options, onFetched, reflogAction: reflogActionOf(context, 'pull') };
    const title = `Pull from ${toDisplayText(download.remote ?? download.url)}`;
    const pulled = await writing(context, title, ({ worktree }) =>
      finishPull(worktree, download, choices, rebaseListener(context)),
    );
    const status =
      pulled.kind === 'rebase'
        ? reportRebase(context, pulled.outcome)
        : printMergeOutcome(context, pulled.outcome);
    const updates = options.submodules ?? repository.config.getBoolean('submodule.recurse');
    if (status || !updates) return status || statusOfSubmodules;
    const mode = pulled.kind === 'rebase' ? 'rebase' : 'checkout';
    return reportFailures(context, updateSubmodules(scope, { recursive: true, mode }));
  },
});
