import { compareBytes, toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import { flag, list, text, type OptionValues } from '../../format/options';
import { splitSignedTag } from '../../format/signature';
import { parseTag } from '../../format/tag';
import { wildmatch } from '../../format/wildmatch';
import { aheadBehind } from '../../history/ancestry';
import { readRecodedCommit } from '../../history/commit-encoding';
import { relationTo } from '../../history/containment';
import { resolveCommit, resolveRevision } from '../../history/revision';
import { abbreviator } from '../../store/abbreviation';
import { plainRefName, shortenRefName } from '../../store/ref-names';
import type { Ref } from '../../store/ref-store';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import type { Command } from '../command';
import type { Fields } from '../record-format';

const filterOptions = {
  contains: list('--contains <commit>', 'only those that contain it'),
  noContains: list('--no-contains <commit>', 'only those that do not'),
  merged: list('--merged <commit>', 'only those that it contains'),
  noMerged: list('--no-merged <commit>', 'only those that it does not'),
  pointsAt: list('--points-at <object>', 'only those that point at it'),
};

/** How `branch` and `tag` list. */
export const listingOptions = {
  list: flag('-l, --list', 'list those that match the patterns'),
  ...filterOptions,
  sort: list('--sort <key>', 'refname, version:refname, committerdate or creatordate; - reverses'),
  ignoreCase: flag('-i, --ignore-case', 'in patterns and sorting'),
  format: text('--format <format>', 'text with %(fields)'),
};

export type ListingValues = OptionValues<typeof listingOptions>;

export function asksForList(values: ListingValues): boolean {
  return (
    !!values.list || Object.keys(filterOptions).some((key) => values[key as keyof ListingValues])
  );
}

/** As the last argument, `--merged` and its kin mean HEAD. */
export function withImpliedHead(command: Command): Command {
  const isOpen = (args: ByteString[]) => /^--(no-)?(contains|merged)$/.test(args.at(-1) ?? '');
  return {
    summary: command.summary,
    execute: (context, args, name) =>
      command.execute(context, isOpen(args) ? [...args, 'HEAD'] : args, name),
  };
}

export function refFilter(repository: Repository, values: ListingValues, patterns: ByteString[]) {
  const { contains, noContains, merged, noMerged, ignoreCase } = values;
  const pointsAt = values.pointsAt?.map((name) => resolveRevision(repository, name));
  const rules = [contains, noContains, merged, noMerged].flatMap((names, nth) => {
    const commits = names?.map((name) => resolveCommit(repository, name));
    const holds = commits && relationTo(repository, commits, nth < 2 ? 'contains' : 'contained');
    return holds ? { holds, isWanted: nth % 2 === 0 } : [];
  });
  return ({ name, id, peeled = id }: Ref): boolean => {
    const matches = (pattern: ByteString) => wildmatch(pattern, plainRefName(name), { ignoreCase });
    if (patterns.length > 0 && !patterns.some(matches)) return false;
    if (pointsAt && !pointsAt.includes(id) && !pointsAt.includes(peeled)) return false;
    if (rules.length > 0 && repository.objects.info(peeled)?.type !== 'commit') return false;
    return rules.every(({ holds, isWanted }) => holds(peeled) === isWanted);
  };
}

function timeOf({ objects }: Repository, { id }: Ref, key: string): number {
  const type = objects.info(id)?.type;
  if (type === 'tag' && /^(tagger|creator)/.test(key)) return objects.readTag(id).tagger?.time ?? 0;
  if (type !== 'commit' || key === 'taggerdate') return 0;
  return objects.readCommit(id)[key === 'authordate' ? 'author' : 'committer'].time ?? 0;
}

function sortKey(repository: Repository, key: ByteString, ignoreCase = false) {
  const nameOf = ({ name }: Ref) => (ignoreCase ? name.toLowerCase() : name);
  if (key === 'refname') return nameOf;
  if (/^v(ersion)?:refname$/.test(key)) {
    return (ref: Ref) => nameOf(ref).replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  }
  if (/^(author|committer|tagger|creator)date$/.test(key)) {
    return (ref: Ref) => String(timeOf(repository, ref, key)).padStart(20, '0');
  }
  throw new PlaitError(
    'unsupported-option',
    `Sorting by '${toDisplayText(key)}' is not supported.`,
  );
}

/** `refs` come sorted by name. The last key given decides first. */
export function sortRefs(
  repository: Repository,
  refs: Ref[],
  values: ListingValues,
  setting: string,
): Ref[] {
  const keys = ['refname', ...repository.config.getAll(setting), ...(values.sort ?? [])];
  return keys.reduce((sorted, key) => {
    const keyOf = sortKey(repository, key.replace(/^-/, ''), values.ignoreCase);
    return sorted
      .map((ref) => ({ ref, value: keyOf(ref) }))
      .sort((a, b) => compareBytes(a.value, b.value) * (key.startsWith('-') ? -1 : 1))
      .map(({ ref }) => ref);
  }, refs);
}

/** Of a commit or a tag, without any signature. */
export function messageOf({ objects }: Repository, { id }: Ref): ByteString {
  const { type, data } = objects.read(id);
  if (type === 'tag') return parseTag(splitSignedTag(data)?.payload ?? data, id).message;
  return type === 'commit' ? readRecodedCommit(objects, id).message : '';
}

/** The upstream's short name, and `ahead 1, behind 2`, `gone` or nothing. */
export function trackingOf(repository: Repository, { name, id }: Ref) {
  const ref = upstreamOf(repository, name);
  if (ref === null) return null;
  const tip = repository.refs.resolve(ref);
  const counts =
    tip && Object.entries(aheadBehind(repository, id, tip)).filter(([, count]) => count > 0);
  const distance = counts ? counts.map((pair) => pair.join(' ')).join(', ') : 'gone';
  return { name: shortenRefName(repository.refs, ref), distance };
}

export function refFields(repository: Repository): Fields<Ref> {
  const { refs, objects } = repository;
  const abbreviate = abbreviator(repository);
  const subject = (ref: Ref) => splitMessage(messageOf(repository, ref)).subject;
  return {
    refname: ({ name }) => name,
    'refname:short': ({ name }) => shortenRefName(refs, name),
    objectname: ({ id }) => id,
    'objectname:short': ({ id }) => abbreviate(id),
    '*objectname': ({ peeled = '' }) => peeled,
    objecttype: ({ id }) => objects.info(id)?.type ?? '',
    HEAD: ({ name }) => (name === (refs.currentBranch() ?? 'HEAD') ? '*' : ' '),
    subject,
    'contents:subject': subject,
    upstream: ({ name }) => upstreamOf(repository, name) ?? '',
    'upstream:short': (ref) => trackingOf(repository, ref)?.name ?? '',
    'upstream:track': (ref) => trackingOf(repository, ref)?.distance.replace(/.+/, '[$&]') ?? '',
  };
}
