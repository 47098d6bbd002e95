import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { readRecodedCommit } from '../../history/commit-encoding';
import { findNewCommits } from '../../history/objects/new-commits';
import { commitTableOf } from '../../history/table/commit-table';
import type { Repository } from '../../store/repository';
import { inNestedRepository } from '../../worktree/nested';
import type { SubmoduleMove } from '../contract/diff';

const mostCommitsNamed = 100;

/** Newest first. Unlike a walk of the range, it costs only as much as the two are apart. */
export function commitsBeyond(repository: Repository, tip: ObjectId, base: ObjectId): ObjectId[] {
  const table = commitTableOf(repository);
  const [wants, haves] = [[table.rowOf(tip)], [table.rowOf(base)]];
  const uncut = new Set<number>();
  const { commits } = findNewCommits(
    table,
    { wants, haves, shallow: uncut, theirShallow: uncut },
    {},
  );
  return commits.map((row) => table.idOf(row));
}

export function describeMove(
  repository: Repository,
  path: ByteString,
  from: ObjectId,
  to: ObjectId,
): SubmoduleMove {
  const read = (nested: Repository): SubmoduleMove => {
    if (![from, to].every((id) => nested.objects.has(id))) return 'unfetched';
    const brief = (id: ObjectId) => {
      const { message, author } = readRecodedCommit(nested.objects, id);
      const [subject, name] = [splitMessage(message).subject, author.name].map(toDisplayText);
      return { id, subject, author: name };
    };
    const list = (ids: ObjectId[]) => ({
      commits: ids.slice(0, mostCommitsNamed).map(brief),
      commitCount: ids.length,
    });
    return {
      added: list(commitsBeyond(nested, to, from)),
      removed: list(commitsBeyond(nested, from, to)),
    };
  };
  return inNestedRepository(repository, path, read) ?? 'absent';
}
