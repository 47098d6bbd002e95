import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import { announceChange } from '../../store/disk/write-observer';
import type { Repository } from '../../store/repository';

const heading = 'plait-purged 1';
const pathOf = ({ commonDir }: Repository) => join(commonDir, 'plait-purged');

function parse(repository: Repository): ObjectId[] | null {
  const [first, ...ids] = (readText(pathOf(repository)) ?? heading).trimEnd().split('\n');
  return first === heading && ids.every((id) => isObjectId(id, repository.hash)) ? ids : null;
}

/** The objects that filters took out of history, and that have not been seen gone from the disk. */
export function readPurged(repository: Repository): ObjectId[] {
  const ids = parse(repository);
  if (ids) return ids;
  const message = `${pathOf(repository)} is damaged, or from a newer Plait. It only lists what filters took out, so you can delete it.`;
  throw new PlaitError('corrupt-file', message);
}

export function writePurged(repository: Repository, ids: readonly ObjectId[]): void {
  const path = pathOf(repository);
  announceChange(repository, [path]);
  if (ids.length === 0) return rmSync(path, { force: true });
  const text = `${[heading, ...new Set(ids)].join('\n')}\n`;
  replaceFile(path, Buffer.from(text), { sharing: sharingOf(repository.config) });
}

/** Undo takes the additions back with the rest of the step. */
export function recordPurged(repository: Repository, ids: readonly ObjectId[]): void {
  const earlier = parse(repository);
  if (earlier && ids.length > 0) writePurged(repository, [...earlier, ...ids]);
}
