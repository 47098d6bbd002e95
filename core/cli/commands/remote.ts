import { compareBytes, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError, type ErrorCode } from '../../format/errors';
import { choice, flag, list, text, UsageError } from '../../format/options';
import * as editing from '../../operations/remotes/editing';
import { remotesToFetch, staleRefs } from '../../operations/remotes/fetch';
import { plainRefName } from '../../store/refs/ref-names';
import { updateRefs } from '../../store/refs/ref-transaction';
import { listRemotes, remoteFor } from '../../store/remotes';
import { withoutSecret } from '../../transport/address';
import { defineCommand, defineCommandGroup, expectOperands, type Command } from '../command';
import type { Context } from '../context';
import { fetchEach } from '../remotes/fetch-run';
import { askRemote, printRemote } from '../remotes/remote-show';
import { writing } from '../writing';

const errorStatus: Partial<Record<ErrorCode, number>> = { 'not-found': 2, 'already-exists': 3 };

const edit = (context: Context, verb: string, name: ByteString, work: () => void) =>
  writing(context, `${verb} remote ${withoutSecret(toDisplayText(name))}`, work);

const listing = defineCommand({
  summary: 'List the remotes',
  usage: ['[-v]'],
  options: { verbose: flag('-v, --verbose', 'with their URLs') },
  run({ repository: { config }, stdout }, { options, operands }) {
    expectOperands(operands, 0);
    const remotes = listRemotes(config).sort((a, b) => compareBytes(a.name, b.name));
    for (const { name, urls, pushUrls } of remotes) {
      const filter = config.get(`remote.${name}.partialCloneFilter`);
      if (!options.verbose) stdout.line(name);
      else stdout.line(`${name}\t${urls[0]} (fetch)${filter ? ` [${filter}]` : ''}`);
      for (const url of options.verbose ? pushUrls : []) stdout.line(`${name}\t${url} (push)`);
    }
  },
});

const add = defineCommand({
  summary: 'Add a remote',
  usage: ['[<options>] <name> <url>'],
  options: {
    fetch: flag('-f, --fetch', 'fetch it at once'),
    branches: list('-t, --track <branch>', 'fetch only this branch'),
    head: text('-m, --master <branch>', 'what <name>/HEAD stands for'),
    tags: flag('--[no-]tags', 'fetch every tag, or none'),
    mirror: choice('--mirror[=<way>]', 'mirror by fetch or by push', ['both', 'fetch', 'push']),
  },
  errorStatus,
  async run(context, { options, operands }) {
    expectOperands(operands, 2);
    const [name, url] = operands;
    await edit(context, 'Add', name, () =>
      editing.addRemote(context.repository, name, url, options),
    );
    if (!options.fetch) return;
    context.stdout.line(`Updating ${name}`);
    return fetchEach(context, [name], { reflogAction: `fetch ${name}` });
  },
});

const rename = defineCommand({
  summary: 'Rename a remote and its remote-tracking branches',
  usage: ['<old> <new>'],
  options: {},
  errorStatus,
  run(context, { operands }) {
    expectOperands(operands, 2);
    const [from, to] = operands;
    return edit(context, 'Rename', from, () => editing.renameRemote(context.repository, from, to));
  },
});

const remove = defineCommand({
  summary: 'Remove a remote and its remote-tracking branches',
  usage: ['<name>'],
  options: {},
  errorStatus,
  run(context, { operands }) {
    expectOperands(operands, 1);
    const [name] = operands;
    return edit(context, 'Remove', name, () => editing.removeRemote(context.repository, name));
  },
});

const getUrl = defineCommand({
  summary: "Print a remote's URL",
  usage: ['[--push] [--all] <name>'],
  options: { push: flag('--push', 'the one for pushing'), all: flag('--all', 'each of them') },
  errorStatus,
  run({ repository, stdout }, { options, operands }) {
    expectOperands(operands, 1);
    const urls = editing.requireRemote(repository, operands[0])[options.push ? 'pushUrls' : 'urls'];
    for (const url of options.all ? urls : [urls[0]]) stdout.line(url);
  },
});

