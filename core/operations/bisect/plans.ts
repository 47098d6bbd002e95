import {
  parseLogCommands,
  startOptions,
  termsImpliedBy,
  usualTerms,
  verdictOf,
  type Answer,
  type Terms,
} from '../../format/bisect-log';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { resolveTypedPath } from '../../format/patterns/pathspec';
import { isBadRevision, resolveCommit } from '../../history/revisions/revision';
import { tipsOf } from '../../history/revisions/revision-arguments';
import { expandRange } from '../../history/revisions/revision-range';
import { walkCommits } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import type { BisectPlan } from './session';

export function endsAsAnswers(ends: readonly ObjectId[]): Answer[] {
  return ends.map((id, nth) => ({ verdict: nth === 0 ? 'bad' : 'good', id }));
}

/** Reads the arguments of `git bisect start`. With no `--`, paths begin where revisions end. */
export function planFromArguments(
  repository: Repository,
  args: ByteString[],
  prefix: ByteString = '',
): BisectPlan {
  const { options, operands, beforeDashes, afterDashes } = parseCommandLine(startOptions, args);
  const ends: ObjectId[] = [];
  try {
    for (const revision of beforeDashes) ends.push(resolveCommit(repository, revision));
  } catch (error) {
    if (afterDashes || !isBadRevision(error)) throw error;
  }
  const fromTop = (path: ByteString) =>
    path.startsWith(':') ? path : resolveTypedPath(path, prefix, repository.workTree).path || '.';
  const paths = operands.slice(ends.length);
  const isMoved = prefix !== '' && paths.length > 0;
  const { good = usualTerms.good, bad = usualTerms.bad } = options;
  return {
    terms: ends.length > 0 || (options.good ?? options.bad) !== undefined ? { good, bad } : null,
    noCheckout: options.noCheckout ?? false,
    firstParent: options.firstParent ?? false,
    paths: isMoved ? paths.map(fromTop) : paths,
    answers: endsAsAnswers(ends),
    typed: isMoved ? undefined : args,
  };
}

/** Reads a command such as `good v1.0` or `skip v1..v2`, which may be the one to choose the terms. */
export function readAnswers(
  repository: Repository,
  chosen: Terms | null,
  word: ByteString,
  revisions: readonly ByteString[],
): { terms: Terms | null; answers: Answer[] } {
  const terms = chosen ?? termsImpliedBy(word) ?? null;
  const { good, bad } = terms ?? usualTerms;
  const verdict = verdictOf(word, { good, bad });
  if (!verdict) {
    const message = `'${word}' is no answer in this bisect. Answer ${good}, ${bad} or skip.`;
    throw new PlaitError('bad-argument', toDisplayText(message));
  }
  if (verdict === 'bad' && revisions.length > 1) {
    throw new PlaitError('bad-argument', `Mark one commit at a time as ${toDisplayText(bad)}.`);
  }
  const ids = revisions.flatMap((revision) => {
    if (verdict !== 'skip' || !revision.includes('..')) return resolveCommit(repository, revision);
    const tips = tipsOf(repository, expandRange(repository, revision));
    return Array.from(walkCommits(repository, tips), ({ id }) => id);
  });
  return { terms, answers: ids.map((id) => ({ verdict, id })) };
}

/** Reads a whole log before anything is changed, so that a faulty one costs nothing. */
export function planFromLog(repository: Repository, log: ByteString): BisectPlan {
  let plan: BisectPlan | undefined;
  for (const { word, args } of parseLogCommands(log)) {
    if (word === 'start') plan = planFromArguments(repository, args);
    if (!plan || word === 'start' || word === 'terms') continue;
    const { terms, answers } = readAnswers(repository, plan.terms, word, args);
    plan = { ...plan, terms, answers: plan.answers.concat(answers) };
  }
  if (plan) return { ...plan, typed: undefined };
  throw new PlaitError(
    'bad-argument',
    "This is not the log of a bisect: it has no 'git bisect start' line.",
  );
}
