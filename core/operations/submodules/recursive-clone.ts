import { resolve } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, toFailure } from '../../format/errors';
import { Programs } from '../../store/programs/programs';
import { openRepository } from '../../store/repository';
import { withoutOuterVariables } from '../../worktree/nested';
import { clone, type CloneContext, type CloneRequest, type CloneResult } from '../remotes/clone';
import { FolderClaim } from '../remotes/clone-folder';
import type { SubmoduleFailure, SubmoduleScope } from './scope';
import { updateSubmodules, type UpdateRequest } from './update';

interface RecursiveCloneRequest extends CloneRequest {
  /** Pathspecs; all by default. */
  submodules?: ByteString[];
  shallowSubmodules?: boolean;
  remoteSubmodules?: boolean;
}

type Context = CloneContext & Pick<SubmoduleScope, 'onNews'>;

function updateIn(folder: string, context: Context, request: UpdateRequest): SubmoduleFailure[] {
  const { configOverrides, policy } = context;
  const env = withoutOuterVariables(context.env);
  const repository = openRepository(folder, { env, configOverrides });
  try {
    const scope = { ...context, repository, programs: new Programs(repository, policy) };
    return updateSubmodules(scope, request);
  } catch (error) {
    if (!hasErrorCode(error, 'untrusted', 'bad-config')) throw error;
    const { code, message } = toFailure(error);
    const failure = { code, message: `Not every submodule is checked out. ${message}` };
    return [{ path: '', failure }];
  } finally {
    repository.close();
  }
}

/** A submodule that fails leaves the clone standing. Cancelling removes it all. */
export function cloneRecursively(
  request: RecursiveCloneRequest,
  context: Context,
): CloneResult & { failures: SubmoduleFailure[] } {
  const { submodules = ['.'], config = [], cwd, folder, gitDir, singleBranch } = request;
  const active = submodules.map((pathspec) => `submodule.active=${pathspec}`);
  const claims: FolderClaim[] = [];
  try {
    for (const it of [folder, gitDir]) if (it) claims.unshift(new FolderClaim(resolve(cwd, it)));
    const cloned = clone({ ...request, config: [...config, ...active] }, context);
    const { workTree, head } = cloned;
    if (!workTree || !head || request.checkout === false) return { ...cloned, failures: [] };
    const depth = request.shallowSubmodules ? 1 : undefined;
    const how = { init: true, recursive: true, remote: request.remoteSubmodules };
    return { ...cloned, failures: updateIn(workTree, context, { ...how, depth, singleBranch }) };
  } catch (error) {
    for (const claim of claims) claim.restore();
    throw error;
  } finally {
    for (const claim of claims) claim.release();
  }
}
