import { basename } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import { counter, flag, text, UsageError } from '../../format/options';
import { quotePath } from '../../format/quote';
import { displayWidth } from '../../format/text/display-width';
import { addWorktree, pruneMissingWorktrees, removeWorktree } from '../../operations/worktrees';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { lockWorktree, unlockWorktree } from '../../store/worktree-admin';
import { findWorktree, listWorktrees, type ListedWorktree } from '../../store/worktrees';
import { commitLine, reportNewUpstream } from '../branches/reports';
import { destinationOf, switchingOptions, type SwitchValues } from '../branches/switching';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import type { Context } from '../context';
import { writing } from '../writing';

function named({ repository }: Context, operands: ByteString[]): ListedWorktree {
  expectOperands(operands, 1);
  const typed = toDisplayText(operands[0]);
  const worktree = findWorktree(repository, typed);
  if (worktree) return worktree;
  throw new PlaitError('not-found', `${typed} is not a worktree of this repository.`);
}

/** With nothing named, it is the branch called like the folder, made if need be. */
function destinationFor(
  repository: Repository,
  values: SwitchValues,
  folder: string,
  start?: ByteString,
) {
  if ((start ?? values.create ?? values.forceCreate ?? values.detach) !== undefined) {
    return destinationOf(repository, values, start);
  }
  const name = toByteString(basename(folder));
  const exists = repository.refs.exists(`refs/heads/${name}`);
  return exists
    ? ({ kind: 'branch', name } as const)
    : ({ kind: 'new', name, track: values.track } as const);
}

const add = defineCommand({
  summary: 'Check a branch or commit out in another folder',
  usage: ['[-f] [--detach | (-b | -B) <new-branch>] [--no-checkout] [--lock] <folder> [<commit>]'],
  options: {
    create: text('-b <branch>', 'make the branch first'),
    forceCreate: text('-B <branch>', 'make it, or move it if it exists'),
    detach: switchingOptions.detach,
    track: switchingOptions.track,
    force: flag('-f, --force', 'even if another worktree has the branch'),
    checkout: flag('--[no-]checkout', 'write the files (the default)'),
    lock: flag('--lock', 'lock it'),
    reason: text('--reason <text>', 'for the lock'),
    quiet: switchingOptions.quiet,
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1, 2);
    if (options.reason !== undefined && !options.lock)
      throw new UsageError('--reason needs --lock.');
    const { repository } = context;
    const folder = context.resolvePath(operands[0]);
    const destination = destinationFor(repository, options, folder, operands.at(1));
    return writing(context, `Add worktree ${basename(folder)}`, () => {
      const noCheckout = options.checkout === false;
      const { record, upstream, hookStatus } = addWorktree(repository, {
        ...{ folder, destination, noCheckout, force: options.force, onWarning: context.warn },
        lockReason: options.lock ? (options.reason ?? 'added with --lock') : undefined,
      });
      if (options.quiet) return hookStatus;
      if (destination.kind === 'new') reportNewUpstream(context, destination.name, upstream);
      if (record.head.id && !noCheckout)
        context.stdout.line(`HEAD is now at ${commitLine(repository, record.head.id)}`);
      return hookStatus;
    });
  },
});

function porcelainLines(
  { hash }: Repository,
  worktree: ListedWorktree,
  isQuoted: boolean,
): ByteString[] {
  const { path, isBare, head, lockReason, pruneReason } = worktree;
  const position = [
    `HEAD ${head.id ?? hash.nullId}`,
    head.branch ? `branch ${head.branch}` : 'detached',
  ];
  const reason = lockReason ? ` ${isQuoted ? quotePath(lockReason, true) : lockReason}` : '';
  return [
    `worktree ${toByteString(path)}`,
    ...(isBare ? ['bare'] : position),
    ...(lockReason === null ? [] : [`locked${reason}`]),
    ...(pruneReason === null ? [] : [`prunable ${pruneReason}`]),
    '',
  ];
}

