import { isSameVersion, type IndexEntry, type StoredFile } from '../format/index-file/index-entry';

type Verdict = 'keep' | 'take' | 'refuse';

/**
 * What a switch does at one path that the old and new trees differ on. Paths that they agree on
 * keep whatever the index and the working tree have.
 *
 *  case  index             verdict
 *  1     in conflict       refuse
 *  2     same as new       keep    the change is already staged; absent from both is case 4
 *  3     same as old       take    the new version, or its absence
 *  4     absent, as new    take    nothing is left to do, but an untracked file there is in the way
 *  5     anything else     refuse  a staged change would be lost
 *
 * Before a `take` touches the working tree, what is there is judged in turn:
 *
 *  case  working tree                              unforced   forced
 *  6     nothing, or the file as staged            go on      go on
 *  7     the tracked file, changed                 refuse     replace
 *  8     an ignored file at, above or under it     replace    replace
 *  9     an untracked file at, above or under it   refuse     replace
 *  10    a staged path above or under it           refuse     unstage and replace
 *  11    a repository where a file must go         refuse     refuse
 *  12    a submodule's folder that is to go        left in place unless it is empty
 */
export function switchVerdict(
  staged: readonly IndexEntry[],
  before: StoredFile | null,
  after: StoredFile | null,
): Verdict {
  const entry = staged.at(0);
  if (entry?.stage) return 'refuse';
  if (entry && !entry.intentToAdd && isSameVersion(entry, after)) return 'keep';
  if (isSameVersion(entry, before)) return 'take';
  return !entry && !after ? 'take' : 'refuse';
}
