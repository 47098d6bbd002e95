import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { withLock } from './disk/lock-file';
import { sharingOf } from './disk/permissions';
import { readShallowCommits } from './grafts';
import type { Repository } from './repository';

interface BoundaryChange {
  shallow: readonly ObjectId[];
  unshallow?: readonly ObjectId[];
}

/** Changes where history is cut. A repository with no cut left has no `shallow` file. */
export function moveBoundary(repository: Repository, { shallow, unshallow = [] }: BoundaryChange) {
  if (shallow.length + unshallow.length === 0) return;
  const path = join(repository.commonDir, 'shallow');
  withLock(path, { sharing: sharingOf(repository.config) }, (lock) => {
    const commits = new Set([...readShallowCommits(repository), ...shallow]);
    for (const id of unshallow) commits.delete(id);
    if (commits.size === 0) return rmSync(path, { force: true });
    lock.write(toBuffer([...commits].sort().join('\n') + '\n'));
    lock.commit();
  });
  repository.refresh();
}
