import type { ByteString } from '../../format/bytes';
import { constant, either, flag, integer, list, text, UsageError } from '../../format/options';
import { literalPathspec } from '../../format/patterns/pathspec';
import { obtainSubmodule, pathSuggestedBy, recordSubmodule } from '../../operations/submodules/add';
import { deinitSubmodules } from '../../operations/submodules/deinit';
import { declareSetting, initSubmodules, syncSubmodules } from '../../operations/submodules/setup';
import { updateSubmodules } from '../../operations/submodules/update';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import type { Context } from '../context';
import { foreach, quiet, recursive, status, summary } from '../submodules/reading';
import { reportFailures, submoduleScopeOf, trackedPathspec } from '../submodules/scope';
import { typedPath } from '../working-tree';
import { writing } from '../writing';

const errorStatus = { 'bad-pathspec': 1 };
const cloneOptions = {
  quiet,
  progress: flag('--[no-]progress', 'show progress, as is usual on a terminal'),
  depth: integer('--depth <n>', 'get only this many commits'),
  references: list('--reference <repository>', 'borrow objects from this one'),
  dissociate: flag('--dissociate', 'copy what is borrowed'),
};

const folderNamed = (context: Context, typed: ByteString) =>
  typedPath(context, typed).replace(/\/$/, '');
const referencesOf = (context: Context, { references }: { references?: ByteString[] }) =>
  references?.map((it) => context.resolvePath(it));

const add = defineCommand({
  summary: 'Clone a repository into a folder, and stage it as a submodule',
  usage: ['[<options>] <repository> [<path>]'],
  options: {
    ...cloneOptions,
    branch: text('-b, --branch <branch>', 'check it out, and follow it in update --remote'),
    name: text('--name <name>', 'what to call it in the settings; its path by default'),
    force: flag('-f, --force', 'take an ignored path, or a repository left under that name'),
  },
  async run(context, { options, operands }) {
    expectOperands(operands, 1, 2);
    const [url, typed = pathSuggestedBy(url)] = operands;
    const references = referencesOf(context, options);
    const request = { ...options, url, references, path: folderNamed(context, typed) };
    obtainSubmodule(submoduleScopeOf(context, options), request);
    await writing(context, 'Add a submodule', ({ worktree }) => recordSubmodule(worktree, request));
  },
});

const init = defineCommand({
  summary: 'Copy their URLs from .gitmodules to the config',
  usage: ['[<path>...]'],
  options: { quiet },
  errorStatus,
  run: (context, { options, operands }) =>
    writing(context, 'Set up submodules', () =>
      initSubmodules(submoduleScopeOf(context, options), trackedPathspec(context, operands)),
    ),
});

const update = defineCommand({
  summary: 'Bring each submodule to the commit that is recorded for it',
  usage: ['[<options>] [<path>...]'],
  options: {
    ...cloneOptions,
    recursive,
    init: flag('--init', 'set up those that are not yet'),
    remote: flag('--remote', "go to the tip of the remote's branch instead"),
    fetch: constant('-N, --no-fetch', 'use only the commits that are here', false),
    mode: either(
      constant('--checkout', 'detach HEAD at the commit', 'checkout'),
      constant('-m, --merge', 'merge it into the current branch', 'merge'),
      constant('-r, --rebase', 'rebase the current branch onto it', 'rebase'),
    ),
    force: flag('-f, --force', 'discard uncommitted changes'),
    filter: text('--filter <filter>', 'clone without these objects'),
    singleBranch: flag('--[no-]single-branch', 'clone only one branch'),
    recommendShallow: flag('--[no-]recommend-shallow', 'obey shallow in .gitmodules'),
  },
  errorStatus,
  run(context, { options, operands }) {
    const pathspec = trackedPathspec(context, operands);
    const request = { ...options, pathspec, references: referencesOf(context, options) };
    return writing(context, 'Set up submodules', () =>
      reportFailures(context, updateSubmodules(submoduleScopeOf(context, options), request)),
    );
  },
});

const sync = defineCommand({
  summary: 'Take up URLs that have changed in .gitmodules',
  usage: ['[--recursive] [<path>...]'],
  options: { quiet, recursive },
  errorStatus,
  run(context, { options, operands }) {
    const request = { ...options, pathspec: trackedPathspec(context, operands) };
    return writing(context, 'Sync submodule URLs', () =>
      syncSubmodules(submoduleScopeOf(context, options), request),
    );
  },
});

const deinit = defineCommand({
  summary: 'Empty their folders, and forget their settings',
  usage: ['[-f] (--all | <path>...)'],
  options: {
    quiet,
    all: flag('--all', 'every submodule'),
    force: flag('-f, --force', 'even with uncommitted work'),
  },
  errorStatus,
  run(context, { options, operands }) {
    if (!!options.all === operands.length > 0) throw new UsageError('Give paths, or --all.');
    const request = { ...options, pathspec: trackedPathspec(context, operands) };
    return writing(context, 'Empty submodules', () =>
      reportFailures(context, deinitSubmodules(submoduleScopeOf(context, options), request)),
    );
  },
});

const setUrl = defineCommand({
  summary: "Change a submodule's URL in .gitmodules, and sync it",
  usage: ['<path> <url>'],
  options: { quiet },
  run(context, { options, operands }) {
    expectOperands(operands, 2);
    const path = folderNamed(context, operands[0]);
    return writing(context, "Change a submodule's URL", ({ worktree }) => {
      declareSetting(worktree, path, 'url', operands[1]);
      syncSubmodules(submoduleScopeOf(context, options), { pathspec: literalPathspec([path]) });
    });
  },
});

const setBranch = defineCommand({
  summary: 'Choose the branch that update --remote follows',
  usage: ['(-b <branch> | -d) <path>'],
  options: {
    branch: text('-b, --branch <branch>', 'this one'),
    isDefault: flag('-d, --default', "the remote's HEAD"),
  },
  run(context, { options: { branch = null, isDefault = false }, operands }) {
    expectOperands(operands, 1);
    if (isDefault !== (branch === null)) throw new UsageError('Give --branch or --default.');
    return writing(context, "Change a submodule's branch", ({ worktree }) =>
      declareSetting(worktree, folderNamed(context, operands[0]), 'branch', branch),
    );
  },
});

const group = defineCommandGroup({
  summary: 'Add, update and inspect submodules',
  subcommands: {
    ...{ status, add, init, update, sync, deinit, foreach, summary },
    'set-url': setUrl,
    'set-branch': setBranch,
  },
  fallback: 'status',
});

export default {
  ...group,
  // Git also takes --quiet before the subcommand.
  execute(context, args, name) {
    const [first, second, ...rest] = args;
    const isEarly = /^(-q|--quiet)$/.test(first) && /^[a-z]/.test(second ?? '');
    return group.execute(context, isEarly ? [second, first, ...rest] : args, name);
  },
} satisfies typeof group;
