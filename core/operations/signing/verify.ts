import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import {
  signatureFormatOf,
  splitSignedCommit,
  splitSignedTag,
  type SignatureFormat,
  type SignedPayload,
} from '../../format/signature';
import { badConfigValue, type Config } from '../../store/config/config';
import type { ProgramScope } from '../hooks';
import { verifyWithGnupg } from './gnupg';
import { verifyWithSsh } from './ssh';
import { trustLevels, type Verdict } from './tools';

export interface Verification extends Verdict {
  format: SignatureFormat;
  payload: Buffer;
  /** Good, and by a key that the settings accept: `verify-commit` succeeds. */
  isAccepted: boolean;
}

function leastTrustOf(config: Config): number {
  const entry = config.entry('gpg.minTrustLevel');
  const level = trustLevels.findIndex((name) => name === entry?.value?.toLowerCase());
  if (entry && level < 0) throw badConfigValue(entry, `one of ${trustLevels.join(', ')}`);
  return Math.max(level, 0);
}

/** `what` names the signed thing in a message. */
export function verifyPayload(
  scope: ProgramScope,
  what: string,
  signed: SignedPayload,
): Verification {
  const format = signatureFormatOf(signed.signature);
  if (!format) {
    throw new PlaitError('signing-failed', `The signature of ${what} is of an unknown kind.`);
  }
  const verdict =
    format === 'ssh' ? verifyWithSsh(scope, signed) : verifyWithGnupg(scope, format, signed);
  const isTrusted = trustLevels.indexOf(verdict.trust) >= leastTrustOf(scope.repository.config);
  const isAccepted = verdict.status === 'good' && verdict.signer !== null && isTrusted;
  return { ...verdict, format, payload: signed.payload, isAccepted };
}

/** Null when it is not signed. */
export function verifyCommit(scope: ProgramScope, id: ObjectId): Verification | null {
  const { objects, hash } = scope.repository;
  const signed = splitSignedCommit(objects.readAs(id, 'commit'), hash);
  return signed && verifyPayload(scope, id, signed);
}

/** Null when it is not signed. */
export function verifyTag(scope: ProgramScope, id: ObjectId): Verification | null {
  const signed = splitSignedTag(scope.repository.objects.readAs(id, 'tag'));
  return signed && verifyPayload(scope, id, signed);
}
