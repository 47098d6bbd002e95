import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { constant, either, flag, text } from '../../format/options';
import { messageOf } from '../../merge/messages';
import { rerereMessages } from '../../operations/rerere/rerere';
import { applyStash } from '../../operations/stash/apply';
import { clearStashes, dropStash, readStash, stashUpdate } from '../../operations/stash/entries';
import { createStash, pushStash } from '../../operations/stash/push';
import { switchTo } from '../../operations/switch';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Worktree } from '../../worktree/worktree';
import { listCommand, namedStash, showCommand, type NamedStash } from '../branches/stash-reading';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree, pathspecOf } from '../working-tree';
import { writing } from '../writing';
import status from './status';

const quiet = flag('-q, --quiet', 'print nothing');
const errorStatus = {
  'not-found': 1,
  'nothing-to-do': 1,
  'bad-pathspec': 1,
  'would-overwrite': 1,
  'unmerged-paths': 1,
  'not-merged': 1,
  'already-exists': 1,
};

function listed(stash: NamedStash) {
  if (stash.entry) return stash.entry;
  throw new PlaitError(
    'not-found',
    `${toDisplayText(stash.label)} is not an entry of the list, such as stash@{0}.`,
  );
}

function drop(context: Context, stash: NamedStash, isQuiet = false): void {
  dropStash(context.repository, listed(stash));
  if (!isQuiet) context.stdout.line(`Dropped ${stash.label} (${stash.id})`);
}

async function apply(
  context: Context,
  worktree: Worktree,
  stash: NamedStash,
  options: { index?: boolean; quiet?: boolean; drops: boolean },
): Promise<number> {
  const { notes, labels, isClean, rerere } = applyStash(worktree, stash.id, {
    ...options,
    untrackedAnyway: true,
  });
  for (const line of rerere ? rerereMessages(rerere) : []) context.writeError(`${line}\n`);
  if (!options.quiet) {
    for (const note of notes) context.stdout.line(messageOf(note, labels).text);
    await status.execute(context, [], 'status');
  }
  if (options.drops && isClean) drop(context, stash, options.quiet);
  else if (options.drops) context.stdout.line('The stash entry is kept in case you need it again.');
  return isClean ? 0 : 1;
}

const push = defineCommand({
  summary: 'Put local changes aside',
  usage: ['[-u | -a] [-k] [-q] [-m <message>] [[--] <path>...]'],
  options: {
    message: text('-m, --message <message>', 'describe it'),
    untracked: either(
      flag('-u, --[no-]include-untracked', 'take untracked files too'),
      constant('-a, --all', 'and ignored ones', 'all'),
    ),
    keepIndex: flag('-k, --[no-]keep-index', 'leave what is staged in place'),
    quiet,
  },
  errorStatus,
  run: (context, { options, operands }) =>
    writing(context, 'Stash changes', ({ worktree }) => {
      const stash = pushStash(worktree, { ...options, pathspec: pathspecOf(context, operands) });
      const news = stash
        ? `Saved working directory and index state ${stash.message}`
        : 'No local changes to save';
      if (!options.quiet) context.stdout.line(news);
    }),
});

const applying = (drops: boolean) =>
  defineCommand({
    summary: drops
      ? 'Apply a stash, and drop it unless it conflicts'
      : 'Apply a stash, and keep it',
    usage: ['[--index] [-q] [<stash>]'],
    options: { index: flag('--[no-]index', 'stage again what was staged'), quiet },
    errorStatus,
    run(context, { options, operands }) {
      const stash = namedStash(context.repository, operands);
      if (drops) listed(stash);
      const { index = context.repository.config.getBoolean('stash.index') } = options;
      return writing(context, drops ? 'Pop stash' : 'Apply stash', ({ worktree }) =>
        apply(context, worktree, stash, { ...options, index, drops }),
      );
    },
  });

const branch = defineCommand({
  summary: 'Pop a stash on a new branch, made where the stash was',
  usage: ['<branch> [<stash>]'],
  options: {},
  errorStatus,
  run(context, { operands }) {
    expectOperands(operands, 1, 2);
    const [name, ...rest] = operands;
    const stash = namedStash(context.repository, rest);
    const start = readStash(context.repository.objects, stash.id).baseCommit;
    return writing(context, `Create branch ${toDisplayText(name)} from a stash`, ({ worktree }) => {
      switchTo(worktree, { kind: 'new', name, start }, { evenInOperation: true });
      return apply(context, worktree, stash, { index: true, drops: stash.entry !== null });
    });
  },
});

export default defineCommandGroup({
  summary: 'Put local changes aside, and bring them back',
  fallback: 'push',
  subcommands: {
    push,
    list: listCommand,
    show: showCommand,
    apply: applying(false),
    pop: applying(true),
    branch,
    drop: defineCommand({
      summary: 'Delete a stash',
      usage: ['[-q] [<stash>]'],
      options: { quiet },
      errorStatus,
      run: (context, { options, operands }) =>
        writing(context, 'Drop stash', () =>
          drop(context, namedStash(context.repository, operands), options.quiet),
        ),
    }),
    clear: defineCommand({
      summary: 'Delete all stashes',
      usage: [''],
      options: {},
      run(context, { operands }) {
        expectOperands(operands, 0);
        return writing(context, 'Drop all stashes', () => clearStashes(context.repository));
      },
    }),
    create: defineCommand({
      summary: 'Print a stash commit of the changes, and change nothing',
      usage: ['[<message>]'],
      options: {},
      errorStatus,
      run(context, { operands }) {
        const stash = inWorktree(context, (worktree) =>
          createStash(worktree, { message: operands.join(' ') }),
        );
        if (stash) context.stdout.line(stash.id);
      },
    }),
    store: defineCommand({
      summary: 'Put a stash commit on the list',
      usage: ['[-m <message>] [-q] <commit>'],
      options: { message: text('-m, --message <message>', 'describe it'), quiet },
      run(context, { options: { message = 'Created via "git stash store".' }, operands }) {
        expectOperands(operands, 1);
        const { id } = namedStash(context.repository, operands);
        return writing(context, 'Store stash', () =>
          updateRef(context.repository, stashUpdate(id, message)),
        );
      },
    }),
  },
});
