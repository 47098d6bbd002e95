import { toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import type { Repository } from '../../store/repository';
import { parentsOf } from '../ancestry';
import type { ReflogPlace } from '../pretty/lookups';
import type { NamedRevision } from '../revisions/revision-range';
import { earliestTimestamp, loggedRefNamedBy } from '../revisions/revision-refs';
import { commitSelector } from './no-walk';
import type { WalkedCommit, WalkOptions } from './walk';

type LoggedCommit = WalkedCommit & { reflog: ReflogPlace };

/** The commits in a ref's log, newest first. `label` is the ref as the user named it. */
export function loggedCommits(
  repository: Repository,
  ref: ByteString,
  label: ByteString,
  namedBy?: ReflogPlace['namedBy'],
): LoggedCommit[] {
  const entries = [...repository.refs.reflog(ref).reverse().entries()];
  return entries
    .filter(([, { newId }]) => repository.objects.info(newId)?.type === 'commit')
    .map(([position, { newId: id, who, message }]) => ({
      id,
      parents: parentsOf(repository, id),
      side: 'right',
      boundary: false,
      reflog: { label, position, namedBy, who, message },
    }));
}

const timeOf = ({ reflog }: LoggedCommit) => reflog.who.time ?? 0;

/** The log of `main`, or what is left of it from `main@{2}` or `main@{yesterday}`. */
function logOf(repository: Repository, { name: text, exclude }: NamedRevision): LoggedCommit[] {
  if (exclude) {
    const message = `A reflog cannot be walked with '${toDisplayText(text)}' left out. Name refs, not a range.`;
    throw new PlaitError('bad-argument', message);
  }
  const [, name = text, selector] =
    /^(.*)@\{(?!-\d|u\}|upstream\}|push\})([^}]*)\}$/is.exec(text) ?? [];
  const ref = loggedRefNamedBy(repository, name);
  if (ref === null) return [];
  if (selector === undefined) return loggedCommits(repository, ref, name);
  const isCount = /^\d+$/.test(selector) && Number(selector) < earliestTimestamp;
  const log = loggedCommits(repository, ref, name || ref, isCount ? 'position' : 'date');
  if (isCount) return log.filter(({ reflog }) => reflog.position >= Number(selector));
  const { time } = parseHumanDate(selector, clockOf(repository.env));
  const start = log.findIndex((commit) => timeOf(commit) <= time);
  return start < 0 ? [] : log.slice(start);
}

/** `--walk-reflogs`. Several logs are interleaved by time, each keeping its own order. */
export function* walkReflogs(
  repository: Repository,
  revisions: readonly NamedRevision[],
  options: WalkOptions,
): Generator<LoggedCommit> {
  if (options.reverse || options.order || options.ancestryPath || options.boundary) {
    const message = 'A reflog is walked newest first, so leave out the options that order commits.';
    throw new PlaitError('bad-argument', message);
  }
  const { since = -Infinity, until = Infinity } = options;
  let { skip = 0, maxCount = Infinity } = options;
  const isSelected = commitSelector(repository, options);
  const logs = revisions.map((revision) => logOf(repository, revision).reverse());
  while (maxCount > 0) {
    let newest: LoggedCommit[] | undefined;
    for (const log of logs) {
      if (log.length > 0 && (!newest || timeOf(log.at(-1)!) > timeOf(newest.at(-1)!))) newest = log;
    }
    const commit = newest?.pop();
    if (!commit) return;
    if (timeOf(commit) < since || timeOf(commit) > until) continue;
    if (!isSelected(commit) || skip-- > 0) continue;
    maxCount--;
    yield commit;
  }
}
