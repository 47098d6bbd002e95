import type { ByteString } from '../../format/bytes';
import type { Person } from '../../format/person';
import { singleQuoted } from '../../format/shell';
import type { Repository } from '../../store/repository';
import { readForReuse } from '../commit/plan';
import { flagFiles, flagNames, todoFile, type RebaseOrigin, type RebaseState } from './state';
import { formatTodo, labelRef } from './todo';

/** By name in the folder; null where there is to be no such file. */
export type StateFiles = Record<string, ByteString | null>;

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
