import { toDisplayText, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parseAuthor } from '../../format/mail/mail-info';
import {
  choice,
  constant,
  either,
  flag,
  integer,
  option,
  text,
  UsageError,
} from '../../format/options';
import type { OptionValues } from '../../format/options';
import { mergeBases, parentsOf } from '../../history/ancestry';
import { findEquivalents } from '../../history/cherry';
import { resolveCommit } from '../../history/revisions/revision';
import {
  readRevisionOperands,
  tipsOf,
  walkOptionsOf,
} from '../../history/revisions/revision-arguments';
import { walkCommits } from '../../history/walking/walk';
import {
  configuredExport,
  descriptionUses,
  mailWidth,
  notesRefsOf,
} from '../../operations/patches/export-options';
import {
  usualBoundary,
  usualDiff,
  type ExportOptions,
} from '../../operations/patches/export-options';
import { exportSeries } from '../../operations/patches/export-series';
import { readSavedFile } from '../../operations/patches/mail-files';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import type { Context } from '../context';
import { diffOptions } from '../diff/diff-options';
import { outputOptionsOf, renameOptionsOf } from '../diff/diff-settings';

/** A list that adds to the configured one. Null stands where its `--no-` form cleared both. */
export const clearableList = (name: string, value: string, help: string) =>
  either(
    option<(ByteString | null)[]>(`--${name} <${value}>`, help, (use, all = []) => [
      ...all,
      use.value ?? '',
    ]),
    option<(ByteString | null)[]>(
      `--no-${name}`,
      'none of those given or configured so far',
      () => [null],
    ),
  );

function extended(configured: ByteString[] = [], given: (ByteString | null)[] = []) {
  return [...(given.includes(null) ? [] : configured), ...given.filter((it) => it !== null)];
}

const attachment = (spelling: string, disposition: 'attachment' | 'inline') =>
  option(spelling, `put the patch in a MIME part, as ${disposition}`, ({ value }) => ({
    boundary: value ?? usualBoundary,
    disposition,
  }));

/** What `send-email` takes too. */
export const seriesOptions = {
  maxCount: integer('-<n>, --max-count <n>', 'the newest commits'),
  root: flag('--root', 'take one revision for all of its history'),
  skipsUpstream: flag('--ignore-if-in-upstream', 'leave out changes that upstream has'),
  isNumbered: either(
    constant('-n, --numbered', 'number even a single patch', true),
    constant('-N, --no-numbered', 'number none', false),
  ),
  startNumber: integer('--start-number <n>', 'number from this'),
  subjectPrefix: text('--subject-prefix <prefix>', 'in place of PATCH'),
  rfc: text('--rfc[=<word>]', 'put RFC, or this, before the prefix', 'RFC'),
  reroll: text('-v, --reroll-count <n>', 'mark the series as this version'),
  keepsSubject: flag('-k, --keep-subject', 'add no prefix'),
  signOff: flag('-s, --[no-]signoff', 'add a Signed-off-by line'),
  coverLetter: flag('--[no-]cover-letter', 'start with a cover letter'),
  descriptionUse: choice(
    '--cover-from-description <use>',
    descriptionUses.join(', '),
    descriptionUses,
  ),
  descriptionFile: text('--description-file <file>', "in place of the branch's description"),
  notes: either(
    option<ByteString[]>('--notes[=<ref>]', 'add notes', ({ value = 'true' }, all = []) => [
      ...all,
      value,
    ]),
    option<ByteString[]>('--no-notes', 'add none', () => ['false']),
  ),
  base: either(
    text('--base <commit>', 'say what the series applies to; auto is by the upstream'),
    constant('--no-base', 'do not', ''),
  ),
  signature: either(
    text('--signature <text>', 'end each mail with this'),
    constant('--no-signature', 'or nothing', ''),
  ),
  signatureFile: text('--signature-file <file>', 'or with this file'),
  keepsEmpty: flag('--always', 'write mails for commits that change nothing'),
};

