import { StringDecoder } from 'node:string_decoder';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { readExtras } from '../../operations/bisect/extras';
import { requireBisect } from '../../operations/bisect/state';
import { bringSubmodules } from '../../operations/bisect/submodules';
import { runTest } from '../../operations/bisect/test-command';
import { prepareTestWorktree } from '../../operations/bisect/test-worktrees';
import { inLinkedWorktree } from '../../operations/worktrees';
import type { ParsedInputOf } from '../contract';
import type { CallContext } from '../handler';
import { reading, type Scope } from '../operations/scope';
import { WindowPrompter } from '../remotes/prompter';
import { placeOf } from './summary';

const reportMilliseconds = 100;
/** Of what a test prints between two reports, only this much of the end reaches the window. */
const mostPerReport = 64_000;
const ownRepository = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_INDEX_FILE: undefined,
};

export function prepareLane(
  { repository, policy, throwIfCancelled }: Scope,
  { cacheFolder: parent, ask }: Pick<CallContext<never>, 'cacheFolder' | 'ask'>,
  lane: number,
  commit: ObjectId,
): string {
  const observer = { beforeChange: () => policy.lookAgain() };
  const settings = { policy, observer, throwIfCancelled };
  const path = prepareTestWorktree(repository, { parent, lane, commit }, settings);
  if (readExtras(repository).updatesSubmodules) {
    const hooks = { prompter: new WindowPrompter(ask) };
    inLinkedWorktree(repository, { path }, settings, (it) =>
      bringSubmodules(it, hooks, { force: true }),
    );
  }
  return path;
}

/** A result would be put down to the wrong commit if the user went elsewhere meanwhile. */
function assertUnderTest({ repository }: Scope, commit: ObjectId): void {
  repository.refresh();
  if (requireBisect(repository).current === commit) return;
  throw new PlaitError(
    'changed-meanwhile',
    `${shortId(commit)} is no longer checked out, so its test does not count. Run it again.`,
  );
}

export function testCommit(
  input: ParsedInputOf<'bisect.test'>,
  context: CallContext<{ output: string }>,
): Promise<number | null> {
  const { repository, throwIfCancelled } = context;
  const { commit, timeLimitSeconds } = input;
  return reading(input, context, async (scope) => {
    const isApart = placeOf(repository, requireBisect(repository)) === 'worktree';
    if (!isApart) assertUnderTest(scope, commit);
    const where = isApart
      ? { cwd: prepareLane(scope, context, input.lane, commit), env: ownRepository }
      : {};
    // The line break sends even a single word to the shell, which explains a missing command.
    const command = `${input.command}\n`;
    const launch = scope.programs.launchOf(
      { name: 'bisect', command, isShellCommand: true, isRepositorys: false },
      where,
    );
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    let output = '';
    const report = () => {
      if (output) context.report({ output });
      output = '';
    };
    const timer = setInterval(report, reportMilliseconds);
    try {
      const status = await runTest(launch, {
        timeLimitSeconds,
        throwIfCancelled,
        onOutput: (data, stream) =>
          (output = (output + decoders[stream].write(data)).slice(-mostPerReport)),
      });
      if (!isApart) assertUnderTest(scope, commit);
      return status;
    } finally {
      clearInterval(timer);
      report();
    }
  });
}
