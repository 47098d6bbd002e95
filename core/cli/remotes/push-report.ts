import { toByteString, toDisplayText } from '../../format/bytes';
import type { PushedRef, PushResult, RejectionReason } from '../../operations/remotes/push';
import { explainRejection } from '../../operations/remotes/push-advice';
import { abbreviator, type Abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import type { Context } from '../context';
import type { Reporting } from './scope';

const reasons: Record<RejectionReason, string> = {
  'fetch-first': 'fetch first',
  'non-fast-forward': 'non-fast-forward',
  'stale-lease': 'stale info',
  'remote-updated': 'remote ref updated since checkout',
  'tag-exists': 'already exists',
  'needs-force': 'needs force',
  'no-deletes': 'remote does not support deleting refs',
  atomic: 'atomic push failed',
  remote: '',
  'no-report': 'remote failed to report status',
};

function describe(
  ref: PushedRef,
  short: Abbreviator,
): [flag: string, summary: string, note?: string] {
  const { name, from, to, reason = 'remote', detail = '' } = ref;
  const [before, after] = [from, to].map((id) => id && short(id));
  switch (ref.status) {
    case 'new': {
      const kind = { heads: 'branch', tags: 'tag' }[name.split('/')[1]] ?? 'reference';
      return ['*', `[new ${kind}]`];
    }
    case 'fast-forward':
      return [' ', `${before}..${after}`];
    case 'forced':
      return ['+', `${before}...${after}`, 'forced update'];
    case 'deleted':
      return ['-', '[deleted]'];
    case 'up-to-date':
      return ['=', '[up to date]'];
    case 'rejected':
      if (reason === 'remote') return ['!', '[remote rejected]', toByteString(detail)];
      return ['!', reason === 'no-report' ? '[remote failure]' : '[rejected]', reasons[reason]];
  }
}

/** Gives whether every ref was accepted. */
export function printPush(
  context: Context,
  { url, refs }: PushResult,
  { quiet, verbose, porcelain }: Reporting & { porcelain?: boolean },
  repository = context.repository,
): boolean {
  const { stdout } = context;
  const short = abbreviator(repository);
  const current = refs.filter(({ status }) => status === 'up-to-date');
  const rejected = refs.filter(({ status }) => status === 'rejected');
  const done = refs.filter(({ status }) => status !== 'up-to-date' && status !== 'rejected');
  const isSilent = quiet && rejected.length === 0;
  const shown = isSilent ? [] : [...(verbose || porcelain ? current : []), ...done, ...rejected];
  const say = (line: string) => (porcelain ? stdout.line(line) : context.writeError(`${line}\n`));
  const summaryWidth = 2 * short(repository.hash.nullId).length + 3;
  if (shown.length > 0) say(`To ${url}`);
  for (const ref of shown) {
    const { source, name } = ref;
    const [mark, summary, note] = describe(ref, short);
    const ending = note ? ` (${note})` : '';
    const move = (source ? `${plainRefName(source)} -> ` : '') + plainRefName(name);
    if (porcelain) say(`${mark}\t${source ?? ''}:${name}\t${summary}${ending}`);
    else say(` ${mark} ${summary.padEnd(summaryWidth)} ${move}${ending}`);
  }
  if (porcelain) say('Done');
  else if (!quiet && done.length + rejected.length === 0) say('Everything up-to-date');
  if (rejected.length === 0) return true;
  context.report('error', `failed to push some refs to '${toDisplayText(url)}'`);
  for (const ref of rejected.filter(({ reason }) => reason !== 'atomic').slice(0, 5)) {
    context.report('hint', explainRejection(ref));
  }
  return false;
}
