import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  parseAnswers,
  quoteWords,
  unquoteWords,
  usualTerms,
  wordFor,
  type Answer,
  type Terms,
} from '../../format/bisect-log';
import { toBuffer, trimBytes, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { readRecodedCommit } from '../../history/commit-encoding';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';

export interface Limits {
  /** From the top of the working tree. */
  paths: ByteString[];
  firstParent: boolean;
}

export interface Marks {
  bad: ObjectId | null;
  good: ObjectId[];
  skipped: ObjectId[];
}

export interface BisectSettings extends Limits {
  /** Null until they are chosen, by name or by the first answer. */
  terms: Terms | null;
  noCheckout: boolean;
}

export interface BisectState extends BisectSettings, Marks {
  /** The short name of the branch to go back to, or an id. */
  start: ByteString;
  /** Oldest first. */
  answers: Answer[];
  /** What an answer that names no commit is about: HEAD, or BISECT_HEAD. */
  current: ObjectId | null;
}

const refPrefix = 'refs/bisect/';
const pseudoRefs = ['BISECT_HEAD', 'BISECT_EXPECTED_REV'];
/** START is last: while it stands, a bisect that was ended halfway can be ended again. */
const files = [
  'ANCESTORS_OK',
  'LOG',
  'TERMS',
  'NAMES',
  'RUN',
  'FIRST_PARENT',
  'PLAIT',
  'START',
] as const;
type StateFile = (typeof files)[number];

const pathOf = ({ gitDir }: Repository, name: StateFile) => join(gitDir, `BISECT_${name}`);

export function readBisectFile(repository: Repository, name: StateFile): ByteString | null {
  return readText(pathOf(repository, name));
}

/** Null removes it. */
export function writeBisectFile(repository: Repository, name: StateFile, text: ByteString | null) {
  const path = pathOf(repository, name);
  if (text === null) rmSync(path, { force: true });
  else replaceFile(path, toBuffer(text), { sharing: sharingOf(repository.config) });
}

/** From Git's own files and refs, whoever wrote them; null when there is no bisect. */
export function readBisect(repository: Repository): BisectState | null {
  const { refs } = repository;
  const start = trimBytes(readBisectFile(repository, 'START') ?? '');
  if (start === '') return null;
  const [bad, good] = readBisectFile(repository, 'TERMS')?.split('\n').map(trimBytes) ?? [];
  const terms = bad && good ? { good, bad } : null;
  const words = terms ?? usualTerms;
  const marks = refs.list(refPrefix);
  const marked = (word: ByteString) =>
    marks
      .filter(({ name }) => name === `${refPrefix}${word}-${name.split('-').at(-1)}`)
      .map(({ id }) => id);
  const names = unquoteWords(readBisectFile(repository, 'NAMES') ?? '');
  const noCheckout = refs.exists('BISECT_HEAD');
  return {
    start,
    terms,
    paths: names[0] === '--' ? names.slice(1) : names,
    firstParent: existsSync(pathOf(repository, 'FIRST_PARENT')),
    noCheckout,
    bad: refs.resolve(refPrefix + words.bad),
    good: marked(words.good),
    skipped: marked('skip'),
    answers: parseAnswers(readBisectFile(repository, 'LOG') ?? '', words),
    current: refs.resolve(noCheckout ? 'BISECT_HEAD' : 'HEAD'),
  };
}

export function requireBisect(repository: Repository): BisectState {
  const state = readBisect(repository);
  if (state) return state;
  throw new PlaitError('nothing-to-do', 'No bisect is in progress. Start one first.');
}

/** What a series of answers comes to. Only the last bad commit counts. */
export function marksOf(answers: readonly Answer[]): Marks {
  const ids = (wanted: string) => answers.filter((it) => it.verdict === wanted).map(({ id }) => id);
  return { bad: ids('bad').at(-1) ?? null, good: ids('good'), skipped: ids('skip') };
}

/** Writes the refs of these answers, beside those that are there or in their place. */
export function writeMarks(
  repository: Repository,
  terms: Terms,
  answers: readonly Answer[],
  how: 'add' | 'replace',
): void {
  const updates = new Map<ByteString, RefUpdate>();
  for (const { name } of how === 'replace' ? repository.refs.list(refPrefix) : []) {
    updates.set(name, { name, to: null });
  }
  for (const { verdict, id } of answers) {
    const name = refPrefix + wordFor(verdict, terms) + (verdict === 'bad' ? '' : `-${id}`);
    updates.set(name, { name, to: id });
  }
  updateRefs(repository, [...updates.values()]);
}

export function writeTerms(repository: Repository, terms: Terms | null): void {
  writeBisectFile(repository, 'TERMS', terms && `${terms.bad}\n${terms.good}\n`);
}

export function writeLimits(repository: Repository, { paths, firstParent }: Limits): void {
  writeBisectFile(repository, 'NAMES', `${quoteWords(paths.length > 0 ? ['--', ...paths] : [])}\n`);
  writeBisectFile(repository, 'FIRST_PARENT', firstParent ? '\n' : null);
}

/** `[id] Subject`, as the log and Git's messages name a commit. */
export function commitLabel({ objects }: Repository, id: ObjectId): ByteString {
  return `[${id}] ${splitMessage(readRecodedCommit(objects, id).message).subject}`;
}

export function appendToLog(repository: Repository, lines: readonly ByteString[]): void {
  const added = lines.map((line) => `${line}\n`).join('');
  writeBisectFile(repository, 'LOG', (readBisectFile(repository, 'LOG') ?? '') + added);
}

export function clearBisect(repository: Repository): void {
  const { refs } = repository;
  const names = [
    ...refs.list(refPrefix).map(({ name }) => name),
    ...pseudoRefs.filter((name) => refs.exists(name)),
  ];
  updateRefs(
    repository,
    names.map((name) => ({ name, to: null, noDeref: true })),
  );
  for (const name of files) writeBisectFile(repository, name, null);
}
