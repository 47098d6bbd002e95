import { toBuffer, toDisplayText, trimBytesEnd, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { MalformedData } from '../../format/malformed-data';
import { hashObject } from '../../format/object';
import { applyDelta } from '../../format/packs/delta';
import { applyHunks, hunksWithCrlf, type HunkMatching } from '../../format/patch/apply-hunks';
import { pathOfPatch, type FilePatch, type PatchHunk } from '../../format/patch/file-patch';
import { describePaths } from '../../format/path';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { PatchOptions } from './patch-options';

/** `reason` follows the file's name. */
export function misfit(path: ByteString, reason: string): PlaitError {
  const message = `${describePaths([path])} ${reason}`;
  return new PlaitError('patch-failed', message, {
    paths: [path],
    isPresent: reason === alreadyThere,
  });
}

/** The stored blob that an `index` line names, unless there is none or several. */
export function blobNamed(objects: ObjectDatabase, prefix: string | undefined) {
  const ids = prefix && prefix.length >= 4 ? objects.findByPrefix(prefix) : [];
  const blobs = ids.filter((id) => objects.info(id)?.type === 'blob');
  return blobs.length === 1 ? blobs[0] : null;
}

function patchBinary(objects: ObjectDatabase, patch: FilePatch, old: Buffer): Buffer {
  const { before, after, binary } = patch;
  const path = pathOfPatch(patch);
  const idOf = (content: Buffer) => hashObject('blob', content, objects.hash);
  const isNamedFully = (before ?? after)?.id?.length === objects.hash.hexLength;
  const lacksData = () =>
    misfit(path, 'is binary, and the patch does not hold its content. Make it with --binary.');
  if (!isNamedFully) throw lacksData();
  if (before && idOf(old) !== before.id) {
    throw misfit(path, 'is binary, and is not the version that the patch was made from.');
  }
  if (!after) return Buffer.alloc(0);
  if (after.id && objects.has(after.id)) return objects.readBlob(after.id);
  if (!binary?.forward) throw lacksData();
  const { kind, data } = binary.forward;
  try {
    const content = kind === 'delta' ? applyDelta(old, data) : data;
    if (idOf(content) === after.id) return content;
  } catch (error) {
    if (!(error instanceof MalformedData)) throw error;
  }
  const message = `The binary data for ${describePaths([path])} is damaged. Get the patch again.`;
  throw new PlaitError('corrupt-file', message);
}

const alreadyThere = 'has these changes already.';

/** Tries what else would have fitted, to name the cause. */
function whyUnmatched(text: ByteString, patch: FilePatch, failed: PatchHunk): string {
  const fits = (hunks: PatchHunk[] | null, matching?: HunkMatching, file = text) =>
    hunks !== null && 'text' in applyHunks(file, hunks, matching);
  const { hunks } = patch;
  if (fits(hunksWithCrlf(text, hunks))) {
    return 'has CRLF line ends, and the patch has not. Import a mail with --keep-cr, or ignore whitespace.';
  }
  if (text.includes('\n') && fits(hunks, {}, text.replace(/\r?\n/g, '\r\n'))) {
    return 'has LF line ends, and the patch has CRLF. Convert one of them, or ignore whitespace.';
  }
  const swapped = { ' ': ' ', '+': '-', '-': '+' } as const;
  const undone = hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => ({ ...line, mark: swapped[line.mark] })),
  }));
  if (fits(undone)) return alreadyThere;
  if (fits(hunks, { ignoresWhitespace: true })) {
    return 'differs from the patch in tabs or spaces, which a mailer may have changed. Try ignoring whitespace.';
  }
  if (fits(hunks, { fixLine: (line) => line.replace(/[\x80-\xff?]+/g, '?') })) {
    return 'differs from the patch only beyond ASCII, as if one had been saved in another encoding.';
  }
  if (fits(hunks, { fixLine: trimBytesEnd })) {
    return 'differs from the patch in the spaces that end its lines. Try --whitespace=fix.';
  }
  const lacksContext = failed.lines.every(({ mark }) => mark !== ' ');
  if (lacksContext && fits(hunks, { hasNoContext: true })) {
    return 'cannot safely take a patch that has no context. Apply it with --unidiff-zero.';
  }
  const lacking = failed.lines.find((line) => line.mark !== '+' && !text.includes(line.text));
  const quoted = lacking && toDisplayText(lacking.text.trim().slice(0, 60));
  const example = quoted ? ` It lacks “${quoted}”.` : '';
  return `does not have the lines that the patch expects at line ${failed.oldStart}.${example}`;
}

/** The content after the patch. Throws `patch-failed` where it does not fit. */
export function patchContent(
  objects: ObjectDatabase,
  patch: FilePatch,
  old: Buffer,
  options: PatchOptions & HunkMatching,
): Buffer {
  if (patch.binary) return patchBinary(objects, patch, old);
  if (patch.hunks.length === 0) return old;
  const text = old.toString('latin1');
  const hunks = (options.adaptsLineEnds && hunksWithCrlf(text, patch.hunks)) || patch.hunks;
  const result = applyHunks(text, hunks, options);
  if ('text' in result) return toBuffer(result.text);
  throw misfit(pathOfPatch(patch), whyUnmatched(text, { ...patch, hunks }, result.failed));
}
