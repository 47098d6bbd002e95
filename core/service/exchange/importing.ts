import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { PlaitError } from '../../format/errors';
import { assertBranchIsFree } from '../../operations/branches';
import { importStream } from '../../operations/streams/import';
import type { RefMove } from '../../operations/streams/import-session';
import { expandHome } from '../../store/config';
import { unlessAbsent } from '../../store/files';
import { branchesInUse } from '../../store/worktrees';
import { switchTrees } from '../../worktree/checkout';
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
function followMoves(scope: Scope, moves: RefMove[]): void {
  const { repository } = scope;
  const [current, inUse] = [repository.refs.currentBranch(), new Set(branchesInUse(repository))];
  for (const { name } of moves) {
    if (inUse.has(name))
      assertBranchIsFree(repository, name, ({ isCurrent }) => !isCurrent || name !== current);
  }
  const move = moves.find(({ name }) => name === current);
  if (!move || repository.workTree === null) return;
  const [from, to] = [move.from, move.to].map((id) => id && repository.objects.peelTo(id, 'tree'));
  switchTrees(scope.worktree, { from, to });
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
          beforeMoves: (moves) => followMoves(scope, moves),
        });
        for (const warning of session.warnings) scope.warnings.push(warning);
        return { commitCount: session.objects.counts.commit, refCount: session.moved.size };
      } finally {
        closeSync(descriptor);
      }
    });
  },
};