const setUrl = defineCommand({
  summary: "Change a remote's URL",
  usage: ['[--push] <name> <url> [<old-url>]', '(--add | --delete) [--push] <name> <url>'],
  options: {
    push: flag('--push', 'the one for pushing'),
    add: flag('--add', 'add another'),
    delete: flag('--delete', 'delete those that fit this pattern'),
  },
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 2, options.add || options.delete ? 2 : 3);
    const [name, url, matching] = operands;
    return edit(context, 'Edit', name, () =>
      editing.setRemoteUrl(context.repository, name, url, { ...options, matching }),
    );
  },
});

const setBranches = defineCommand({
  summary: 'Choose the branches that are fetched from a remote',
  usage: ['[--add] <name> <branch>...'],
  options: { add: flag('--add', 'besides the present ones') },
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    const [name, ...branches] = operands;
    return edit(context, 'Edit', name, () =>
      editing.setRemoteBranches(context.repository, name, branches, options),
    );
  },
});

function headBranchOf(context: Context, name: ByteString): ByteString {
  const target = askRemote(context, name).get('HEAD')?.target;
  if (target) return plainRefName(target);
  throw new PlaitError('bad-argument', 'The remote does not say what its HEAD is. Name a branch.');
}

const setHead = defineCommand({
  summary: "Choose the branch that a remote's name stands for",
  usage: ['<name> (-a | -d | <branch>)'],
  options: {
    auto: flag('-a, --auto', 'ask the remote'),
    delete: flag('-d, --delete', 'have none'),
  },
  errorStatus: { 'bad-argument': 1 },
  async run(context, { options, operands }) {
    if (options.auto && options.delete) throw new UsageError('Give -a or -d, not both.');
    expectOperands(operands, options.auto || options.delete ? 1 : 2);
    const [name, given = null] = operands;
    const branch = options.auto ? headBranchOf(context, name) : given;
    await edit(context, 'Edit', name, () =>
      editing.setRemoteHead(context.repository, name, branch),
    );
    if (options.auto) context.stdout.line(`${name}/HEAD set to ${branch}`);
  },
});

const prune = defineCommand({
  summary: 'Remove remote-tracking branches whose branches are gone',
  usage: ['[-n] <name>...'],
  options: { dryRun: flag('-n, --dry-run', 'only list them') },
  async run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    const { repository, stdout } = context;
    for (const name of operands) {
      const { fetch, urls } = remoteFor(repository.config, name);
      const stale = staleRefs(repository, fetch, askRemote(context, name));
      const updates = stale.map((ref) => ({ name: ref.name, from: ref.id, to: null }));
      if (!options.dryRun)
        await edit(context, 'Prune', name, () => updateRefs(repository, updates));
      if (stale.length > 0) stdout.line(`Pruning ${name}\nURL: ${withoutSecret(urls[0])}`);
      const mark = options.dryRun ? 'would prune' : 'pruned';
      for (const ref of stale) stdout.line(` * [${mark}] ${plainRefName(ref.name)}`);
    }
  },
});

const update = defineCommand({
  summary: 'Fetch several remotes',
  usage: ['[-p] [<group> | <remote>]...'],
  options: { prune: flag('-p, --prune', 'remove remote-tracking branches that are gone') },
  run(context, { options, operands }) {
    const { config } = context.repository;
    const usual = config.entry('remotes.default') ? ['default'] : 'all';
    const isUsual = operands.every((name) => name === 'default');
    return fetchEach(context, remotesToFetch(config, isUsual ? usual : operands), options);
  },
});

const show = defineCommand({
  summary: 'Describe remotes and their branches',
  usage: ['[-n] <name>...'],
  options: { offline: flag('-n', 'do not ask the remote') },
  run(context, { options, operands }) {
    if (operands.length === 0) return listing.execute(context, [], 'remote');
    for (const name of operands) {
      const table = options.offline ? undefined : askRemote(context, name);
      printRemote(context, remoteFor(context.repository.config, name), table);
    }
    return 0;
  },
});

const group = defineCommandGroup({
  summary: 'List, add, change or remove remotes',
  subcommands: {
    ...{ list: listing, add, rename, remove, rm: remove, show, prune, update },
    'get-url': getUrl,
    'set-url': setUrl,
    'set-branches': setBranches,
    'set-head': setHead,
  },
  fallback: 'list',
});

/** Git also takes `-v` before a subcommand. */
export default {
  summary: group.summary,
  execute: (context, args, name) =>
    group.execute(context, /^(-v|--verbose) \w/.test(args.join(' ')) ? args.slice(1) : args, name),
} satisfies Command;
