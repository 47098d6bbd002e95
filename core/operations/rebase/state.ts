import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { trimBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import type { Person } from '../../format/person';
import { singleQuoted } from '../../format/shell';
import { resolveCommit } from '../../history/revision';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import { readForReuse } from '../commit/plan';
import type { Signing } from '../signing/sign';
import { subjectOf } from './arrange';
import type { FixupChain } from './fixup-chain';
import { formatTodo, formatTodoLine, labelRef, meaningfulLines, parseTodo } from './todo';
import type { TodoLine } from './todo';

export const stateFolder = 'rebase-merge';
export const patchesFolder = 'rebase-apply';
export const todoFile = 'git-rebase-todo';

/** What holds for every step. */
export interface ReplayOptions {
  strategy?: ByteString;
  strategyOptions?: ByteString[];
  signOff?: boolean;
  sign?: Signing;
  /** Stages what rerere replays. */
  autoUpdate?: boolean;
  /** What becomes of a commit whose changes turn out to be there already. */
  empty?: 'drop' | 'keep' | 'stop';
  /** Copies even the commits that could stay as they are. */
  force?: boolean;
  copiesAuthorDate?: boolean;
  ignoresDate?: boolean;
  reschedulesExec?: boolean;
  quiet?: boolean;
}

/** What is fixed when a rebase begins. */
export interface RebaseOrigin {
  branch: ByteString | null;
  onto: ObjectId;
  origHead: ObjectId;
  /** An empty commit that stands for "no parent". */
  rootStandIn: ObjectId | null;
  autostash: ObjectId | null;
  options: ReplayOptions;
}

/** The step at which it stopped: what staged changes are to be committed as. */
export interface Waiting {
  /** The commit that is replayed, whose author stays. */
  id: ObjectId | null;
  message: ByteString;
  /** The commit that they join, if they make none of their own. */
  amends: ObjectId | null;
}

/** All that Git keeps in `rebase-merge`. */
export interface RebaseState extends RebaseOrigin {
  todo: TodoLine[];
  done: ByteString[];
  rewritten: Map<ObjectId, ObjectId>;
  /** Replayed, but with more to be joined to the result. */
  pending: ObjectId[];
  chain: FixupChain | null;
  labels: Map<ByteString, ObjectId>;
  /** The other branches to move at the end; `to` is null until their step. */
  branchUpdates: Map<ByteString, { from: ObjectId | null; to: ObjectId | null }>;
  waiting: Waiting | null;
}

/** By name in the folder; null where there is to be no such file. */
export type StateFiles = Record<string, ByteString | null>;

const flagFiles = {
  signOff: ['signoff', '--signoff\n'],
  copiesAuthorDate: ['cdate_is_adate', ''],
  ignoresDate: ['ignore_date', ''],
  reschedulesExec: ['reschedule-failed-exec', ''],
  quiet: ['quiet', ''],
} as const;
const flagNames = Object.keys(flagFiles) as (keyof typeof flagFiles)[];

const line = (text?: ByteString | null) => (text ? `${text}\n` : null);
const lines = (all: Iterable<ByteString>) => line([...all].join('\n'));

export function originFiles(origin: RebaseOrigin): StateFiles {
  const { strategy, strategyOptions = [], sign, autoUpdate, empty } = origin.options;
  const words = strategyOptions.map((it) => ` ${singleQuoted(`--${it}`)}`).join('');
  const flags = flagNames.filter((it) => origin.options[it]).map((it) => flagFiles[it]);
  return {
    'head-name': line(origin.branch ?? 'detached HEAD'),
    onto: line(origin.onto),
    'orig-head': line(origin.origHead),
    autostash: line(origin.autostash),
    interactive: '',
    // Git reads the options only where a strategy is named.
    strategy: line(strategy ?? (words && 'ort')),
    strategy_opts: line(words),
    gpg_sign_opt: sign ? `-S${sign === true ? '' : sign}\n` : null,
    allow_rerere_autoupdate:
      autoUpdate === undefined ? null : `--${autoUpdate ? '' : 'no-'}rerere-autoupdate\n`,
    drop_redundant_commits: empty === 'drop' ? '' : null,
    keep_redundant_commits: empty === 'keep' ? '' : null,
    'no-reschedule-failed-exec': origin.options.reschedulesExec ? null : '',
    ...Object.fromEntries(flags),
  };
}

function authorScript({ name, email, time, zone }: Person): ByteString {
  const values = { NAME: name, EMAIL: email, DATE: `@${time} ${zone}` };
  const assignments = Object.entries(values).map(
    ([key, value]) => `GIT_AUTHOR_${key}=${singleQuoted(value)}\n`,
  );
  return assignments.join('');
}

export function progressFiles(repository: Repository, state: RebaseState): StateFiles {
  const { todo, done, waiting, chain } = state;
  const { nullId } = repository.hash;
  const updates = [...state.branchUpdates].flatMap(([name, { from, to }]) => [
    name,
    from ?? nullId,
    to ?? nullId,
  ]);
  return {
    done: lines(done),
    msgnum: `${done.length}\n`,
    end: `${done.length + todo.length}\n`,
    'squash-onto': line(state.rootStandIn),
    'rewritten-list': lines([...state.rewritten].map((pair) => pair.join(' '))),
    'rewritten-pending': lines(state.pending),
    'current-fixups': chain && chain.steps.join('\n'),
    'message-squash': chain && chain.draft,
    'message-fixup': chain && chain.settled,
    'refs-to-delete': lines([...state.labels.keys()].map(labelRef)),
    'update-refs': lines(updates),
    'stopped-sha': line(waiting?.id),
    'author-script': waiting?.id ? authorScript(readForReuse(repository, waiting.id).author) : null,
    message: waiting && waiting.message,
    amend: line(waiting?.amends),
    patch: null,
    [todoFile]: formatTodo(todo),
  };
}

export function isRebasing({ gitDir }: Repository): boolean {
  const has = (name: string) => existsSync(join(gitDir, name));
  return has(stateFolder) || (has(patchesFolder) && !has(`${patchesFolder}/applying`));
}

/** Reads the files of the rebase under way, whichever folder Git put them in. */
export class StateReader {
  readonly folder: string;

  constructor(private readonly repository: Repository) {
    if (!isRebasing(repository)) throw new PlaitError('not-found', 'No rebase is in progress.');
    this.folder = existsSync(join(repository.gitDir, stateFolder)) ? stateFolder : patchesFolder;
  }

  text(name: string): ByteString | null {
    return readStateFile(this.repository, `${this.folder}/${name}`);
  }

  word(name: string): ByteString {
    return trimBytes(this.text(name) ?? '');
  }

  lines(name: string): ByteString[] {
    return this.word(name).match(/[^\r\n]+/g) ?? [];
  }

  id(name: string): ObjectId | null {
    const word = this.word(name);
    if (word === '') return null;
    return isObjectId(word, this.repository.hash) ? word : this.damaged(name);
  }

  damaged(name: string): never {
    const message = `${this.folder}/${name} is damaged or missing. Forget this rebase with 'plait-git rebase --quit', and switch back to your branch, which has not moved.`;
    throw new PlaitError('corrupt-file', message);
  }
}

function readOptions(files: StateReader): ReplayOptions {
  const has = (name: string) => files.text(name) !== null;
  const words = files.word('strategy_opts').match(/'[^']*'|"(?:[^"\\]|\\.)*"|\S+/g) ?? [];
  const [key, rerere] = [files.word('gpg_sign_opt'), files.word('allow_rerere_autoupdate')];
  const options: ReplayOptions = {
    strategy: files.word('strategy') || undefined,
    strategyOptions: words.map((it) => it.replace(/^(['"])(.*)\1$/s, '$2').replace(/^--/, '')),
    sign: key.startsWith('-S') && (key.slice(2) || true),
    autoUpdate: rerere ? !rerere.startsWith('--no-') : undefined,
    empty: has('keep_redundant_commits') ? 'keep' : has('drop_redundant_commits') ? 'drop' : 'stop',
  };
  for (const name of flagNames) options[name] = has(flagFiles[name][0]);
  return { ...options, force: options.signOff || options.ignoresDate || options.copiesAuthorDate };
}

export function readOrigin(repository: Repository): RebaseOrigin {
  const files = new StateReader(repository);
  const branch = files.word('head-name') || files.damaged('head-name');
  return {
    branch: branch.startsWith('refs/') ? branch : null,
    onto: files.id('onto') ?? files.damaged('onto'),
    origHead: files.id('orig-head') ?? files.damaged('orig-head'),
    rootStandIn: files.id('squash-onto'),
    autostash: files.id('autostash'),
    options: readOptions(files),
  };
}

export function freshState(origin: RebaseOrigin, todo: TodoLine[]): RebaseState {
  const maps = { rewritten: new Map(), labels: new Map(), branchUpdates: new Map() };
  return { ...origin, ...maps, todo, done: [], pending: [], chain: null, waiting: null };
}

const pairsIn = (all: ByteString[]) =>
  new Map(all.map((it) => it.split(' ', 2) as [ObjectId, ObjectId]));

/** A rebase that Git makes of patches names each one's commit, so it can go on as picks. */
function readPatchSeries(repository: Repository, files: StateReader): RebaseState {
  if (files.word('apply-opt') !== '') {
    const message = `Git began this rebase with patch options (${files.word('apply-opt')}), which Plait cannot carry on. Continue it in git, or abort it.`;
    throw new PlaitError('unsupported-option', message);
  }
  const [next, last] = ['next', 'last'].map((it) => Number(files.word(it)) || files.damaged(it));
  const pickAt = (nth: number) => {
    const name = String(nth).padStart(4, '0');
    const named = /^From ([0-9a-f]{40,64}) /.exec(files.text(name) ?? '') ?? files.damaged(name);
    const id = resolveCommit(repository, named[1]);
    return { verb: 'pick', id, text: subjectOf(repository, id) } as const;
  };
  const picks = Array.from({ length: last }, (_, at) => pickAt(at + 1));
  const id = picks.at(next - 1)?.id;
  const origin = readOrigin(repository);
  const signOff = files.word('sign') === 't';
  const options = { ...origin.options, signOff, sign: undefined, empty: 'drop' } as const;
  const message = files.text('final-commit');
  return {
    ...freshState({ ...origin, options: { ...options, quiet: false } }, picks.slice(next)),
    done: picks.slice(0, next).map((it) => formatTodoLine(it)),
    rewritten: pairsIn(files.lines('rewritten')),
    waiting: id
      ? { id, message: message ?? readForReuse(repository, id).message, amends: null }
      : null,
  };
}

function readBranchUpdates({ hash }: Repository, files: StateReader): RebaseState['branchUpdates'] {
  const all = files.lines('update-refs');
  const idAt = (at: number) => {
    if (!isObjectId(all[at] ?? '', hash)) files.damaged('update-refs');
    return all[at] === hash.nullId ? null : all[at];
  };
  const starts = all.map((_, at) => at).filter((at) => at % 3 === 0);
  return new Map(starts.map((at) => [all[at], { from: idAt(at + 1), to: idAt(at + 2) }]));
}

export function readState(repository: Repository): RebaseState {
  const files = new StateReader(repository);
  if (files.folder === patchesFolder) return readPatchSeries(repository, files);
  const todo = parseTodo(repository, files.text(todoFile) ?? files.damaged(todoFile));
  const [message, steps] = [files.text('message'), files.lines('current-fixups')];
  const labels = repository.refs.list(labelRef(''));
  return {
    ...freshState(readOrigin(repository), todo),
    done: meaningfulLines(repository, files.text('done') ?? ''),
    rewritten: pairsIn(files.lines('rewritten-list')),
    pending: files.lines('rewritten-pending'),
    chain:
      steps.length > 0
        ? { steps, draft: files.text('message-squash') ?? '', settled: files.text('message-fixup') }
        : null,
    labels: new Map(labels.map(({ name, id }) => [name.slice(labelRef('').length), id])),
    branchUpdates: readBranchUpdates(repository, files),
    waiting:
      message === null ? null : { id: files.id('stopped-sha'), message, amends: files.id('amend') },
  };
}

/** Makes the record of branches to move agree with a list that is new, or was edited. */
export function noteBranchUpdates({ refs }: Repository, state: RebaseState): void {
  const wanted = state.todo.filter(({ verb }) => verb === 'update-ref').map(({ text }) => text);
  for (const [name, { to }] of state.branchUpdates) {
    if (to === null && !wanted.includes(name)) state.branchUpdates.delete(name);
  }
  for (const name of wanted.filter((it) => !state.branchUpdates.has(it))) {
    state.branchUpdates.set(name, { from: refs.resolve(name), to: null });
  }
}
