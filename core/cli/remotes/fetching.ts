import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { constant, either, flag, integer, list, text, UsageError } from '../../format/options';
import { sourceName } from '../../format/refs/fetch-head';
import type { FetchedRef, FetchResult } from '../../operations/remotes/fetch-results';
import { environmentBytes } from '../../store/environment';
import { abbreviator, type Abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import { withoutSecret } from '../../transport/address';
import type { Context } from '../context';
import { reportingOptions, type Reporting } from './scope';

/** Shared by clone, fetch and pull. */
export const downloadOptions = {
  ...reportingOptions,
  depth: integer('--depth <n>', 'only this many commits from each tip'),
  since: text('--shallow-since <date>', 'only commits after this'),
  exclude: list('--shallow-exclude <ref>', 'no history of this remote branch or tag'),
  uploadPack: text('--upload-pack <command>', 'what to run on the other side'),
};

/** Shared by fetch and pull. */
export const fetchOptions = {
  ...downloadOptions,
  deepen: integer('--deepen <n>', 'this many more commits of a shallow history'),
  unshallow: flag('--unshallow', 'all the history that a shallow clone lacks'),
  updateShallow: flag('--update-shallow', 'accept history that ends where a shallow remote does'),
  tags: either(constant('-t, --tags', 'every tag', true), constant('--no-tags', 'no tag', false)),
  prune: flag('-p, --[no-]prune', 'remove remote-tracking branches that are gone'),
  force: flag('-f, --force', 'update local refs even if they lose commits'),
  refmap: list('--refmap <refspec>', "in place of the remote's own refspecs"),
  dryRun: flag('--dry-run', 'change no ref'),
};

export function timeOf({ env }: Context, date: ByteString | undefined): number | undefined {
  return date === undefined ? undefined : parseHumanDate(date, clockOf(env)).time;
}

/** Spells out `tag <name>` among refspecs. */
export function expandTagOperands(operands: ByteString[], spell: (ref: ByteString) => ByteString) {
  const refspecs: ByteString[] = [];
  for (let at = 0; at < operands.length; at++) {
    if (operands[at] !== 'tag') refspecs.push(operands[at]);
    else if (++at < operands.length) refspecs.push(spell(`refs/tags/${operands[at]}`));
    else throw new UsageError("'tag' must be followed by a tag's name.");
  }
  return refspecs;
}

/** The command as it was typed, but for any password. */
export function reflogActionOf(context: Context, command: string): ByteString {
  const typed = withoutSecret([command, ...context.commandArguments].join(' '));
  return environmentBytes(context.env, 'GIT_REFLOG_ACTION') ?? typed;
}

function describe(
  ref: FetchedRef,
  short: Abbreviator,
): [flag: string, summary: string, note?: string] {
  const { remoteName, from, to, reason, detail = '' } = ref;
  const folder = /^refs\/(heads|tags|remotes)\//.exec(remoteName)?.[1];
  switch (ref.status) {
    case 'new':
      return ['*', `[new ${folder === 'heads' ? 'branch' : folder === 'tags' ? 'tag' : 'ref'}]`];
    case 'fetched':
      return ['*', { tags: 'tag', remotes: 'remote-tracking branch' }[folder ?? ''] ?? 'branch'];
    case 'fast-forward':
      return [' ', `${short(from!)}..${short(to!)}`];
    case 'forced':
      return ['+', `${short(from!)}...${short(to!)}`, 'forced update'];
    case 'tag-update':
      return ['t', '[tag update]'];
    case 'up-to-date':
      return ['=', '[up to date]'];
    case 'pruned':
      return ['-', '[deleted]'];
    case 'rejected':
      if (reason === 'failed') return ['!', '[failed]', toByteString(detail)];
      return ['!', '[rejected]', reason === 'tag-exists' ? 'would clobber existing tag' : reason];
  }
}

/** Gives the exit status. */
export function printFetch(
  context: Context,
  { url, refs }: FetchResult,
  { quiet, verbose, porcelain }: Reporting & { porcelain?: boolean },
  repository = context.repository,
): number {
  const short = abbreviator(repository);
  const isRejected = ({ status }: FetchedRef) => status === 'rejected';
  const shown = refs.filter((ref) =>
    quiet ? isRejected(ref) : verbose || ref.status !== 'up-to-date',
  );
  const nameOf = ({ remoteName }: FetchedRef) => plainRefName(remoteName) || '(none)';
  const width = shown.reduce((most, ref) => Math.max(most, toDisplayText(nameOf(ref)).length), 10);
  const summaryWidth = 2 * short(repository.hash.nullId).length + 3;
  if (shown.length > 0 && !porcelain) context.writeError(`From ${sourceName(url)}\n`);
  for (const ref of shown) {
    const [mark, summary, note] = describe(ref, short);
    const local = ref.localName ?? 'FETCH_HEAD';
    if (porcelain) {
      const ids = [ref.from, ref.to].map((id) => id ?? repository.hash.nullId);
      context.stdout.line(`${mark} ${ids.join(' ')} ${local}`);
    } else {
      const move = `${toByteString(toDisplayText(nameOf(ref)).padEnd(width))} -> ${plainRefName(local)}`;
      context.writeError(
        ` ${mark} ${summary.padEnd(summaryWidth)} ${move}${note ? `  (${note})` : ''}\n`,
      );
    }
  }
  return refs.some(isRejected) ? 1 : 0;
}
