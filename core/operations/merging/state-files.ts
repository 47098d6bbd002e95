import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toBuffer, type ByteString } from '../../format/bytes';
import { beforeScissors, commentedOut } from '../../format/commit-message';
import { replaceFile } from '../../store/lock-file';
import { applySharing, sharingOf } from '../../store/permissions';
import type { Repository } from '../../store/repository';
import { readText } from '../../store/text-files';
import { commentPrefixOf } from '../message';

export function readStateFile({ gitDir }: Repository, name: string): ByteString | null {
  return readText(join(gitDir, name));
}

export function writeStateFile({ gitDir, config }: Repository, name: string, text: ByteString) {
  const [file, sharing] = [join(gitDir, name), sharingOf(config)];
  if (mkdirSync(dirname(file), { recursive: true })) applySharing(dirname(file), sharing);
  replaceFile(file, toBuffer(text), { sharing });
}

/** The comment that closes MERGE_MSG; empty where nothing conflicts. */
export function conflictComment({ config }: Repository, paths: Iterable<ByteString>): ByteString {
  const lines = Array.from(paths, (path) => `\t${path}`);
  if (lines.length === 0) return '';
  return `\n${commentedOut(['Conflicts:', ...lines], commentPrefixOf(config))}`;
}

/** Takes that comment out again. Stripping every comment would lose a line such as "#12 is fixed". */
export function dropConflictComment(repository: Repository): void {
  const text = readStateFile(repository, 'MERGE_MSG');
  if (text === null) return;
  const comment = commentPrefixOf(repository.config);
  const lines = beforeScissors(text, comment).split('\n');
  const start = lines.lastIndexOf(`${comment} Conflicts:`);
  const kept = lines.filter((line, at) => start < 0 || at < start || !line.startsWith(comment));
  writeStateFile(repository, 'MERGE_MSG', kept.join('\n'));
}
