import { join } from 'node:path';
import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { largestLfsPointer, namesLfsFilter, parseLfsPointer } from '../../format/lfs-pointer';
import { parsePathspec } from '../../format/patterns/pathspec';
import { isRegularFile } from '../../format/tree';
import { listObjects } from '../../history/objects/list-objects';
import { listFolder } from '../../store/disk/files';
import { readText } from '../../store/disk/text-files';
import { environmentFlag } from '../../store/environment';
import { lfsProgram } from '../../store/lfs';
import { commitBehind } from '../../store/objects/commit-behind';
import { Role } from '../../store/packing/object-list';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import type { HookCall } from '../hooks';
import type { RemoteScope } from './scope';

interface OutgoingHistory {
  wants: ObjectId[];
  haves: ObjectId[];
}

/** Cheap, so that a repository without LFS does not have all its outgoing files looked at. */
function mayUseLfs(view: StoredView, tips: ObjectId[]): boolean {
  const { objects, commonDir } = view;
  if (listFolder(join(commonDir, 'lfs', 'objects')).length > 0) return true;
  const pathspec = parsePathspec([':(glob)**/.gitattributes']);
  const commits = tips.flatMap((id) => commitBehind(view, id) ?? []);
  const trees = [...new Set(commits.map((id) => objects.peelTo(id, 'tree')))];
  return trees.some((tree, nth) =>
    diffTrees(objects, trees[nth - 1] ?? null, tree, { pathspec }).some(
      ({ after: { mode, id } }) =>
        isRegularFile(mode) && objects.has(id) && namesLfsFilter(objects.readBlob(id)),
    ),
  );
}

function holdsPointers({ repository, throwIfCancelled }: RemoteScope, history: OutgoingHistory) {
  return withStoredView(repository, {}, (view) => {
    const { objects, isPartialClone } = view;
    if (!isPartialClone && !mayUseLfs(view, history.wants)) return false;
    const mayBeAbsent = () => isPartialClone;
    const list = listObjects(view, { ...history, mayBeAbsent, throwIfCancelled });
    return list.rowsWith(Role.sent).some((row) => {
      if (list.typeOf(row) !== 'blob') return false;
      const id = list.ids.idOf(row);
      const size = objects.sizeOf(id) ?? Infinity;
      return size <= largestLfsPointer && parseLfsPointer(objects.readBlob(id));
    });
  });
}

function isDoneByHook({ programs }: RemoteScope): boolean {
  const hook = programs.hook('pre-push');
  const script: ByteString = (hook && readText(hook.command)) ?? '';
  return /^git[ -]lfs pre-push "\$@"\s*$/m.test(script);
}

/**
 * Has git-lfs upload what the outgoing pointers stand for, or throws. Git leaves that to a hook,
 * and sends bare pointers where it is absent or passed over. `call` is what that hook is given.
 */
export function uploadLargeFiles(
  scope: RemoteScope,
  history: OutgoingHistory,
  call: Required<Pick<HookCall, 'args' | 'input'>>,
  { verify, dryRun }: { verify?: boolean; dryRun?: boolean },
): void {
  const { repository, programs, onOutput, throwIfCancelled } = scope;
  if (history.wants.length === 0 || !holdsPointers(scope, history)) return;
  if (environmentFlag(repository.env, 'GIT_LFS_SKIP_PUSH')) {
    return scope.onWarning?.(
      'GIT_LFS_SKIP_PUSH is set, so Git LFS files go without their content.',
    );
  }
  const program = lfsProgram(programs);
  if (!program) {
    const message =
      'These commits hold Git LFS files, and git-lfs is not installed, so the remote would get pointers without their content. Nothing was pushed. Install git-lfs, and push again.';
    throw new PlaitError('filter-failed', message, { reason: 'lfs-missing' });
  }
  if (dryRun || (verify !== false && isDoneByHook(scope))) return;
  scope.onProgress?.({ label: 'Uploading large files', done: 0 });
  const args = ['pre-push', ...call.args];
  const { status, stderr } = programs.run(program, { ...call, args, onOutput, throwIfCancelled });
  if (status === 0) return;
  const said = toDisplayText(stderr.toString('latin1')).trim().slice(-1000);
  const message = `git-lfs could not upload the large files, so nothing was pushed. ${said}`;
  throw new PlaitError('filter-failed', message.trim(), { reason: 'lfs-failed' });
}
