import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { looksLikeMail, splitMailbox } from '../../format/mail/mailbox';
import { readMailInfo } from '../../format/mail/mail-info';
import { reversePatches, type FilePatch } from '../../format/patch/file-patch';
import { savedText, wasSavedWithCrlf, withoutCrs } from '../../format/patch/saved-patch';
import { patchLabel } from '../../operations/conflict-sides';
import type { AmSettings } from '../../operations/patches/am-state';
import { selectPatches } from '../../operations/patches/patch-options';
import type { PlanOptions } from '../../operations/patches/patch-plan';
import type { Repository } from '../../store/repository';
import type { ImportRequest, ImportTarget } from '../contract/patches';

/** One mail, or one file that holds a plain diff. */
export interface IncomingPatch {
  text: ByteString;
  /** For a mail, its subject. */
  name: ByteString;
  author: ByteString | null;
  diff: ByteString;
}

/** The window forgives what a mailer or an editor did, and stops only for a real conflict. */
export const lenience = { guessesBase: true, adaptsLineEnds: true } as const;

export function readIncoming({ files, target, keepsTags, scissors }: ImportRequest) {
  const patches = files.flatMap(({ name, base64 }): IncomingPatch[] => {
    const saved = savedText(Buffer.from(base64, 'base64'));
    const text = wasSavedWithCrlf(saved) ? withoutCrs(saved) : saved;
    const reading = { keepsSubject: keepsTags ? ('non-patch' as const) : undefined, scissors };
    const mails = (looksLikeMail(text) ? splitMailbox(text, { keepsCr: true }) : []).map((mail) => {
      const { subject = '', author, patch } = readMailInfo(mail, reading);
      return { text: mail, name: subject, author: author?.name ?? null, diff: patch };
    });
    const isMail = mails.some(({ author }) => author !== null);
    return isMail ? mails : [{ text, name: toByteString(name), author: null, diff: text }];
  });
  const isMail = patches.every(({ author }) => author !== null);
  const chosen: ImportTarget =
    target === 'commits' || !target ? (isMail ? 'commits' : 'files') : target;
  return { patches, isMail, target: chosen };
}

export function amSettingsOf({ config }: Repository, request: ImportRequest): AmSettings {
  const { signOff, scissors, keepsTags, ignoresWhitespace } = request;
  return {
    ...{ signOff, scissors, threeWay: true, addsMessageId: config.getBoolean('am.messageId') },
    keepsSubject: keepsTags ? 'non-patch' : undefined,
    apply: { ignoresWhitespace: ignoresWhitespace || undefined },
  };
}

/** Plain diffs differ in how many folders they put before each path, so the files that exist decide. */
function filePatchesOf(
  { name, diff, author }: IncomingPatch,
  exists: (path: ByteString) => boolean,
) {
  const attempt = (strip?: number) =>
    selectPatches([diff], { strip, allowsEmpty: author !== null });
  const fits = (strip?: number) => {
    try {
      return attempt(strip).every(
        ({ before, mayCreate }) => !before || mayCreate || exists(before.path),
      );
    } catch (error) {
      if (hasErrorCode(error, 'bad-argument')) return false;
      throw error;
    }
  };
  try {
    return attempt([undefined, 0, 2, 3].find(fits));
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    throw new PlaitError(error.code, `${toDisplayText(name)}: ${error.message}`, error.data);
  }
}

/** All that is incoming as one change, to apply without committing. */
export function asOneChange(
  incoming: IncomingPatch[],
  request: ImportRequest,
  exists: (path: ByteString) => boolean,
) {
  let batches = 0;
  const forwards = incoming.flatMap((one): FilePatch[] => {
    const first = batches;
    const patches = filePatchesOf(one, exists).map((it) => ({ ...it, batch: first + it.batch }));
    batches = (patches.at(-1)?.batch ?? first) + 1;
    return patches;
  });
  if (forwards.length === 0) throw new PlaitError('not-found', 'None of these mails has a patch.');
  const options: PlanOptions = {
    ...lenience,
    ignoresWhitespace: request.ignoresWhitespace || undefined,
    label: patchLabel + incoming[0].name.replace(/[\r\n]/g, ' '),
  };
  return { patches: request.isReversed ? reversePatches(forwards) : forwards, options };
}
