import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { trimBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { resolveCommit } from '../../history/revisions/revision';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import { readForReuse } from '../commit/plan';
import { subjectOf } from './arrange';
import {
  flagFiles,
  flagNames,
  freshState,
  isRebasing,
  patchesFolder,
  stateFolder,
  todoFile,
  type RebaseOrigin,
  type RebaseState,
  type StepOptions,
} from './state';
import { formatTodoLine, labelRef, meaningfulLines, parseTodo } from './todo';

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

function readOptions(files: StateReader): StepOptions {
  const has = (name: string) => files.text(name) !== null;
  const words = files.word('strategy_opts').match(/'[^']*'|"(?:[^"\\]|\\.)*"|\S+/g) ?? [];
  const [key, rerere] = [files.word('gpg_sign_opt'), files.word('allow_rerere_autoupdate')];
  const options: StepOptions = {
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
