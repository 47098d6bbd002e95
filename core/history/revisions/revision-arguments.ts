import { lstatSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseCommandLine, type CommandLine } from '../../format/command-line';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { constant, either, flag, integer, option, readInteger, text } from '../../format/options';
import type { OptionSet, OptionValues } from '../../format/options';
import { parsePathspec } from '../../format/patterns/pathspec';
import type { Person } from '../../format/person';
import { pathInside } from '../../store/discovery';
import { nativePath } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import { commitFilter, commitFilterOptions } from '../walking/commit-filter';
import type { WalkOptions, WalkTip } from '../walking/walk';
import { RefSelector, refSelectionOptions, worktreeHeads } from './ref-selection';
import { isBadRevision } from './revision';
import { expandRange, type NamedRevision } from './revision-range';
import type { Warn } from './revision-refs';

const timestamp = (spelling: string, help: string) =>
  option(spelling, help, (use) => `@${readInteger(use)}`);

/** What `rev-list`, `log` and the window share: which commits, and in what order. */
export const revisionOptions = {
  ...refSelectionOptions,
  maxCount: integer('-<n>, -n, --max-count <n>', 'at most this many commits'),
  skip: integer('--skip <n>', 'leave out this many first'),
  since: either(
    text('--since, --after <date>', 'only commits newer than this'),
    timestamp('--max-age <seconds>', 'the same, in seconds since 1970'),
  ),
  until: either(
    text('--until, --before <date>', 'only commits older than this'),
    timestamp('--min-age <seconds>', 'the same, in seconds since 1970'),
  ),
  minParents: either(
    constant('--merges', 'only merges', 2),
    integer('--[no-]min-parents <n>', 'only commits with at least this many parents'),
  ),
  maxParents: either(
    constant('--no-merges', 'no merges', 1),
    integer('--[no-]max-parents <n>', 'only commits with at most this many parents'),
  ),
  ...commitFilterOptions,
  firstParent: flag('--first-parent', 'follow only the first parent of a merge'),
  ancestryPath: flag('--ancestry-path', 'only descendants of the excluded commits'),
  fullHistory: flag('--full-history', 'with paths, follow every side of a merge'),
  boundary: flag('--boundary', 'also the excluded commits at which the range stops'),
  leftRight: flag('--left-right', 'mark the side of A...B that each commit is on'),
  order: either(
    constant('--topo-order', 'children first, keeping lines of history together', 'topo'),
    constant('--date-order', 'children first, then by commit date', 'date'),
    constant('--author-date-order', 'children first, then by author date', 'author-date'),
  ),
  reverse: option<boolean>('--reverse', 'oldest first', (_, isReversed) => !isReversed),
};

export const followOption = flag('--[no-]follow', 'go on through renames of the one path named');

export interface RevisionOperands {
  revisions: NamedRevision[];
  /** As typed, so relative to `repository.prefix`. */
  paths: ByteString[];
  /** Also true where they came to nothing, as `--tags` can. If false, the caller picks a default. */
  hasRevisions: boolean;
}

interface RevisionArguments extends RevisionOperands {
  /** The commits behind `revisions`. Trees and blobs are left out. */
  tips: WalkTip[];
  options: WalkOptions;
  /** The options that `revisionOptions` lacks, as typed. */
  unknownOptions: ByteString[];
}

/** Reads the arguments of gitk or `git rev-list`. */
export function parseRevisionArguments(
  repository: Repository,
  args: readonly ByteString[],
): RevisionArguments {
  const unknownOptions: ByteString[] = [];
  const onUnknownOption = (argument: ByteString) => void unknownOptions.push(argument);
  const line = parseCommandLine({ ...revisionOptions, follow: followOption }, args, {
    onUnknownOption,
  });
  const operands = readRevisionOperands(repository, line);
  const { follow } = line.options;
  const options = { ...walkOptionsOf(repository, line.options, operands.paths), follow };
  return { ...operands, tips: tipsOf(repository, operands.revisions), options, unknownOptions };
}

