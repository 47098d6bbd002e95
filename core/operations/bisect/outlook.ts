import { usualTerms, type Answer, type Terms } from '../../format/bisect-log';
import { toDisplayText } from '../../format/bytes';
import { shortId, type ObjectId } from '../../format/hash';
import { parsePathspec } from '../../format/patterns/pathspec';
import { isAncestor, mergeBases } from '../../history/ancestry';
import { chooseTests } from '../../history/bisect/choice';
import { Suspects } from '../../history/bisect/suspects';
import { ancestryOf } from '../../history/containment';
import type { Repository } from '../../store/repository';
import type { Limits, Marks } from './state';

/** The bad commit is in the history of a good one. */
interface Contradiction {
  kind: 'contradiction';
  /** `undone`: the bad commit is where the good one's branch forked off, so that branch mended it. */
  cause: 'same' | 'reversed' | 'undone';
  bad: ObjectId;
  good: ObjectId;
}

interface Range {
  suspects: Suspects;
  /** Merge bases that could not be tested, behind which the culprit may lie. */
  skippedBases: ObjectId[];
}

/** Where a bisect stands, and what it needs next. */
export type Outlook =
  | { kind: 'waiting' }
  | Contradiction
  | (Range &
      (
        | { kind: 'merge-base'; next: ObjectId }
        | { kind: 'testing'; next: ObjectId; weight: number }
        /** Skips leave `ambiguous` several candidates, and the paths leave `empty` none. */
        | { kind: 'found' | 'ambiguous' | 'empty'; candidates: ObjectId[] }
      ));

type Search = Limits & Marks & { answers: readonly Answer[] };

export function suspectsOf(
  repository: Repository,
  { bad, good, paths, firstParent }: Limits & { bad: ObjectId; good: readonly ObjectId[] },
  throwIfCancelled?: () => void,
): Suspects {
  const tips = [{ id: bad }, ...good.map((id) => ({ id, exclude: true }))];
  const pathspec = parsePathspec(paths, '', repository);
  return new Suspects(repository, tips, { firstParent, pathspec, throwIfCancelled });
}

export function outlookOf(
  repository: Repository,
  search: Search,
  throwIfCancelled?: () => void,
): Outlook {
  const { bad, good, skipped } = search;
  if (bad === null || good.length === 0) return { kind: 'waiting' };
  const everBad = [bad, ...search.answers.filter((it) => it.verdict === 'bad').map(({ id }) => id)];
  const isBehindBad = ancestryOf(repository, everBad);
  if (ancestryOf(repository, good)(bad)) {
    const later = good.find((id) => isAncestor(repository, bad, id)) ?? good[0];
    const isFork = !isBehindBad(later) && everBad.some((id) => !isAncestor(repository, id, later));
    const cause = later === bad ? 'same' : isFork ? 'undone' : 'reversed';
    return { kind: 'contradiction', cause, bad, good: later };
  }
  const bases = doubtfulBases(repository, bad, good, isBehindBad);
  const suspects = suspectsOf(repository, { ...search, bad }, throwIfCancelled);
  const range = { suspects, skippedBases: bases.filter((id) => skipped.includes(id)) };
  const base = bases.find((id) => !skipped.includes(id));
  if (base) return { ...range, kind: 'merge-base', next: base };
  const choice = chooseTests(suspects, { bad, skipped }).at(0);
  if (choice) return { ...range, kind: 'testing', next: choice.id, weight: choice.weight };
  if (suspects.count === 0) return { ...range, kind: 'empty', candidates: [] };
  const candidates = [...new Set([bad, ...suspects.newest()])];
  return { ...range, kind: candidates.length === 1 ? 'found' : 'ambiguous', candidates };
}

/** A good commit on another branch may be good only because that branch has the fix. */
function doubtfulBases(
  repository: Repository,
  bad: ObjectId,
  good: ObjectId[],
  isBehindBad: (id: ObjectId) => boolean,
): ObjectId[] {
  if (good.every(isBehindBad)) return [];
  const isCleared = ancestryOf(repository, good.filter(isBehindBad));
  return mergeBases(repository, bad, good).filter((id) => !isCleared(id));
}

export function explainContradiction(
  { cause, ...ends }: Contradiction,
  terms: Terms | null,
): string {
  const [good, bad] = [(terms ?? usualTerms).good, (terms ?? usualTerms).bad].map(toDisplayText);
  const [older, newer] = [ends.bad, ends.good].map(shortId);
  if (cause === 'same')
    return `${older} is marked both ${good} and ${bad}. Keep one of the answers.`;
  return cause === 'reversed'
    ? `The ${bad} commit, ${older}, is older than the ${good} one, ${newer}, and part of its history. Either the two are swapped or one answer is wrong.`
    : `${older}, where the branches part, is already ${bad}, so it became ${good} again on the way to ${newer}. To find where it first became ${bad}, mark an older commit as ${good} in place of ${newer}.`;
}

export function explainSkippedBase(base: ObjectId): string {
  return `${shortId(base)}, where the branches part, was skipped, so the commit sought may be older than the suspects.`;
}
