import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toBuffer, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { isObjectId, type ObjectId } from '../format/hash';
import { replaceFile } from './disk/lock-file';
import { applySharing, sharingOf } from './disk/permissions';
import { readText } from './disk/text-files';
import type { Repository } from './repository';

/** A file in which an operation keeps its state, such as `MERGE_MSG` or `sequencer/todo`. */
export function readStateFile({ gitDir }: Repository, name: string): ByteString | null {
  return readText(join(gitDir, name));
}

export function writeStateFile({ gitDir, config }: Repository, name: string, text: ByteString) {
  const [file, sharing] = [join(gitDir, name), sharingOf(config)];
  if (mkdirSync(dirname(file), { recursive: true })) applySharing(dirname(file), sharing);
  replaceFile(file, toBuffer(text), { sharing });
}

export function readMergeHeads({ gitDir, hash }: Repository): ObjectId[] | null {
  const text = readText(`${gitDir}/MERGE_HEAD`);
  const heads = text === null ? null : text.split(/\r?\n/).filter((line) => line !== '');
  if (!heads || heads.every((line) => isObjectId(line, hash))) return heads;
  throw new PlaitError('corrupt-file', `${gitDir}/MERGE_HEAD is damaged. Abort the merge.`);
}
