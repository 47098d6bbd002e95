import { toDisplayText, type ByteString } from '../../format/bytes';
import { toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isAncestor } from '../../history/ancestry';
import type { StoredView } from '../../store/packing/stored-view';
import { isSharedRefName, isValidRefName } from '../../store/refs/ref-names';
import { listWorktrees, worktreesUsingBranch, type ListedWorktree } from '../../store/worktrees';
import { switchTrees } from '../../worktree/checkout';
import { readStatus } from '../../worktree/status';
import { headTreeOf } from '../../worktree/working-changes';
import { withWorktree } from '../../worktree/worktree';
import type { PushHooks } from './push-hooks';
import type { PushCommand } from './push-request';
import { openServedRepository } from './served-repository';

type Verdict = Generator<Buffer, ByteString | undefined>;

/** The repository's own rules for a push. Each verdict is a refusal, or undefined. */
export class PushRules {
  /** The worktrees whose files are to follow a branch. */
  readonly followers = new Map<PushCommand, ListedWorktree>();

  constructor(
    private readonly view: StoredView,
    private readonly hooks: PushHooks,
  ) {}

  *judge(command: PushCommand): Verdict {
    const { name, to } = command;
    const isWellNamed = /^refs\/.+\/./.test(name) && isValidRefName(name) && isSharedRefName(name);
    if (!isWellNamed) return 'funny refname';
    const { refs } = this.view;
    // A symbolic ref must not be a way around the rules for the branch behind it.
    const actual = refs.exists(name) ? refs.follow(name).name : name;
    const refusal = yield* to === null
      ? this.judgeDeletion(actual)
      : this.judgeUpdate(command, actual);
    if (refusal) return refusal;
    return (yield* this.hooks.runUpdate(command)) ? undefined : 'hook declined';
  }

  /** Brings a worktree's files to a commit, unless that would touch anyone's work. */
  *checkOut({ path, gitDir }: ListedWorktree, commit: ObjectId): Verdict {
    const { hooks, view } = this;
    if (hooks.programs.hook('push-to-checkout')) {
      const call = { args: [commit], env: { GIT_DIR: gitDir, GIT_WORK_TREE: path } };
      return (yield* hooks.run('push-to-checkout', call))
        ? undefined
        : 'push-to-checkout hook declined';
    }
    try {
      const repository = openServedRepository(path, view);
      try {
        return withWorktree(repository, { policy: hooks.programs.policy }, (worktree) => {
          const status = readStatus(worktree, {
            untracked: 'no',
            ignoreSubmodules: 'all',
            renames: false,
          });
          if (status.unstaged.length + status.conflicts.length + status.unjudged.length > 0)
            return 'Working directory has unstaged changes';
          if (status.staged.length > 0) return 'Working directory has staged changes';
          const to = repository.objects.peelTo(commit, 'tree');
          switchTrees(worktree, { from: headTreeOf(repository), to });
          return undefined;
        });
      } finally {
        repository.close();
      }
    } catch (error) {
      yield* hooks.say('error', toFailure(error).message);
      return 'Could not update working tree to new HEAD';
    }
  }

  private *judgeUpdate(command: PushCommand, name: ByteString): Verdict {
    const { view, hooks } = this;
    const { from, to } = command;
    const shown = toDisplayText(name);
    if (!name.startsWith('refs/heads/')) return undefined;
    if (view.objects.info(to!)?.type !== 'commit') return 'a branch can only point to a commit';
    const worktree = this.worktreeUsing(name);
    const setting =
      worktree && !worktree.isBare ? this.setting('receive.denyCurrentBranch') : 'ignore';
    if (setting === 'updateInstead' && worktree?.head.branch === name) {
      this.followers.set(command, worktree);
    } else if (setting === 'warn') {
      yield* hooks.say('warning', `${shown} is checked out here, and its files will not follow.`);
    } else if (setting !== 'ignore') {
      yield* hooks.say(
        'error',
        `${shown} is checked out in the repository that you are pushing to, and its files would no longer match. Push to another branch, or set receive.denyCurrentBranch to updateInstead there.`,
      );
      return 'branch is currently checked out';
    }
    if (from === null || !view.config.getBoolean('receive.denyNonFastForwards')) return undefined;
    if (view.objects.info(from)?.type === 'commit' && isAncestor(view, from, to!)) return undefined;
    yield* hooks.say(
      'error',
      `This would drop commits from ${shown}, which is not allowed here. Pull first.`,
    );
    return 'non-fast-forward';
  }

  private *judgeDeletion(name: ByteString): Verdict {
    const shown = toDisplayText(name);
    if (!name.startsWith('refs/heads/')) return undefined;
    if (this.view.config.getBoolean('receive.denyDeletes')) {
      yield* this.hooks.say('error', `Branches such as ${shown} may not be deleted here.`);
      return 'deletion prohibited';
    }
    const setting = this.worktreeUsing(name) ? this.setting('receive.denyDeleteCurrent') : 'ignore';
    if (setting === 'ignore') return undefined;
    const sentence = `${shown} is the current branch here, and without it a clone checks out no files.`;
    yield* this.hooks.say(setting === 'warn' ? 'warning' : 'error', sentence);
    return setting === 'warn' ? undefined : 'deletion of the current branch prohibited';
  }

  private setting(key: string) {
    const value = this.view.config.getBooleanOr(key, 'refuse', 'warn', 'ignore', 'updateInstead');
    return value === false ? 'ignore' : value === true || value === undefined ? 'refuse' : value;
  }

  /** A bare repository counts for its HEAD, though it has no files. */
  private worktreeUsing(name: ByteString): ListedWorktree | undefined {
    const users = worktreesUsingBranch(this.view, name);
    const isBareHead = this.view.refs.currentBranch() === name;
    return (
      users.find(({ isBare }) => !isBare) ?? (isBareHead ? listWorktrees(this.view)[0] : undefined)
    );
  }
}