const { formats, renames, renameLimit, copiesHarder, algorithm, fullIndex } = diffOptions;
const { oldPrefix, newPrefix, prefixes, interHunkContext, indentHeuristic, plain } = diffOptions;

export const formatPatchOptions = {
  ...{ renames, renameLimit, copiesHarder, algorithm, fullIndex, text: diffOptions.text },
  ...{ oldPrefix, newPrefix, prefixes, interHunkContext, indentHeuristic, plain },
  ...seriesOptions,
  formats: either(
    formats.filter(({ spelling }) =>
      /^(-U|--binary|--stat|--summary|--numstat|--shortstat)/.test(spelling),
    ),
  ),
  noStat: flag('-p, --no-stat', 'leave the chart of changes out'),
  noBinary: flag('--no-binary', 'leave binary content out'),
  stdout: flag('--stdout', 'print one mailbox'),
  folder: text('-o, --output-directory <folder>', 'where to write'),
  numberedFiles: flag('--numbered-files', 'name the files by number alone'),
  suffix: text('--suffix <suffix>', 'in place of .patch'),
  longestFileName: integer('--filename-max-length <n>', 'the longest name for a file'),
  quiet: flag('-q, --quiet', 'do not print the names'),
  to: clearableList('to', 'address', 'add to To:'),
  cc: clearableList('cc', 'address', 'add to Cc:'),
  headers: clearableList('add-header', 'header', 'add this header'),
  from: either(
    text('--from[=<person>]', 'send as this person, or as you'),
    constant('--no-from', 'as each author', false),
  ),
  forcesInnerFrom: flag('--[no-]force-in-body-from', 'name the author in the body in any case'),
  thread: either(
    choice('--thread[=<style>]', 'thread the mails: shallow or deep', ['shallow', 'deep']),
    constant('--no-thread', 'do not', false),
  ),
  inReplyTo: text('--in-reply-to <id>', 'answer this mail'),
  encodesHeaders: flag('--[no-]encode-email-headers', 'keep headers in ASCII'),
  attachment: either(
    attachment('--attach[=<boundary>]', 'attachment'),
    attachment('--inline[=<boundary>]', 'inline'),
    constant('--no-attach', 'do neither', false),
  ),
  zeroCommit: flag('--zero-commit', 'zeros in place of the commit id'),
};

type Values = OptionValues<typeof formatPatchOptions>;
type Line = Pick<CommandLine<typeof formatPatchOptions>, 'options' | 'sequence' | 'afterDashes'>;

