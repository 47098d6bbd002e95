import { toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ReflogEntry } from '../../format/refs/reflog';
import { expandRefName, plainRefName, refNameCandidates } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { pushTargetOf, upstreamOf } from '../../store/upstream';

/** Takes display text. */
export type Warn = (message: string) => void;

/** In `@{...}`, a number this large is a time and not a count. */
export const earliestTimestamp = 100_000_000;

export function unknownRevision(text: ByteString, reason: ByteString): PlaitError {
  const message = toDisplayText(`Unknown revision '${text}': ${reason}.`);
  return new PlaitError('unknown-revision', message, { revision: text });
}

/** The branches (by their short names) and commits that checkouts have left, newest first. */
export function previousCheckouts({ refs }: Repository): ByteString[] {
  return refs
    .reflog('HEAD')
    .flatMap(({ message }) => /^checkout: moving from (.*?) to /.exec(message)?.[1] ?? [])
    .reverse();
}

function trackingRef(repository: Repository, text: ByteString, name: ByteString, isPush: boolean) {
  const isCurrent = name === '' || name === 'HEAD';
  const branch = isCurrent ? repository.refs.head().branch : `refs/heads/${name}`;
  if (branch === null) throw unknownRevision(text, 'HEAD is not on a branch');
  if (!isCurrent && !repository.refs.exists(branch)) {
    throw unknownRevision(text, `there is no branch '${name}'`);
  }
  const tracking = (isPush ? pushTargetOf : upstreamOf)(repository, branch);
  if (tracking !== null) return tracking;
  const lack = isPush ? 'no single branch that it pushes to' : 'no upstream';
  throw unknownRevision(text, `'${plainRefName(branch)}' has ${lack}`);
}

/** Replaces `@`, `@{-1}`, `@{upstream}` and `@{push}` with the name that they stand for. */
export function expandBranchShorthand(repository: Repository, text: ByteString): ByteString {
  if (text === '@') return 'HEAD';
  const previous = /^@\{-(\d+)\}$/.exec(text);
  if (previous) {
    const name = previousCheckouts(repository)[Number(previous[1]) - 1];
    if (name === undefined) throw unknownRevision(text, 'there have not been that many checkouts');
    return name;
  }
  const [, start, mark] = /^(@|@\{-\d+\}|[^{]*)@\{(u|upstream|push)\}$/i.exec(text) ?? [];
  if (mark === undefined) return text;
  const name = expandBranchShorthand(repository, start);
  return trackingRef(repository, text, name, mark.toLowerCase() === 'push');
}

/** The refs that `text` can mean, followed through symbolic refs. The first is the one it does. */
export function refsNamedBy(repository: Repository, text: ByteString): ByteString[] {
  const { refs } = repository;
  const names = expandRefName(refs, expandBranchShorthand(repository, text));
  return names.map((name) => refs.follow(name).name);
}

/** The ref whose log `name@{1}` reads. No name means the current branch. */
export function loggedRefNamedBy(repository: Repository, name: ByteString): ByteString | null {
  const { refs } = repository;
  if (name === '') return refs.follow('HEAD').name;
  const candidates = refNameCandidates(expandBranchShorthand(repository, name));
  const existing = candidates.filter((candidate) => refs.exists(candidate));
  const withTargets = existing.flatMap((ref) => [ref, refs.follow(ref).name]);
  return withTargets.find((ref) => refs.hasReflog(ref)) ?? null;
}

function valueBefore(oldest: ReflogEntry | undefined): ObjectId | undefined {
  return oldest && /[^0]/.test(oldest.oldId) ? oldest.oldId : undefined;
}

function valueAtTime(repository: Repository, ref: ByteString, date: ByteString, warn?: Warn) {
  const clock = clockOf(repository.env);
  const { time } = parseHumanDate(date, clock);
  const entries = repository.refs.reflog(ref).reverse();
  const position = entries.findIndex(({ who }) => (who.time ?? 0) <= time);
  if (position === 0) return repository.refs.resolve(ref);
  if (position > 0) return entries[position].newId;
  const oldest = entries.at(-1);
  if (!oldest) return null;
  const since = dateFormatter('rfc', clock)(oldest.who);
  warn?.(`The log of '${toDisplayText(plainRefName(ref))}' only goes back to ${since}.`);
  return valueBefore(oldest) ?? oldest.newId;
}

/** Resolves `name@{selector}`, where the selector is a count or a date. */
export function resolveReflogEntry(
  repository: Repository,
  name: ByteString,
  selector: ByteString,
  warn?: Warn,
): ObjectId {
  const text = `${name}@{${selector}}`;
  const ref = loggedRefNamedBy(repository, name);
  if (ref === null) throw unknownRevision(text, `no ref called '${name}' has a log`);
  if (!/^\d+$/.test(selector) || Number(selector) >= earliestTimestamp) {
    const id = valueAtTime(repository, ref, selector, warn);
    if (id === null) throw unknownRevision(text, 'its log is empty');
    return id;
  }
  const entries = repository.refs.reflog(ref);
  const values = [...entries.map(({ newId }) => newId).reverse(), valueBefore(entries[0])];
  const id = Number(selector) === 0 ? repository.refs.resolve(ref) : values[Number(selector)];
  if (!id) throw unknownRevision(text, `its log has only ${entries.length} entries`);
  return id;
}