function tableLines(
  repository: Repository,
  worktrees: ListedWorktree[],
  verbose = false,
): ByteString[] {
  const width = Math.max(...worktrees.map(({ path }) => displayWidth(toByteString(path))));
  const abbreviate = abbreviator(repository);
  return worktrees.map(({ path, isBare, head, lockReason, pruneReason }) => {
    const shown = toByteString(path);
    const place = head.branch ? `[${plainRefName(head.branch)}]` : '(detached HEAD)';
    const notes = Object.entries({ locked: lockReason, prunable: pruneReason }).map(
      ([word, reason]) => {
        if (reason === null) return '';
        return verbose && reason ? `\n\t${word}: ${reason}` : ` ${word}`;
      },
    );
    const position = isBare
      ? '(bare)'
      : `${abbreviate(head.id ?? repository.hash.nullId)} ${place}`;
    return `${shown}${' '.repeat(width - displayWidth(shown))}  ${position}${notes.join('')}`;
  });
}

const list = defineCommand({
  summary: 'List the worktrees',
  usage: ['[-v | --porcelain [-z]]'],
  options: {
    porcelain: flag('--porcelain', 'for scripts'),
    nul: flag('-z', 'end lines with NUL'),
    verbose: flag('-v, --verbose', 'say why one is locked or can be pruned'),
  },
  run({ repository, stdout }, { options, operands }) {
    expectOperands(operands, 0);
    if (options.nul && !options.porcelain) throw new UsageError('-z needs --porcelain.');
    const worktrees = listWorktrees(repository).filter(({ path }) => path !== '');
    const lines = options.porcelain
      ? worktrees.flatMap((worktree) => porcelainLines(repository, worktree, !options.nul))
      : tableLines(repository, worktrees, options.verbose);
    for (const line of lines) stdout.write(line + (options.nul ? '\0' : '\n'));
  },
});

const prune = defineCommand({
  summary: 'Forget worktrees whose folders are gone',
  usage: ['[-n] [-v] [--expire <time>]'],
  options: {
    dryRun: flag('-n, --dry-run', 'only say which'),
    verbose: flag('-v, --verbose', 'say which'),
    expire: text('--expire <time>', 'only those unused since then'),
  },
  run(context, { options: { dryRun, verbose, expire }, operands }) {
    expectOperands(operands, 0);
    const { repository } = context;
    const unusedSince =
      expire === undefined ? undefined : parseHumanDate(expire, clockOf(repository.env)).time;
    return writing(context, 'Prune worktrees', () => {
      const stale = pruneMissingWorktrees(repository, { dryRun, unusedSince });
      for (const { id, pruneReason } of dryRun || verbose ? stale : []) {
        context.writeError(toByteString(`Removing worktrees/${id}: ${pruneReason}\n`));
      }
    });
  },
});

export default defineCommandGroup({
  summary: 'Work on several branches at once, each in a folder of its own',
  subcommands: {
    add,
    list,
    prune,
    remove: defineCommand({
      summary: 'Delete a worktree that has no changes',
      usage: ['[-f [-f]] <worktree>'],
      options: { force: counter('-f, --force', 'even with changes; twice, even if locked') },
      run(context, { options: { force = 0 }, operands }) {
        const worktree = named(context, operands);
        return writing(context, `Remove worktree ${basename(worktree.path)}`, () =>
          removeWorktree(context.repository, worktree, {
            force: force > 0,
            evenIfLocked: force > 1,
          }),
        );
      },
    }),
    lock: defineCommand({
      summary: 'Keep a worktree from being pruned or removed',
      usage: ['[--reason <text>] <worktree>'],
      options: { reason: text('--reason <text>', 'say why') },
      run: (context, { options, operands }) =>
        writing(context, 'Lock worktree', () =>
          lockWorktree(context.repository, named(context, operands), options.reason),
        ),
    }),
    unlock: defineCommand({
      summary: 'Let it be again',
      usage: ['<worktree>'],
      options: {},
      run: (context, { operands }) =>
        writing(context, 'Unlock worktree', () => unlockWorktree(named(context, operands))),
    }),
  },
});