/** One revision alone is where the series starts from, unless a count or `--root` makes it the end. */
function selectSeries({ repository, warn }: Context, line: Line) {
  const { maxCount, root, skipsUpstream } = line.options;
  const { revisions, paths, hasRevisions } = readRevisionOperands(repository, line, warn);
  const tips = tipsOf(repository, revisions);
  const isSince = tips.length === 1 && maxCount === undefined && !root;
  if (isSince) tips[0] = { ...tips[0], exclude: true };
  const endsAtHead = isSince || (!hasRevisions && (maxCount !== undefined || root));
  if (endsAtHead) tips.push({ id: resolveCommit(repository, 'HEAD') });
  const walk = walkOptionsOf(repository, {}, paths);
  const list = (from: typeof tips, most?: number) => {
    const filter = (id: ObjectId) => parentsOf(repository, id).length < 2;
    const options = { ...walk, filter, maxCount: most, reverse: true };
    return Array.from(walkCommits(repository, from, options), ({ id }) => id);
  };
  const ids = list(tips, maxCount);
  const upstream = skipsUpstream
    ? list(tips.map(({ id, exclude }) => ({ id, exclude: !exclude })))
    : [];
  const known = findEquivalents(repository, upstream, skipsUpstream ? ids : []);
  const name = endsAtHead ? 'HEAD' : (revisions.find(({ exclude }) => !exclude)?.name ?? 'HEAD');
  const branch = name === 'HEAD' ? (repository.refs.currentBranch() ?? '') : name;
  return {
    ids: ids.filter((id) => !known.has(id)),
    pathspec: walk.pathspec,
    branch: branch.replace(/^(refs\/)?heads\//, ''),
  };
}

function baseOf(repository: Repository, asked: ByteString | undefined, first: ObjectId) {
  const { config, refs } = repository;
  const setting = config.getBooleanOr('format.useAutoBase', 'whenable');
  const name = asked ?? (setting ? 'auto' : '');
  if (name !== 'auto') return name ? resolveCommit(repository, name) : undefined;
  const upstream = upstreamOf(repository, refs.currentBranch() ?? '');
  const tip = upstream && refs.resolve(upstream);
  const base = tip ? mergeBases(repository, tip, [first]).at(0) : undefined;
  if (base || (asked === undefined && setting === 'whenable')) return base;
  throw new PlaitError(
    'not-found',
    'The branch has no upstream to find a base by. Name one with --base.',
  );
}

function diffOf(repository: Repository, values: Values): ExportOptions['diff'] {
  const { stat, numstat, shortstat, summary } = values.formats ?? {};
  const isChosen = values.noStat ?? stat ?? numstat ?? shortstat ?? summary;
  const formats = { ...(!isChosen && usualDiff), ...values.formats, patch: true };
  if (formats.stat) formats.stat = { ...formats.stat, width: formats.stat.width ?? mailWidth };
  // Unlike `diff`, this goes by no setting that would keep the patch from applying elsewhere.
  const prefixes =
    values.prefixes ?? (repository.config.getBoolean('format.noPrefix') ? 'none' : 'default');
  const output = outputOptionsOf(
    repository,
    { ...values, formats, prefixes },
    { isPorcelain: true },
  );
  return { ...output, binary: !values.noBinary };
}

/** The mails that a command line asks for. */
export function seriesOf(context: Context, line: Line) {
  const { repository } = context;
  const values = line.options;
  const configured = configuredExport(repository);
  const { from, rfc, signatureFile, descriptionFile, thread, attachment } = values;
  if (values.keepsSubject && (values.isNumbered || rfc || values.subjectPrefix !== undefined)) {
    throw new PlaitError('bad-argument', '-k goes with neither a number nor a prefix.');
  }
  const sender = from ? parseAuthor(from) : from === '' && identityOf(repository, 'committer');
  if (from && sender && !sender.email)
    throw new UsageError(`'${toDisplayText(from)}' has no address.`);
  const { ids, pathspec, branch } = selectSeries(context, line);
  const read = (name?: ByteString) => name && readSavedFile(context.resolvePath(name));
  const prefix = values.subjectPrefix ?? configured.subjectPrefix ?? 'PATCH';
  const headers = extended(configured.headers, values.headers);
  const people = (name: 'to' | 'cc') => {
    const label = new RegExp(`^${name}: *`, 'i');
    const added = headers.filter((it) => label.test(it)).map((it) => it.replace(label, ''));
    const known = values.headers?.includes(null) ? [] : (configured[name] ?? []);
    return extended([...known, ...added], values[name]);
  };
  return exportSeries(repository, ids, {
    ...configured,
    ...values,
    subjectPrefix: !rfc
      ? prefix
      : rfc.startsWith('-')
        ? `${prefix} ${rfc.slice(1)}`
        : `${rfc} ${prefix}`,
    description: read(descriptionFile) ?? repository.config.get(`branch.${branch}.description`),
    from: from === undefined ? configured.from : sender || undefined,
    headers: headers.filter((it) => !/^(to|cc):/i.test(it)),
    to: people('to'),
    cc: people('cc'),
    thread: (thread ?? configured.thread) || undefined,
    attachment: (attachment ?? configured.attachment) || undefined,
    notesRefs: notesRefsOf(repository, [
      ...repository.config.getAll('format.notes'),
      ...(values.notes ?? []),
    ]),
    base: ids.length > 0 ? baseOf(repository, values.base, ids[0]) : undefined,
    signature: values.signature ?? read(signatureFile) ?? configured.signature,
    pathspec,
    renames: renameOptionsOf(repository, values, { isPorcelain: true }),
    diff: diffOf(repository, values),
  });
}
