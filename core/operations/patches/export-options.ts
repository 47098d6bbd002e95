import { version } from '../../../package.json';
import type { OutputOptions } from '../../diff/output';
import type { RenameOptions } from '../../diff/renames';
import { trimBytesEnd, type ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import type { ObjectId } from '../../format/hash';
import type { Address } from '../../format/mail/header-writing';
import { parseAuthor } from '../../format/mail/mail-info';
import type { Pathspec } from '../../format/patterns/pathspec';
import { displayedNotesRefs, expandNotesRef } from '../../history/notes';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { readSavedFile } from './mail-files';

export const descriptionUses = ['default', 'message', 'subject', 'auto', 'none'] as const;

export interface ExportOptions {
  subjectPrefix?: ByteString;
  /** The `2` of `[PATCH v2]`. */
  reroll?: ByteString;
  /** By default, only a series of several is. */
  isNumbered?: boolean;
  startNumber?: number;
  keepsSubject?: boolean;
  signOff?: boolean;
  /** `auto` is for a series of several. */
  coverLetter?: boolean | 'auto';
  /** The cover letter's text, by default the branch's description. */
  description?: ByteString;
  descriptionUse?: (typeof descriptionUses)[number];
  /** The sender, where that is not to be each author. */
  from?: Address;
  forcesInnerFrom?: boolean;
  headers?: ByteString[];
  to?: ByteString[];
  cc?: ByteString[];
  thread?: 'shallow' | 'deep';
  inReplyTo?: ByteString;
  encodesHeaders?: boolean;
  attachment?: { boundary: ByteString; disposition: 'attachment' | 'inline' };
  notesRefs?: ByteString[];
  /** The commit that the series says it applies to. */
  base?: ObjectId;
  signature?: ByteString;
  zeroCommit?: boolean;
  /** Also writes the mail of a commit that changes nothing. */
  keepsEmpty?: boolean;
  suffix?: ByteString;
  numberedFiles?: boolean;
  longestFileName?: number;
  pathspec?: Pathspec;
  renames?: RenameOptions;
  diff: OutputOptions;
  throwIfCancelled?: () => void;
}

export const usualSignature = `Plait ${version}`;
export const usualBoundary = `plait-${version}`;
export const mailWidth = 72;

export const usualDiff: OutputOptions = {
  patch: true,
  summary: true,
  stat: { width: mailWidth },
  binary: true,
};

/** The words of `format.notes` or `--notes`: refs, true for the usual ones, false to start over. */
export function notesRefsOf(repository: Repository, words: readonly ByteString[]): ByteString[] {
  return words.reduce((refs: ByteString[], word) => {
    const isOn = word === '' || parseConfigBoolean(word);
    if (isOn === false) return [];
    return refs.concat(isOn ? displayedNotesRefs(repository) : expandNotesRef(word));
  }, []);
}

/** What the `format.*` settings say. */
export function configuredExport(repository: Repository): ExportOptions {
  const { config } = repository;
  const numbered = config.getBooleanOr('format.numbered', 'auto');
  const thread = config.getBooleanOr('format.thread', 'shallow', 'deep');
  const from = config.entry('format.from');
  const isCommitter = from && (from.value === null || parseConfigBoolean(from.value));
  const attach = config.entry('format.attach');
  const signatureFile = config.getPath('format.signatureFile');
  return {
    subjectPrefix: config.get('format.subjectPrefix'),
    isNumbered: numbered === 'auto' ? undefined : numbered,
    signOff: config.getBoolean('format.signOff'),
    coverLetter: config.getBooleanOr('format.coverLetter', 'auto'),
    descriptionUse: descriptionUses.find((it) => it === config.get('format.coverFromDescription')),
    from: isCommitter
      ? identityOf(repository, 'committer')
      : isCommitter === null
        ? parseAuthor(from?.value ?? '')
        : undefined,
    forcesInnerFrom: config.getBoolean('format.forceInBodyFrom'),
    headers: config.getAll('format.headers').map(trimBytesEnd),
    to: config.getAll('format.to'),
    cc: config.getAll('format.cc'),
    thread: thread === true ? 'shallow' : thread || undefined,
    encodesHeaders: config.getBoolean('format.encodeEmailHeaders'),
    attachment:
      attach && attach.value !== ''
        ? { boundary: attach.value ?? usualBoundary, disposition: 'attachment' }
        : undefined,
    notesRefs: notesRefsOf(repository, config.getAll('format.notes')),
    signature: config.get('format.signature') ?? (signatureFile && readSavedFile(signatureFile)),
    suffix: config.get('format.suffix'),
    longestFileName: config.getInteger('format.filenameMaxLength'),
    renames: { find: 'renames', limit: config.getInteger('diff.renameLimit') },
    diff: usualDiff,
  };
}
