import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { isAncestor, parentsOf } from '../../history/ancestry';
import { commitPatchId } from '../../history/cherry';
import { walkCommits } from '../../history/walking/walk';
import { replaceFile } from '../../store/disk/lock-file';
import type { Repository } from '../../store/repository';
import type { ExportOptions } from './export-options';
import { MailWriter, type PatchMail } from './mail-writer';

/** Names the base, and the patches between it and the series, which a reader needs first. */
function baseInformation(repository: Repository, base: ObjectId, first: ObjectId): ByteString {
  if (base === first || !isAncestor(repository, base, first)) {
    const message = `The base ${shortId(base)} is not an ancestor of the series. Choose one that is.`;
    throw new PlaitError('bad-argument', message);
  }
  const tips = [...parentsOf(repository, first).map((id) => ({ id })), { id: base, exclude: true }];
  const between = [...walkCommits(repository, tips, { order: 'topo', reverse: true })];
  const ids = between.flatMap(({ id }) => commitPatchId(repository, id) ?? []);
  return `\nbase-commit: ${base}\n${ids.map((id) => `prerequisite-patch-id: ${id}\n`).join('')}`;
}

/** As `git format-patch`, for commits that are given oldest first and hold no merge. Each mail is made when asked for. */
export function* exportSeries(
  repository: Repository,
  ids: readonly ObjectId[],
  options: ExportOptions,
  firstWanted = 0,
): Generator<PatchMail> {
  if (ids.length === 0) return;
  const { coverLetter, startNumber = 1, base } = options;
  const hasCover = coverLetter === 'auto' ? ids.length > 1 : coverLetter === true;
  const isNumbered = options.isNumbered ?? (ids.length > 1 || hasCover);
  const total = isNumbered && !options.keepsSubject ? ids.length + startNumber - 1 : null;
  const writer = new MailWriter(repository, options, total, hasCover);
  const closing = base ? baseInformation(repository, base, ids[0]) : '';
  if (hasCover && firstWanted === 0) yield writer.coverLetter(ids, closing);
  for (const [at, id] of ids.entries()) {
    options.throwIfCancelled?.();
    if (at + +hasCover < firstWanted) continue;
    yield writer.patch(id, startNumber + at, at === 0 && !hasCover ? closing : '');
  }
}

/** The series as one mailbox. */
export function* mailboxOf(mails: Iterable<PatchMail>): Generator<ByteString> {
  let follows = false;
  for (const { text, isCover } of mails) {
    if (text === '') continue;
    yield follows ? `\n${text}` : text;
    follows = !isCover;
  }
}

export function saveMail(folder: string, { name, text }: PatchMail): void {
  mkdirSync(folder, { recursive: true });
  replaceFile(join(folder, toDisplayText(name)), toBuffer(text));
}
