import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import {
  beforeScissors,
  cleanMessage,
  commentedOut,
  saysNothing,
  scissorsLine,
  signOff,
  type CleanupMode,
} from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import type { Environment } from '../../store/environment';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { pathForHook, runHook, type ProgramScope } from '../hooks';
import { cleanupModeOf, commentPrefixOf, runEditor } from '../message';
import { readForReuse, type PlanOptions } from './plan';

export interface MessageOptions extends Pick<PlanOptions, 'amend' | 'reuse'> {
  /** In `i18n.commitEncoding`. Without one, the message is the one that the situation suggests. */
  message?: ByteString;
  /** A file, in place of `commit.template`. */
  template?: string;
  signOff?: boolean;
  /** Git signs off above closing lines that look like comments, even where it keeps them. */
  signsOffLast?: boolean;
  cleanup?: CleanupMode | 'default';
  allowEmptyMessage?: boolean;
  /** Skips the pre-commit and commit-msg hooks. */
  noVerify?: boolean;
}

/** What the user's editor shows below the message. */
export interface EditorNotes {
  comments: ByteString[];
  /** Goes under a scissors line. */
  appendix?: ByteString;
}

interface SuggestedMessage {
  text: ByteString;
  /** The arguments that tell prepare-commit-msg where it came from. */
  source: string[];
}

function readTemplate(repository: Repository, file?: string): ByteString | null {
  const { config, workTree, gitDir } = repository;
  const path = file ?? config.getPath('commit.template');
  if (!path) return null;
  const text = readText(resolve(workTree ?? gitDir, path));
  if (text !== null) return text;
  const message = `The message template ${path} does not exist. Create it, or unset commit.template.`;
  throw new PlaitError('not-found', message);
}

/** The message that a commit starts from. */
export function suggestMessage(repository: Repository, options: MessageOptions): SuggestedMessage {
  const { gitDir, refs } = repository;
  if (options.message !== undefined) return { text: options.message, source: ['message'] };
  const head = options.amend ? refs.resolve('HEAD') : null;
  const reuse = options.reuse ?? (head ? { id: head, name: 'HEAD' } : null);
  if (reuse) {
    const text = readForReuse(repository, reuse.id).message;
    return { text, source: ['commit', toDisplayText(reuse.name)] };
  }
  const [squash, merge] = ['SQUASH_MSG', 'MERGE_MSG'].map((name) => readText(`${gitDir}/${name}`));
  if (squash !== null) return { text: squash + (merge ?? ''), source: ['squash'] };
  if (merge !== null) return { text: merge, source: ['merge'] };
  const template = readTemplate(repository, options.template);
  return template === null ? { text: '', source: [] } : { text: template, source: ['template'] };
}

function editorFooter(notes: EditorNotes, mode: CleanupMode, comment: ByteString): ByteString {
  const cut =
    scissorsLine(comment) + commentedOut(['Everything from the line above is dropped.'], comment);
  const fate = mode === 'strip' ? 'dropped' : 'kept';
  const help = [
    `Lines that start with ${comment} are ${fate}. An empty message cancels the commit.`,
    '',
  ];
  const hasCutAbove = mode === 'scissors';
  const top = hasCutAbove ? cut : notes.comments.length > 0 ? commentedOut(help, comment) : '';
  const appendix = notes.appendix === undefined ? '' : (hasCutAbove ? '' : cut) + notes.appendix;
  return `\n${top}${commentedOut(notes.comments, comment)}${appendix}`;
}

function assertWritten(message: ByteString, template: ByteString | null, mode: CleanupMode): void {
  const refuse = (cause: string) =>
    new PlaitError('nothing-to-do', `${cause}, so nothing was committed. Describe the change.`, {
      isMessageMissing: true,
    });
  if (mode === 'verbatim' && message !== '') return;
  if (saysNothing(message)) throw refuse('The message is empty');
  if (template && message.startsWith(template) && saysNothing(message.slice(template.length))) {
    throw refuse('The message is only the template');
  }
}

/** Takes the message through COMMIT_EDITMSG: the two hooks, the editor if there are `notes`, and clean-up. */
export function settleMessage(
  scope: ProgramScope,
  options: MessageOptions,
  env: Environment,
  notes?: EditorNotes,
): ByteString {
  const { repository } = scope;
  const { config } = repository;
  const mode = cleanupModeOf(config, notes !== undefined, options.cleanup);
  const { text, source } = suggestMessage(repository, options);
  const isTemplate = source[0] === 'template';
  const comment = commentPrefixOf(config, text);
  const tidy = isTemplate || mode === 'verbatim' ? text : cleanMessage(text, 'whitespace');
  const above = options.signsOffLast ? '\0' : comment;
  const draft = options.signOff ? signOff(tidy, identityOf(repository, 'committer'), above) : tidy;
  const file = join(repository.gitDir, 'COMMIT_EDITMSG');
  writeFileSync(file, draft + (notes ? editorFooter(notes, mode, comment) : ''), 'latin1');
  applySharing(file, sharingOf(config));
  const runOnFile = (hook: string, ...more: string[]) =>
    runHook(scope, hook, 'nothing was committed', {
      args: [pathForHook(repository, file), ...more],
      env,
    });
  runOnFile('prepare-commit-msg', ...source);
  if (notes) runEditor(scope, file, env);
  if (!options.noVerify) runOnFile('commit-msg');
  const written = readText(file) ?? '';
  const kept = notes?.appendix === undefined ? written : beforeScissors(written, comment);
  const message = cleanMessage(kept, mode, comment);
  if (!options.allowEmptyMessage) {
    assertWritten(message, isTemplate ? cleanMessage(text, mode, comment) : null, mode);
  }
  return message;
}
