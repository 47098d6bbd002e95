import { toByteString, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { decodeCommitText } from '../../format/text/text';
import { parentsOf } from '../../history/ancestry';
import { displayedNotesRefs } from '../../history/notes';
import { resolveCommit } from '../../history/revisions/revision';
import { walkCommits } from '../../history/walking/walk';
import {
  configuredExport,
  usualDiff,
  type ExportOptions,
} from '../../operations/patches/export-options';
import type { PatchText, SeriesRequest } from '../contract/patches';
import type { CallContext } from '../handler';

const mostPatches = 1000;
const longestPreview = 60_000;

export function previewOf(text: ByteString, longest = longestPreview): PatchText {
  const isCut = text.length > longest;
  const start = isCut ? text.slice(0, text.lastIndexOf('\n', longest) + 1) : text;
  return { text: decodeCommitText(start), isCut };
}

/** The commits and options that a dialog asks for. */
export function seriesFor(
  { repository, throwIfCancelled }: CallContext<never>,
  request: SeriesRequest,
) {
  const { since, until, cover, signOff } = request;
  const commitOf = (name: string) => resolveCommit(repository, toByteString(name.trim()));
  const tips = [
    { id: commitOf(until || 'HEAD') },
    ...(since.trim() ? [{ id: commitOf(since), exclude: true }] : []),
  ];
  const walk = { maxCount: mostPatches + 1, reverse: true, throwIfCancelled };
  const commits = Array.from(walkCommits(repository, tips, walk), ({ id }) => id);
  if (commits.length > mostPatches) {
    const message = `That is more than ${mostPatches} commits. Choose a later start, or use plait-git format-patch.`;
    throw new PlaitError('limit-exceeded', message);
  }
  const ids = commits.filter((id) => parentsOf(repository, id).length < 2);
  const configured = configuredExport(repository);
  const notesRefs = configured.notesRefs?.length
    ? configured.notesRefs
    : displayedNotesRefs(repository);
  const title = cover?.subject.replace(/\s+/g, ' ').trim();
  const options: ExportOptions = {
    ...configured,
    subjectPrefix: toByteString(request.subjectPrefix.trim()),
    reroll: toByteString(request.reroll.trim().replace(/^v/, '')),
    coverLetter: cover !== null,
    description: toByteString(
      title ? `${title}\n\n${cover?.text.trim() || ' '}` : (cover?.text ?? ''),
    ),
    descriptionUse: title ? 'subject' : 'message',
    notesRefs: request.notes ? notesRefs : [],
    base: request.namesBase && ids.length > 0 ? parentsOf(repository, ids[0]).at(0) : undefined,
    diff: { ...usualDiff, binary: request.binary },
    ...{ signOff, keepsEmpty: true, throwIfCancelled },
  };
  return { ids, options, mergeCount: commits.length - ids.length };
}
