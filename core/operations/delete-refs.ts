import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { editConfig } from '../store/config/config-writer';
import { updateRefs } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import { branchesInUse } from '../store/worktrees';
import { assertBranchIsFree } from './branches';

/** Deletes branches and tags, merged or not: all of them, or none if one is in use or has moved. */
export function deleteRefs(
  repository: Repository,
  refs: readonly { name: ByteString; id: ObjectId }[],
): void {
  const names = new Set(refs.map(({ name }) => name));
  for (const name of branchesInUse(repository))
    if (names.has(name)) assertBranchIsFree(repository, name);
  updateRefs(
    repository,
    refs.map(({ name, id }) => ({ name, from: id, to: null, noDeref: true })),
  );
  const configured = repository.config
    .subsections('branch')
    .filter((name) => names.has(`refs/heads/${name}`));
  if (configured.length === 0) return;
  editConfig(repository, 'local', (config) => {
    for (const name of configured) config.removeSection(`branch.${name}`);
  });
}
