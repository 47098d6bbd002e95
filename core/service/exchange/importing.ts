import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { PlaitError } from '../../format/errors';
import { assertBranchIsFree } from '../../operations/branches';
import { moveWithIndex } from '../../operations/move-head';
import { importStream } from '../../operations/streams/import';
import type { RefMove } from '../../operations/streams/import-session';
import { expandHome } from '../../store/config/config';
import { unlessAbsent } from '../../store/disk/files';
import { updateRefs } from '../../store/refs/ref-transaction';
import { branchesInUse } from '../../store/worktrees';
import { applyCheckout } from '../../worktree/checkout';
import { planSwitch } from '../../worktree/checkout-plans';
import type { importFileCalls } from '../contract/exchange';
import type { Handlers } from '../handler';
import type { Scope } from '../operations/scope';
import { writing } from '../operations/writing';

function* chunksOf(descriptor: number, onRead: (length: number) => void): Generator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(1 << 18);
    const length = readSync(descriptor, chunk);
    if (length === 0) return;
    onRead(length);
    yield chunk.subarray(0, length);
  }
}

/** The files follow the current branch, as in a switch. One that is in use elsewhere is refused. */
function moveWithFiles(scope: Scope, moves: RefMove[]): void {
  const { repository } = scope;
  const { refs, objects } = repository;
  const [current, inUse] = [refs.currentBranch() ?? 'HEAD', new Set(branchesInUse(repository))];
  // A stream may name a branch through HEAD.
  const names = moves.map(({ name }) => refs.follow(name).name);
  for (const name of names.filter((it) => inUse.has(it)))
    assertBranchIsFree(repository, name, ({ isCurrent }) => !isCurrent || name !== current);
  const move = moves.find((_, at) => names[at] === current);
  if (!move || repository.workTree === null) return updateRefs(repository, moves);
  const [from, to] = [move.from, move.to].map((id) => id && objects.peelTo(id, 'tree'));
  const { worktree } = scope;
  moveWithIndex(repository, moves, (index) =>
    applyCheckout(worktree, planSwitch(worktree, index, { from, to })),
  );
}

export const handlers: Handlers<keyof typeof importFileCalls> = {
  'stream.import'({ path: typed, force, ...input }, context) {
    const path = expandHome(typed, context.repository.env) ?? typed;
    const stats = isAbsolute(path) && unlessAbsent(() => statSync(path));
    if (!stats || !stats.isFile())
      throw new PlaitError('not-found', `There is no file ${path}. Give its full path.`);
    return writing(input, context, `Import ${basename(path)}`, (scope) => {
      const descriptor = openSync(path, 'r');
      let read = 0;
      const chunks = chunksOf(descriptor, (length) => {
        scope.throwIfCancelled();
        scope.report({ label: 'Importing', done: (read += length), total: stats.size });
      });
      try {
        const session = importStream(scope.repository, chunks, force ? [['force']] : [], {
          ignoresCheckpoints: true,
          onlyAdds: !force,
          moveRefs: (moves) => moveWithFiles(scope, moves),
        });
        for (const warning of session.warnings) scope.warnings.push(warning);
        return { commitCount: session.objects.counts.commit, refCount: session.moved.size };
      } finally {
        closeSync(descriptor);
      }
    });
  },
};
