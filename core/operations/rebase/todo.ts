import { toDisplayText, trimBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isBadRevision, resolveCommit } from '../../history/revisions/revision';
import { isValidRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { commentPrefixOf } from '../message';

/** `-C` takes the message of the named commit, and `-c` also opens the editor on it. */
type MessageFlag = '-C' | '-c';

/** `text` is only a reminder of which commit it is. */
export interface CommitLine {
  verb: 'pick' | 'reword' | 'edit' | 'squash' | 'fixup' | 'drop';
  id: ObjectId;
  flag?: MessageFlag;
  text: ByteString;
}

/** `text` has the labels to merge, then perhaps `#` and a subject. */
export interface MergeLine {
  verb: 'merge';
  id?: ObjectId;
  flag?: MessageFlag;
  text: ByteString;
}

export type TodoLine =
  | CommitLine
  | MergeLine
  | { verb: 'exec' | 'break' | 'label' | 'reset' | 'update-ref' | 'noop'; text: ByteString }
  /** Kept as it was typed, for the user to correct. `problem` is display text. */
  | { verb: 'invalid'; text: ByteString; problem: string };

const letters = {
  pick: 'p',
  reword: 'r',
  edit: 'e',
  squash: 's',
  fixup: 'f',
  drop: 'd',
  merge: 'm',
  exec: 'x',
  break: 'b',
  label: 'l',
  reset: 't',
  'update-ref': 'u',
  noop: 'noop',
} as const;
const verbs = Object.keys(letters) as (keyof typeof letters)[];

export const newRoot = '[new root]';
export const labelRef = (label: ByteString) => `refs/rewritten/${label}`;

export function isFixup(line?: TodoLine): line is CommitLine & { verb: 'fixup' | 'squash' } {
  return line?.verb === 'fixup' || line?.verb === 'squash';
}

export const doesNothing = ({ verb }: TodoLine) => verb === 'drop' || verb === 'noop';

export function commitOf(line?: TodoLine): ObjectId | undefined {
  return line && 'id' in line ? line.id : undefined;
}

/** The labels of a `reset` or `merge` line, and what follows its `#`. */
export function splitLabels(text: ByteString): { labels: ByteString[]; subject: ByteString } {
  const [, names, subject = ''] = /^(.*?)(?:(?:^|[ \t]+)#(?:[ \t]+(.*))?)?$/s.exec(text)!;
  return { labels: names === newRoot ? [names] : (names.match(/[^ \t]+/g) ?? []), subject };
}

function firstWord(text: ByteString): [word: ByteString, rest: ByteString] {
  const [, word, rest] = /^([^ \t]*)[ \t]*(.*)$/s.exec(text)!;
  return [word, rest];
}

export function parseTodoLine(repository: Repository, line: ByteString): TodoLine {
  const invalid = (problem: string): TodoLine => ({ verb: 'invalid', text: line, problem });
  const [word, text] = firstWord(line);
  const verb = verbs.find((it) => it === word || letters[it] === word);
  if (!verb) return invalid('starts with no known command');
  if (verb === 'break' || verb === 'noop')
    return text ? invalid('takes no argument') : { verb, text };
  if (text === '') return invalid('lacks its argument');
  if (verb === 'exec' || verb === 'reset') return { verb, text };
  if (verb === 'label' || verb === 'update-ref') {
    const name = verb === 'label' ? labelRef(text) : text;
    const isValid = name.startsWith('refs/') && isValidRefName(name);
    return isValid
      ? { verb, text }
      : invalid(verb === 'label' ? 'has no valid label' : 'needs the full name of a ref');
  }
  const [first, afterFirst] = firstWord(text);
  const takesFlag = verb === 'fixup' || verb === 'merge';
  const flag = takesFlag && (first === '-C' || first === '-c') ? first : undefined;
  const [name, rest] = firstWord(flag ? afterFirst : text);
  if (verb === 'merge' && splitLabels(flag ? rest : text).labels.length === 0)
    return invalid('names nothing to merge');
  if (verb === 'merge' && !flag) return { verb, text };
  try {
    const id = resolveCommit(repository, name);
    const isMerge = repository.objects.readCommit(id).parents.length > 1;
    if (isMerge && verb !== 'merge' && verb !== 'drop')
      return invalid('names a merge, which only "merge -C" can make again');
    return { verb, id, ...(flag && { flag }), text: rest };
  } catch (error) {
    if (!isBadRevision(error)) throw error;
    return invalid('names no commit');
  }
}

/** Without comments, blank lines, or the byte-order mark that an editor may add. */
export function meaningfulLines({ config }: Repository, text: ByteString): ByteString[] {
  const comment = commentPrefixOf(config);
  return text
    .replace(/^\xef\xbb\xbf/, '')
    .split('\n')
    .map(trimBytes)
    .filter((line) => line !== '' && !line.startsWith(comment));
}

/** A line that makes no sense is kept as `invalid`: see `assertRunnable`. */
export function parseTodo(repository: Repository, text: ByteString): TodoLine[] {
  return meaningfulLines(repository, text).map((line) => parseTodoLine(repository, line));
}

interface TodoStyle {
  shorten?: (id: ObjectId) => string;
  usesLetters?: boolean;
}

export function formatTodoLine(line: TodoLine, { shorten, usesLetters }: TodoStyle = {}) {
  if (line.verb === 'invalid') return line.text;
  const id = commitOf(line);
  const flag = 'flag' in line && line.flag;
  const words = [usesLetters ? letters[line.verb] : line.verb, flag, id && (shorten?.(id) ?? id)];
  return [...words, line.text].filter(Boolean).join(' ');
}

export function formatTodo(lines: readonly TodoLine[], style?: TodoStyle): ByteString {
  return lines.map((line) => `${formatTodoLine(line, style)}\n`).join('');
}

/** Why a list cannot be run, as a sentence; null if it can. */
export function problemWith(todo: readonly TodoLine[], hasBegun: boolean): string | null {
  const quoted = (line: TodoLine) => `"${toDisplayText(formatTodoLine(line))}"`;
  const invalid = todo.find((line) => line.verb === 'invalid');
  if (invalid?.text.includes('\0')) return 'The list of steps is not UTF-8 text. Save it as that.';
  if (invalid) return `The step ${quoted(invalid)} ${invalid.problem}.`;
  const first = todo.find((line) => !doesNothing(line));
  return isFixup(first) && !hasBegun
    ? `The step ${quoted(first)} has no commit before it to join.`
    : null;
}

export function assertRunnable(todo: readonly TodoLine[], hasBegun: boolean): void {
  const problem = problemWith(todo, hasBegun);
  if (problem) throw unrunnable(problem);
}

export function unrunnable(problem: string): PlaitError {
  const wayOut = "Correct it with 'plait-git rebase --edit-todo' and continue, or abort.";
  return new PlaitError('bad-argument', `${problem} ${wayOut}`, { isAboutTodo: true });
}
