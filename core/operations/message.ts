import { toByteString, type ByteString } from '../format/bytes';
import { cleanupModes, type CleanupMode } from '../format/commit-message';
import { PlaitError } from '../format/errors';
import { encodeText } from '../format/text/text';
import { badConfigValue, type Config } from '../store/config/config';
import type { Environment } from '../store/environment';
import type { Program } from '../store/programs/programs';
import type { ProgramScope } from './hooks';

/** What starts a comment line. Under the setting `auto`, something that starts no line of `message`. */
export function commentPrefixOf(config: Config, message: ByteString = ''): ByteString {
  const entry = config.entries.filter(({ key }) => /^core\.comment(char|string)$/.test(key)).at(-1);
  if (!entry) return '#';
  if (!entry.value || entry.value.includes('\n')) throw badConfigValue(entry, 'one line of text');
  if (entry.value.toLowerCase() !== 'auto') return entry.value;
  return [...'#;@!$%^&|:'].find((start) => !`\n${message}`.includes(`\n${start}`)) ?? '#';
}

/** The mode that applies, given what was asked for and whether a person edits the message. */
export function cleanupModeOf(
  config: Config,
  isEdited: boolean,
  asked?: CleanupMode | 'default',
): CleanupMode {
  const entry = config.entry('commit.cleanup');
  const name = asked ?? entry?.value ?? 'default';
  if (name === 'default') return isEdited ? 'strip' : 'whitespace';
  const mode = cleanupModes.find((candidate) => candidate === name);
  if (!mode && entry) throw badConfigValue(entry, `${cleanupModes.join(', ')} or default`);
  return !mode || (mode === 'scissors' && !isEdited) ? 'whitespace' : mode;
}

export function editorOf({ programs }: Pick<ProgramScope, 'programs'>): Program {
  const { env } = programs.place;
  const users = (command: string): Program => ({
    name: 'editor',
    command,
    isShellCommand: true,
    isRepositorys: false,
  });
  if (env.GIT_EDITOR) return users(env.GIT_EDITOR);
  const isDumb = (env.TERM ?? 'dumb') === 'dumb';
  const fallback = isDumb ? env.EDITOR : env.VISUAL || env.EDITOR || 'vi';
  const editor = programs.configured('core.editor') ?? (fallback ? users(fallback) : null);
  if (editor) return editor;
  throw new PlaitError('program-failed', 'No editor is set. Set core.editor, or pass a message.');
}

/** Opens a file in the user's editor, on this process's terminal, and waits. Not for the window. */
export function runEditor(
  scope: ProgramScope,
  file: string,
  env?: Environment,
  editor = editorOf(scope),
): void {
  if (editor.command === ':') return;
  const { status } = scope.programs.run(editor, { args: [file], env, isInteractive: true });
  if (status === 0) return;
  const message = `The editor (${editor.command}) ended with status ${status}, so nothing was done.`;
  throw new PlaitError('program-failed', message);
}

export function commitEncodingOf(config: Config): string {
  return config.get('i18n.commitEncoding')?.toLowerCase() ?? 'utf-8';
}

/** Text as the bytes that a new commit is to hold. Refuses what the encoding cannot express. */
export function inCommitEncoding(config: Config, text: string): ByteString {
  const encoding = commitEncodingOf(config);
  if (/^utf-?8$/.test(encoding)) return toByteString(text);
  return encodeText(text, { encoding, bom: false }).toString('latin1');
}
