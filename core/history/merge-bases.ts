import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { independentCommits, mergeBases } from './ancestry';

/** The best ancestors that all of the commits share. */
export function octopusBases(repository: Repository, [first, ...others]: ObjectId[]): ObjectId[] {
  const bases = others.reduce(
    (found, commit) => found.flatMap((base) => mergeBases(repository, commit, [base])),
    [first],
  );
  return independentCommits(repository, bases);
}

/** Where `commit` left `ref`, counting every value in that ref's log, in case it was rewritten. */
export function forkPoint(
  repository: Repository,
  ref: ByteString,
  commit: ObjectId,
): ObjectId | null {
  const { refs, objects } = repository;
  const logged = refs.reflog(ref).flatMap(({ oldId, newId }) => [oldId, newId]);
  const values = [...new Set([...logged, refs.resolve(ref) ?? []].flat())].filter(
    (id) => objects.info(id)?.type === 'commit',
  );
  const bases = mergeBases(repository, commit, values);
  return bases.length === 1 && values.includes(bases[0]) ? bases[0] : null;
}
