import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { commentedOut } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { shortId } from '../../format/hash';
import { readText } from '../../store/disk/text-files';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Program } from '../../store/programs/programs';
import type { ProgramScope } from '../hooks';
import { commentPrefixOf, runEditor } from '../message';
import { todoFile } from './state';
import { scratchFolder } from './state-folder';
import { commitOf, formatTodo, parseTodo, type TodoLine } from './todo';

const help = [
  'The steps run from top to bottom. Reorder them, or change their first word:',
  '',
  'p, pick <commit>        keep it',
  'r, reword <commit>      keep it, and edit its message',
  'e, edit <commit>        keep it, and stop to amend it',
  's, squash <commit>      join it to the one above, with both messages',
  'f, fixup <commit>       the same, with the message above; with -C its own,',
  '                        and with -c its own, edited',
  'd, drop <commit>        leave it out, as does deleting its line',
  'x, exec <command>       run a shell command, and stop if it fails',
  'b, break                stop here',
  'l, label <name>         name the commit reached so far',
  't, reset <name>         go on from that commit',
  'm, merge [-C <commit>] <name>   merge it, with the message of <commit>',
  'u, update-ref <ref>     move that ref here when the rebase ends',
];

function sequenceEditorOf({ repository: { env }, programs }: ProgramScope): Program | undefined {
  const command = env.GIT_SEQUENCE_EDITOR;
  if (!command) return programs.configured('sequence.editor') ?? undefined;
  return { name: 'editor', command, isShellCommand: true, isRepositorys: false };
}

/** With `rebase.missingCommitsCheck`, commits whose lines were deleted get a warning, or come back. */
function checkMissing(
  scope: ProgramScope,
  before: readonly TodoLine[],
  after: TodoLine[],
  warn?: (message: string) => void,
): TodoLine[] {
  const level = scope.repository.config.get('rebase.missingCommitsCheck')?.toLowerCase();
  const kept = new Set(after.map(commitOf));
  const missing = before.filter((line) => commitOf(line) && !kept.has(commitOf(line)));
  if (missing.length === 0 || after.length === 0 || (level !== 'warn' && level !== 'error'))
    return after;
  const names = missing.map((line) => `${shortId(commitOf(line)!)} ${toDisplayText(line.text)}`);
  warn?.(`These commits were deleted from the list:\n  ${names.join('\n  ')}`);
  if (level === 'warn') return after;
  const problem = 'was deleted from the list. Say "drop" or "pick" in place of "deleted"';
  const reminders = missing.map((line): TodoLine => ({
    verb: 'invalid',
    text: `deleted ${commitOf(line)} ${line.text}`,
    problem,
  }));
  return [...after, ...reminders];
}

/** Gives the user a list to edit, in a file of its own until they have finished. */
export function editSteps(
  scope: ProgramScope,
  todo: readonly TodoLine[],
  heading: string,
  warn?: (message: string) => void,
): TodoLine[] {
  const { repository } = scope;
  const { config, gitDir } = repository;
  const style = {
    shorten: abbreviator(repository),
    usesLetters: config.getBoolean('rebase.abbreviateCommands'),
  };
  const steps = formatTodo(todo, style).replace(/\n(?=(reset|t) )/g, '\n\n');
  const comments = commentedOut([heading, '', ...help], commentPrefixOf(config));
  const file = join(gitDir, scratchFolder, todoFile);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${steps || 'noop\n'}\n${comments}`, 'latin1');
    runEditor(scope, file, undefined, sequenceEditorOf(scope));
    const text = readText(file);
    if (text === null)
      throw new PlaitError('not-found', 'The editor removed the list, so nothing was done.');
    return checkMissing(scope, todo, parseTodo(repository, text), warn);
  } finally {
    rmSync(dirname(file), { recursive: true, force: true });
  }
}
