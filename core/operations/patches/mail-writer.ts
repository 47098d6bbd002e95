import { FileDiffer } from '../../diff/file-diff';
import { writeChanges, type OutputOptions } from '../../diff/output';
import { diffTreesWithRenames } from '../../diff/renames';
import { isAscii, trimBytesEnd, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { signOff } from '../../format/commit-message';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import type { ObjectId } from '../../format/hash';
import { assertOneLine, formatAddress, formatTextHeader } from '../../format/mail/header-writing';
import { MailThread } from '../../format/mail/thread';
import type { Person } from '../../format/person';
import { parentsOf } from '../../history/ancestry';
import { readRecodedCommit } from '../../history/commit-encoding';
import { parsePrettyFormat } from '../../history/pretty/format';
import { fileNameOf } from '../../history/pretty/placeholders';
import { CommitPrinter } from '../../history/pretty/printer';
import { shortlogOf } from '../../history/shortlog';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { mailWidth, usualSignature, type ExportOptions } from './export-options';

export interface PatchMail {
  /** For its file. */
  name: ByteString;
  /** Empty for a commit that changes nothing. */
  text: ByteString;
  isCover: boolean;
}

export const subjectPlaceholder = '*** SUBJECT HERE ***';
const blurbPlaceholder = '*** BLURB HERE ***';
const longestDescriptionTitle = 100;
const utf8Headers = [
  'MIME-Version: 1.0',
  'Content-Type: text/plain; charset=UTF-8',
  'Content-Transfer-Encoding: 8bit',
];

const asLines = (lines: ByteString[]) => lines.map((line) => `${line}\n`).join('');

/** Without space at the ends of lines, or blank lines at the end. */
function tidied(text: ByteString): ByteString {
  const trimmed = trimBytesEnd(text);
  return trimmed && asLines(trimmed.split('\n').map(trimBytesEnd));
}

/** Writes the mails of one series, in order. */
export class MailWriter {
  private readonly differ: FileDiffer;
  private readonly printer: CommitPrinter;
  private readonly thread: MailThread;

  constructor(
    private readonly repository: Repository,
    private readonly options: ExportOptions,
    /** Null where the subjects are not numbered. */
    private readonly total: number | null,
    hasCover: boolean,
  ) {
    const format = parsePrettyFormat(repository.config, 'medium');
    this.differ = new FileDiffer(repository);
    this.printer = new CommitPrinter(repository, format, { notesRefs: options.notesRefs });
    this.thread = new MailThread(options.thread, options.inReplyTo, !hasCover);
  }

  coverLetter(ids: readonly ObjectId[], closing: ByteString): PatchMail {
    const { repository, options } = this;
    const { description = '', descriptionUse: use } = options;
    const { subject, body } = splitMessage(description);
    const isTitled =
      subject &&
      (use === 'subject' || (use === 'auto' && subject.length <= longestDescriptionTitle));
    const blurb = tidied(isTitled ? body : (use !== 'none' && description) || blurbPlaceholder);
    const wrap = { width: mailWidth, firstIndent: 2, laterIndent: 4 };
    const log = shortlogOf(repository, [...ids].reverse(), { wrap });
    const inside = new Set(ids);
    const origins = new Set(
      ids.flatMap((id) => parentsOf(repository, id)).filter((id) => !inside.has(id)),
    );
    const tip = ids[ids.length - 1];
    const overview = { summary: true, stat: options.diff.stat ?? { width: mailWidth } };
    const stat = origins.size === 1 ? `${this.diff([...origins][0], tip, overview)}\n` : '';
    const text = `${blurb}\n${log}${stat}`;
    const isPlain = isAscii(text) && ids.every((id) => isAscii(this.wholeText(id)));
    const sender = {
      ...identityOf(repository, 'committer'),
      ...(options.from && { name: options.from.name, email: options.from.email }),
    };
    const title = isTitled ? subject : subjectPlaceholder;
    const head = this.headers(tip, 'cover', sender, 0, title, isPlain ? [] : utf8Headers);
    const name = this.fileName(0, 'cover-letter');
    return { name, text: `${head}\n${text}${closing}${this.signature}`, isCover: true };
  }

  patch(id: ObjectId, number: number, closing: ByteString): PatchMail {
    const { repository, options } = this;
    const { from, attachment } = options;
    const { message, author } = readRecodedCommit(repository.objects, id);
    const name = this.fileName(number, fileNameOf(message));
    const parent = parentsOf(repository, id).at(0) ?? null;
    const changes = this.diff(parent, id, options.diff);
    if (changes === '' && !options.keepsEmpty) return { name, text: '', isCover: false };

    const { subject, body } = splitMessage(message);
    const title = options.keepsSubject
      ? tidied(message).replace(/^\n+|\n(\n[^]*)?$/g, '')
      : subject;
    const isOwn = from?.name === author.name && from.email === author.email;
    const namesAuthor = from && (!isOwn || options.forcesInnerFrom);
    const byline = namesAuthor ? `From: ${author.name} <${author.email}>\n\n` : '';
    const signed = byline + this.signedOff(tidied(body));
    const notes = this.printer.notes(id);
    const hasOverview = !changes.startsWith('diff --git ') && changes !== '';
    const divider = notes ? `---\n${notes}\n` : hasOverview ? '---\n' : changes && '\n';
    const sender = { ...author, ...(from && { name: from.name, email: from.email }) };
    const head = (mime: ByteString[]) => this.headers(id, id, sender, number, title, mime);
    if (!attachment) {
      const mime = isAscii(message + signed + notes) ? [] : utf8Headers;
      const text = `${head(mime)}\n${signed}${divider}${changes}${closing}${this.signature}`;
      return { name, text, isCover: false };
    }
    const boundary = `------------${assertOneLine('boundary', attachment.boundary)}`;
    const cut = Math.max(changes.search(/^diff --git /m), 0);
    const text = [
      head(['MIME-Version: 1.0', `Content-Type: multipart/mixed; boundary="${boundary}"`]),
      `This is a multi-part message in MIME format.\n--${boundary}`,
      'Content-Type: text/plain; charset=UTF-8; format=fixed\nContent-Transfer-Encoding: 8bit\n',
      `${byline || tidied(body) ? '\n' : ''}${signed}${divider}${changes.slice(0, cut)}`,
      `--${boundary}\nContent-Type: text/x-patch; name="${name}"\nContent-Transfer-Encoding: 8bit`,
      `Content-Disposition: ${attachment.disposition}; filename="${name}"\n`,
      `${changes.slice(cut)}${closing}`,
      `--${boundary}--\n\n\n`,
    ].join('\n');
    return { name, text, isCover: false };
  }

  private signedOff(body: ByteString): ByteString {
    if (!this.options.signOff) return body;
    // Only below a subject can a paragraph be trailers. No line of a commit is a comment.
    const subject = body ? '.\n\n' : '.\n';
    return signOff(subject + body, identityOf(this.repository, 'committer'), '\0').slice(3);
  }

  private wholeText(id: ObjectId): ByteString {
    return this.repository.objects.readAs(id, 'commit').toString('latin1');
  }

  private get signature(): ByteString {
    const { signature = usualSignature } = this.options;
    return signature && `-- \n${signature.replace(/\n?$/, '\n')}\n`;
  }

  private diff(from: ObjectId | null, to: ObjectId, output: OutputOptions): ByteString {
    const { objects } = this.repository;
    const { pathspec, renames, throwIfCancelled } = this.options;
    const [before, after] = [from && objects.peelTo(from, 'tree'), objects.peelTo(to, 'tree')];
    const search = { pathspec, renames, throwIfCancelled };
    const { changes } = diffTreesWithRenames(objects, before, after, search);
    const pieces: ByteString[] = [];
    writeChanges(this.differ, changes, { ...output, throwIfCancelled }, (it) => pieces.push(it));
    return pieces.join('');
  }

  private fileName(number: number, words: ByteString): ByteString {
    const { numberedFiles, reroll, suffix = '.patch', longestFileName = 64 } = this.options;
    if (numberedFiles) return `${number}`;
    const version = reroll ? `${fileNameOf(`v${reroll}`)}-` : '';
    const name = `${version}${String(number).padStart(4, '0')}-${words}`;
    return name.slice(0, Math.max(longestFileName - suffix.length - 1, '0000'.length)) + suffix;
  }

  private subjectStart(number: number): ByteString {
    const { total } = this;
    const { keepsSubject, subjectPrefix = 'PATCH', reroll } = this.options;
    const place =
      total === null ? '' : `${String(number).padStart(`${total}`.length, '0')}/${total}`;
    const tag = [subjectPrefix, reroll && `v${reroll}`, place].filter(Boolean).join(' ');
    return keepsSubject || !tag ? 'Subject: ' : `Subject: [${assertOneLine('prefix', tag)}] `;
  }

  private headers(
    id: ObjectId,
    idStart: string,
    sender: Person,
    number: number,
    subject: ByteString,
    mime: ByteString[],
  ): ByteString {
    const { repository, options } = this;
    const { headers = [], to = [], cc = [], encodesHeaders, thread, attachment } = options;
    const clock = clockOf(repository.env);
    const messageId =
      thread && `<${idStart}.${clock.now}.plait.${identityOf(repository, 'committer').email}>`;
    const list = (name: string, people: ByteString[]) =>
      people.length > 0
        ? `${name}: ${people.map((it) => assertOneLine('address', it)).join(',\n    ')}`
        : [];
    for (const header of headers) assertOneLine('header', header.replace(/\n[ \t]+(?=\S)/g, ' '));
    const added = [headers, list('To', to), list('Cc', cc)].flat();
    return asLines([
      `From ${options.zeroCommit ? repository.hash.nullId : id} Mon Sep 17 00:00:00 2001`,
      ...this.thread.next(messageId ?? null),
      formatAddress('From: ', sender, encodesHeaders),
      `Date: ${dateFormatter('rfc2822', clock)(sender)}`,
      formatTextHeader(this.subjectStart(number), subject, encodesHeaders),
      ...(attachment && number > 0 ? [...added, ...mime] : [...mime, ...added]),
    ]);
  }
}
