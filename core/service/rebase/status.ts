import { toDisplayText } from '../../format/bytes';
import { commandsIn } from '../../operations/rebase/commands';
import { isInterrupted } from '../../operations/rebase/landing';
import { patchesFolder, todoFile } from '../../operations/rebase/state';
import { StateReader } from '../../operations/rebase/state-parse';
import { meaningfulLines, parseTodoLine } from '../../operations/rebase/todo';
import type { Repository } from '../../store/repository';
import type { OperationStatus } from '../contract/merging';

type RebaseStatus = NonNullable<OperationStatus['rebase']>;

const execLine = /^(?:x|exec)[ \t]+(.*)$/s;

function stopOf(repository: Repository, files: StateReader, last: string): RebaseStatus['stop'] {
  if (isInterrupted(repository)) return 'interrupted';
  if (files.folder === patchesFolder) return 'commit';
  if (files.text('message') === null) return execLine.test(last) ? 'exec' : 'break';
  if (files.text('amend') !== null) return files.text('current-fixups') ? 'commit' : 'edit';
  return /^e(dit)?\s/.test(last) && !repository.refs.exists('AUTO_MERGE') ? 'split' : 'commit';
}

/** It reads no more than the banner needs, so that a damaged rebase can still be aborted from there. */
export function rebaseStatus(repository: Repository): RebaseStatus {
  const files = new StateReader(repository);
  const linesOf = (name: string) => meaningfulLines(repository, files.text(name) ?? '');
  const last = linesOf('done').at(-1) ?? '';
  const commands = linesOf(todoFile).filter((line) => execLine.test(line));
  return {
    stop: stopOf(repository, files, last),
    command: toDisplayText(execLine.exec(last)?.[1] ?? ''),
    commands: commandsIn(commands.map((line) => parseTodoLine(repository, line))),
  };
}