export function walkOptionsOf(
  repository: Repository,
  values: OptionValues<typeof revisionOptions>,
  paths: ByteString[],
  identify?: (person: Person) => Person,
): WalkOptions {
  const { order, firstParent, ancestryPath, fullHistory, boundary, reverse } = values;
  const timeOf = (date: ByteString | undefined) =>
    date === undefined ? undefined : parseHumanDate(date, clockOf(repository.env)).time;
  const unlessNegative = (limit = -1) => (limit < 0 ? undefined : limit);
  return {
    ...{ order, firstParent, ancestryPath, fullHistory, boundary, reverse },
    maxCount: unlessNegative(values.maxCount),
    skip: values.skip,
    minParents: values.minParents,
    maxParents: unlessNegative(values.maxParents),
    since: timeOf(values.since),
    until: timeOf(values.until),
    pathspec: paths.length > 0 ? parsePathspec(paths, repository.prefix, repository) : undefined,
    filter: commitFilter(repository, values, identify),
  };
}

export function tipsOf({ objects }: Repository, revisions: NamedRevision[]): WalkTip[] {
  return revisions.flatMap(({ id, commit, exclude, role }) => {
    const peeled = commit ? { id: commit, type: 'commit' } : objects.peel(id);
    const side = role === 'base' ? undefined : role;
    return peeled.type === 'commit' ? { id: peeled.id, exclude, side } : [];
  });
}

/** Without `--`, the paths begin at the first operand that is no revision, and must exist. */
export function readRevisionOperands(
  repository: Repository,
  { sequence, afterDashes }: Pick<CommandLine<OptionSet>, 'sequence' | 'afterDashes'>,
  warn?: Warn,
): RevisionOperands {
  const selector = new RefSelector(repository, worktreeHeads);
  const groups: NamedRevision[][] = [];
  const paths: ByteString[] = [];
  for (const item of sequence) {
    if (!('operand' in item)) {
      const selected = selector.take(item);
      if (selected) groups.push(selected);
    } else if (paths.length > 0) {
      paths.push(requirePath(repository, item.operand));
    } else {
      const revisions = readOperand(repository, item.operand, afterDashes !== null, warn);
      if (revisions) groups.push(selector.applyNot(revisions));
      else paths.push(item.operand);
    }
  }
  return { revisions: groups.flat(), paths: afterDashes ?? paths, hasRevisions: groups.length > 0 };
}

/** Null for a path. */
function readOperand(
  repository: Repository,
  operand: ByteString,
  mustBeRevision: boolean,
  warn?: Warn,
): NamedRevision[] | null {
  if (mustBeRevision) return expandRange(repository, operand, { prefer: 'commit', warn });
  if (operand === '..') return null;
  let revisions: NamedRevision[];
  try {
    revisions = expandRange(repository, operand, { prefer: 'commit', warn });
  } catch (error) {
    if (isBadRevision(error) && operand[0] !== '^' && couldBePath(repository, operand)) return null;
    throw error;
  }
  const { workTree, cwd } = repository;
  const isInWorkTree = workTree !== null && pathInside(workTree, cwd) !== null;
  if (!isInWorkTree || !existsOnDisk(repository, operand)) return revisions;
  const message = `'${toDisplayText(operand)}' is both a revision and a file. Put revisions before '--' and paths after it.`;
  throw new PlaitError('ambiguous-revision', message);
}

export function requirePath(repository: Repository, operand: ByteString): ByteString {
  if (couldBePath(repository, operand)) return operand;
  const message = `There is no '${toDisplayText(operand)}' in the working tree. Put revisions first, and '--' before paths that no longer exist.`;
  throw new PlaitError('bad-pathspec', message);
}

export function couldBePath(repository: Repository, operand: ByteString): boolean {
  const isPattern = /^:\(|^:[/!^]$|(?<!\\)[*?[]/.test(operand) && !operand.includes('^{');
  return isPattern || existsOnDisk(repository, operand);
}

function existsOnDisk({ cwd, workTree }: Repository, operand: ByteString): boolean {
  const [, magic, path] = /^(:[/!^])?(.*)$/s.exec(operand) ?? [];
  const folder = isAbsolute(path) ? '' : magic === ':/' ? (workTree ?? cwd) : cwd;
  if (path === '' || path.includes('\0')) return false;
  try {
    const location = folder === '' ? toDisplayText(path) : nativePath(folder, path);
    return lstatSync(location, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    // Revision syntax can be too long for a file name, or invalid as one.
    if (systemErrorCode(error) === undefined) throw error;
    return false;
  }
}
