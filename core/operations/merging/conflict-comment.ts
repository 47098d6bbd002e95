import type { ByteString } from '../../format/bytes';
import { beforeScissors, commentedOut } from '../../format/commit-message';
import type { Repository } from '../../store/repository';
import { readStateFile, writeStateFile } from '../../store/state-files';
import { commentPrefixOf } from '../message';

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
