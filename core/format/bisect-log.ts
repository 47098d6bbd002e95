import { toDisplayText, trimBytes, type ByteString } from './bytes';
import { PlaitError } from './errors';
import type { ObjectId } from './hash';
import { flag, text } from './options';
import { singleQuoted } from './shell';

/** Whatever the terms, the old state is `good` here and the new one `bad`. */
export type Verdict = 'good' | 'bad' | 'skip';

export interface Terms {
  good: ByteString;
  bad: ByteString;
}

export interface Answer {
  verdict: Verdict;
  id: ObjectId;
}

export const usualTerms: Terms = { good: 'good', bad: 'bad' };
const builtInTerms = [usualTerms, { good: 'old', bad: 'new' }];

/** What may follow `git bisect start`, on a command line or in a log. */
export const startOptions = {
  good: text('--term-old, --term-good <term>', 'the word for the old state'),
  bad: text('--term-new, --term-bad <term>', 'the word for the new state'),
  noCheckout: flag('--no-checkout', 'move BISECT_HEAD and leave the files alone'),
  firstParent: flag('--first-parent', 'follow only the first parent of a merge'),
};

export function wordFor(verdict: Verdict, terms: Terms): ByteString {
  return verdict === 'skip' ? verdict : terms[verdict];
}

export function verdictOf(word: ByteString, terms: Terms): Verdict | undefined {
  return (['good', 'bad', 'skip'] as const).find((verdict) => wordFor(verdict, terms) === word);
}

/** Until terms are chosen, the first answer chooses them. */
export function termsImpliedBy(word: ByteString): Terms | undefined {
  return builtInTerms.find(({ good, bad }) => word === good || word === bad);
}

/** Each word is quoted and follows a space. */
export function quoteWords(words: readonly ByteString[]): ByteString {
  return words.map((word) => ` ${singleQuoted(word)}`).join('');
}

export function unquoteWords(line: ByteString): ByteString[] {
  const words = line.match(/(?:'[^']*'|\\.|[^ \t\r\n'\\])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|\\(.)/g, '$1$2'));
}

interface LogCommand {
  word: ByteString;
  args: ByteString[];
}

/** The commands of a log, in order. Other lines mean nothing to a replay. */
export function parseLogCommands(log: ByteString): LogCommand[] {
  return log.split('\n').flatMap((line) => {
    const [word, ...args] = unquoteWords(
      /^git[ -]bisect[ \t](.*)/s.exec(trimBytes(line))?.[1] ?? '',
    );
    return word === undefined ? [] : { word, args };
  });
}

/** The answers in a running bisect's log. Those given to `start` have ids only in its comments. */
export function parseAnswers(log: ByteString, terms: Terms): Answer[] {
  const opening = log.slice(0, Math.max(0, log.search(/^git bisect start/m)));
  const ends = [...opening.matchAll(/^# ([^ ]+): \[([0-9a-f]+)\]/gm)];
  return [...ends.map(([, word, id]) => ({ word, args: [id] })), ...parseLogCommands(log)].flatMap(
    ({ word, args: [id] }) => {
      const verdict = verdictOf(word, terms);
      return verdict && /^[0-9a-f]{40,64}$/.test(id) ? { verdict, id } : [];
    },
  );
}

const commandWords = 'help start skip next reset visualize view replay log run terms'.split(' ');

/** `isRefName` tells whether a word can stand in the name of a ref. */
export function checkTerms(terms: Terms, isRefName: (word: ByteString) => boolean): void {
  const refuse = (word: ByteString, problem: string) =>
    new PlaitError('invalid-name', `'${toDisplayText(word)}' ${problem}. Choose another term.`);
  if (terms.good === terms.bad) throw refuse(terms.good, 'cannot stand for both states');
  for (const side of ['good', 'bad'] as const) {
    const word = terms[side];
    if (!isRefName(word) || /['"]/.test(word))
      throw refuse(word, 'cannot be part of the name of a ref');
    if (commandWords.includes(word)) throw refuse(word, 'is a command of bisect');
    if ((termsImpliedBy(word)?.[side] ?? word) !== word)
      throw refuse(word, 'already means the opposite');
  }
}
