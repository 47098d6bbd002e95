import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { pathArgument } from '../model/search-query';

const otherHeads = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'REBASE_HEAD'];

/**
 * Spells out `--merge`: the commits on either side that touch a conflicted file. Files resolved
 * meanwhile still count, so that the graph holds still. Paths that are given take their place.
 */
export function expandMergeOption(repository: Repository, args: ByteString[]): ByteString[] {
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  const [before, given] = [args.slice(0, dashes), args.slice(dashes + 1)];
  if (!before.includes('--merge')) return args;
  const other = otherHeads.map((name) => repository.refs.resolve(name)).find((id) => id !== null);
  if (!other) {
    const message =
      '--merge shows the commits behind conflicts, and no merge, pick, revert or rebase is in progress. Clear the range.';
    throw new PlaitError('not-found', message);
  }
  const index = readIndex(repository);
  const conflicted = new Set([...index.conflicts().keys(), ...index.details.resolveUndo.keys()]);
  const paths = given.length > 0 ? given : [...conflicted].sort().map(pathArgument);
  return [...before.filter((word) => word !== '--merge'), `HEAD...${other}`, '--', ...paths];
}
