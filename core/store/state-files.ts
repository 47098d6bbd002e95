import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toBuffer, type ByteString } from '../format/bytes';
import { replaceFile } from './lock-file';
import { applySharing, sharingOf } from './permissions';
import type { Repository } from './repository';
import { readText } from './text-files';

/** A file in which an operation keeps its state, such as `MERGE_MSG` or `sequencer/todo`. */
export function readStateFile({ gitDir }: Repository, name: string): ByteString | null {
  return readText(join(gitDir, name));
}

export function writeStateFile({ gitDir, config }: Repository, name: string, text: ByteString) {
  const [file, sharing] = [join(gitDir, name), sharingOf(config)];
  if (mkdirSync(dirname(file), { recursive: true })) applySharing(dirname(file), sharing);
  replaceFile(file, toBuffer(text), { sharing });
}
