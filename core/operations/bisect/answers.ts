import {
  quoteWords,
  usualTerms,
  wordFor,
  type Answer,
  type Terms,
  type Verdict,
} from '../../format/bisect-log';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { isAncestor } from '../../history/ancestry';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import {
  appendToLog,
  commitLabel,
  marksOf,
  requireBisect,
  writeBisectFile,
  writeMarks,
  writeTerms,
  type BisectSettings,
} from './state';

function comment(repository: Repository, terms: Terms, { verdict, id }: Answer): ByteString {
  return `# ${wordFor(verdict, terms)}: ${commitLabel(repository, id)}`;
}

function logLines(repository: Repository, terms: Terms, answers: readonly Answer[]) {
  return answers.flatMap((answer) => [
    comment(repository, terms, answer),
    `git bisect ${wordFor(answer.verdict, terms)} ${answer.id}`,
  ]);
}

function startArguments({ terms, noCheckout, firstParent, paths }: BisectSettings, ends: Answer[]) {
  const isUsual = !terms || (terms.good === usualTerms.good && terms.bad === usualTerms.bad);
  return [
    ...(isUsual ? [] : [`--term-old=${terms.good}`, `--term-new=${terms.bad}`]),
    ...(noCheckout ? ['--no-checkout'] : []),
    ...(firstParent ? ['--first-parent'] : []),
    ...ends.map(({ id }) => id),
    ...(paths.length > 0 ? ['--', ...paths] : []),
  ];
}

/** How many answers `git bisect start` could have been given: a bad commit, then good ones. */
function endCountOf(answers: readonly Answer[]): number {
  const other = answers.findIndex(({ verdict }, nth) => verdict !== (nth === 0 ? 'bad' : 'good'));
  return other < 0 ? answers.length : other;
}

/** Replaces the marks and the whole log. `typed` are the arguments of `start`, as they were given. */
export function writeAnswers(
  repository: Repository,
  settings: BisectSettings,
  answers: readonly Answer[],
  typed?: ByteString[],
): void {
  const terms = settings.terms ?? usualTerms;
  const ends = answers.slice(0, endCountOf(answers));
  const lines = [
    ...ends.map((answer) => comment(repository, terms, answer)),
    `git bisect start${quoteWords(typed ?? startArguments(settings, ends))}`,
    ...logLines(repository, terms, answers.slice(ends.length)),
  ];
  writeMarks(repository, terms, answers, 'replace');
  writeTerms(repository, answers.length > 0 ? terms : settings.terms);
  writeBisectFile(repository, 'ANCESTORS_OK', null);
  writeBisectFile(repository, 'LOG', `${lines.join('\n')}\n`);
}

/** Adds answers as Git does: a bad commit takes the place of the one before, wherever it lies. */
export function addAnswers(
  repository: Repository,
  terms: Terms | null,
  answers: readonly Answer[],
): void {
  const lines = logLines(repository, terms ?? usualTerms, answers);
  writeMarks(repository, terms ?? usualTerms, answers, 'add');
  writeTerms(repository, terms);
  appendToLog(repository, lines);
  const name = 'BISECT_EXPECTED_REV';
  const expected = repository.refs.resolve(name);
  if (expected !== null && answers.some(({ id }) => id !== expected)) {
    updateRef(repository, { name, to: null, noDeref: true });
  }
}

/**
 * Gives, changes or, with null, removes the answer for each commit, and keeps all other answers.
 * What is already known of an older bad commit is not lost.
 */
export function setAnswers(
  repository: Repository,
  changes: readonly { id: ObjectId; verdict: Verdict | null }[],
): void {
  const state = requireBisect(repository);
  let answers = state.answers;
  for (const { id, verdict } of changes) {
    const formerPlace = answers.findIndex((answer) => answer.id === id);
    answers = answers.filter((answer) => answer.id !== id);
    if (verdict === null) continue;
    let place = formerPlace < 0 ? answers.length : formerPlace;
    if (verdict === 'bad') {
      const { bad } = marksOf(answers);
      const lastBad = answers.map((answer) => answer.verdict).lastIndexOf('bad');
      const isLooser = bad !== null && isAncestor(repository, bad, id);
      place = isLooser ? Math.min(place, lastBad) : Math.max(place, lastBad + 1);
    }
    answers.splice(place, 0, { verdict, id });
  }
  if (state.answers.every((answer, nth) => answers[nth] === answer)) {
    addAnswers(repository, state.terms ?? usualTerms, answers.slice(state.answers.length));
  } else writeAnswers(repository, state, answers);
}
