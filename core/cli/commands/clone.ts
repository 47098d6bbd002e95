import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import {
  choice,
  constant,
  either,
  flag,
  list,
  option,
  text,
  UsageError,
} from '../../format/options';
import { clone } from '../../operations/remotes/clone';
import { cloneRecursively } from '../../operations/submodules/recursive-clone';
import { Programs, userPlace } from '../../store/programs/programs';
import { refFormats } from '../../store/repository-format';
import { folderNameFor } from '../../transport/address';
import { defineCommand, expectOperands } from '../command';
import { downloadOptions, timeOf } from '../remotes/fetching';
import { transportHooksOf } from '../remotes/scope';
import { newsPrinter, reportFailures } from '../submodules/scope';

export default defineCommand({
  summary: 'Copy a repository into a new folder',
  usage: ['[<options>] <repository> [<folder>]'],
  options: {
    ...downloadOptions,
    uploadPack: text('-u, --upload-pack <command>', 'what to run on the other side'),
    bare: flag('--bare', 'have no working tree'),
    mirror: flag('--mirror', 'be bare, and keep every ref as the remote has it'),
    branch: text('-b, --branch <name>', 'check out this branch or tag'),
    origin: text('-o, --origin <name>', 'what to call the remote'),
    singleBranch: flag('--[no-]single-branch', 'get only one branch, as is usual with a depth'),
    tags: flag('--[no-]tags', 'get tags, now and later'),
    checkout: either(
      constant('-n, --no-checkout', 'write no files', false),
      constant('--checkout', 'write them', true),
    ),
    filter: text('--filter <filter>', 'leave these objects out, to be fetched when needed'),
    references: list('--reference <repository>', 'borrow objects from this one'),
    optionalReferences: list('--reference-if-able <repository>', 'the same, if it is there'),
    dissociate: flag('--dissociate', 'copy what is borrowed'),
    local: flag('-l, --[no-]local', "take a local repository's files rather than a pack"),
    hardlinks: flag('--[no-]hardlinks', 'link those files rather than copy them'),
    shared: flag('-s, --shared', "borrow a local repository's objects"),
    rejectShallow: flag('--[no-]reject-shallow', 'refuse a remote that is shallow'),
    config: list('-c, --config <name>=<value>', 'a setting for the new repository'),
    template: text('--template <folder>', 'copy these files into the repository'),
    gitDir: text('--separate-git-dir <folder>', 'keep the repository there'),
    submodules: option<ByteString[]>(
      '--recurse-submodules, --recursive[=<pathspec>]',
      'also clone its submodules, or these',
      ({ value = '.' }, earlier = []) => [...earlier, value],
    ),
    shallowSubmodules: flag('--[no-]shallow-submodules', 'with only their latest commit'),
    remoteSubmodules: flag('--[no-]remote-submodules', "at the tips of their remotes' branches"),
    refFormat: choice('--ref-format <format>', 'files or reftable', refFormats),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1, 2);
    const { cwd, env, configOverrides } = context;
    const [url] = operands;
    const bare = options.bare ?? options.mirror;
    const name = operands[1] ?? toByteString(folderNameFor(toDisplayText(url), { bare }));
    if (name === '')
      throw new UsageError('No folder name can be made from that address. Give one.');
    const pathOf = (path: ByteString) => path && context.resolvePath(path);
    const request = {
      ...options,
      ...{ url, cwd, folder: pathOf(name), since: timeOf(context, options.since) },
      references: options.references?.map(pathOf),
      optionalReferences: options.optionalReferences?.map(pathOf),
      template: options.template && pathOf(options.template),
      gitDir: options.gitDir && pathOf(options.gitDir),
    };
    const programs = new Programs(userPlace(cwd, env, configOverrides));
    if (!options.quiet) {
      context.writeError(`Cloning into ${bare ? 'bare repository ' : ''}'${name}'...\n`);
    }
    const hooks = {
      ...transportHooksOf(context, programs, options),
      ...{ env, configOverrides },
      onOutput: (data: Buffer) => context.writeError(data.toString('latin1')),
      onNews: newsPrinter(context, options, ''),
    };
    const { isEmpty, head, failures } = options.submodules
      ? cloneRecursively(request, hooks)
      : { ...clone(request, hooks), failures: [] };
    if (isEmpty) context.warn('You have cloned an empty repository.');
    else if (!head && !bare)
      context.warn("The remote's HEAD names no branch, so none is checked out.");
    return reportFailures(context, failures);
  },
});
