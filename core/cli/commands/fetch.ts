import { constant, either, flag, text, UsageError } from '../../format/options';
import { remotesToFetch } from '../../operations/remotes/fetch';
import { defineCommand } from '../command';
import { fetchEach, fetchOne } from '../remotes/fetch-run';
import { expandTagOperands, fetchOptions, reflogActionOf, timeOf } from '../remotes/fetching';
import { fetchRecursionOption } from '../submodules/scope';

export default defineCommand({
  summary: 'Get commits and refs from another repository',
  usage: ['[<options>] [<remote> [<refspec>...]]', '[<options>] (--all | --multiple <remote>...)'],
  options: {
    ...fetchOptions,
    tags: either(fetchOptions.tags, constant('-n', 'same as --no-tags', false)),
    all: flag('--[no-]all', 'from every remote'),
    multiple: flag('-m, --multiple', 'every operand is a remote or a group'),
    pruneTags: flag('-P, --[no-]prune-tags', 'with --prune, remove tags that the remote lacks'),
    append: flag('-a, --append', 'add to FETCH_HEAD'),
    writeFetchHead: flag('--[no-]write-fetch-head', 'list what was fetched in FETCH_HEAD'),
    atomic: flag('--atomic', 'update every ref or none'),
    updateHeadOk: flag('-u, --update-head-ok', 'allow the current branch to move'),
    filter: either(
      text('--filter <filter>', 'leave these objects out, to be fetched when needed'),
      constant('--no-filter', "ignore the remote's filter", false),
    ),
    submodules: fetchRecursionOption,
    porcelain: flag('--porcelain', 'print for a script'),
  },
  run(context, { options, operands }) {
    const { config } = context.repository;
    const since = timeOf(context, options.since);
    const run = { ...options, since, reflogAction: reflogActionOf(context, 'fetch') };
    const [remote, ...rest] = operands;
    if (options.all && remote !== undefined) throw new UsageError('--all takes no remote.');
    if (options.all ?? (remote === undefined && config.getBoolean('fetch.all'))) {
      return fetchEach(context, remotesToFetch(config, 'all'), run);
    }
    if (options.multiple || (rest.length === 0 && config.entry(`remotes.${remote}`))) {
      return fetchEach(context, remotesToFetch(config, operands), run);
    }
    const refspecs = expandTagOperands(rest, (ref) => `${ref}:${ref}`);
    return fetchOne(context, { ...run, remote, refspecs });
  },
});
