import { toDisplayText } from '../../format/bytes';
import { PlaitError, type Failure } from '../../format/errors';
import { trustEveryRepository } from '../../store/programs/programs';
import type { Worktree } from '../../worktree/worktree';
import type { ProgramScope } from '../hooks';
import { localChanges } from './local-changes';
import type { TodoLine } from './todo';

const quotedOutputLength = 2000;

/** Those of the `exec` steps, as display text. */
export function commandsIn(todo: readonly TodoLine[]): string[] {
  return [
    ...new Set(todo.flatMap(({ verb, text }) => (verb === 'exec' ? toDisplayText(text) : []))),
  ];
}

/**
 * A list found on disk is as much the repository's as a hook is. Trust in its hooks says nothing
 * about it, so the user agrees to each command by its text.
 */
export function assertAgreedTo(
  { programs }: ProgramScope,
  todo: readonly TodoLine[],
  agreed: readonly string[] = [],
): void {
  if (programs.policy === trustEveryRepository) return;
  const unseen = commandsIn(todo).find((command) => !agreed.includes(command));
  if (unseen === undefined) return;
  const message = `This rebase would run “${unseen}”, which you have not agreed to. Continue it again to be asked.`;
  throw new PlaitError('changed-meanwhile', message);
}

/** Null when the rebase may go on. */
export function runCommand(
  worktree: Worktree,
  { onOutput, throwIfCancelled }: ProgramScope,
  { text }: TodoLine,
  isInteractive: boolean,
): Failure | null {
  const command = toDisplayText(text);
  const program = { name: 'exec', command, isShellCommand: true, isRepositorys: false };
  const { status, stdout, stderr } = worktree.programs.run(program, {
    isInteractive,
    onOutput,
    throwIfCancelled,
  });
  const output = Buffer.concat([stdout, stderr]).toString().slice(-quotedOutputLength);
  if (status === 0 && localChanges(worktree).length === 0) return null;
  const message =
    status === 0
      ? `“${command}” left uncommitted changes. Commit or discard them, then continue.`
      : `“${command}” ended with status ${status}. Put things right, then continue.`;
  return { code: 'program-failed', message, data: { status, output } };
}
