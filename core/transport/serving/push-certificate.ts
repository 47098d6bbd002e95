import { createHmac } from 'node:crypto';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { splitSignedTag, type SignedPayload } from '../../format/signature';
import type { Environment } from '../../store/environment';
import type { Repository } from '../../store/repository';

/** `status` is a letter of the pretty format `%G?`. */
interface SignatureVerdict {
  status: string;
  signer: string | null;
  key: string | null;
}

export type SignatureChecker = (signed: SignedPayload) => SignatureVerdict;

/**
 * What a signer must include, so that the certificate cannot be replayed here or elsewhere. Null
 * where signed pushes are off. It can be checked without having been remembered, as HTTP needs.
 */
export function nonceFor({ config, gitDir, hash }: Repository, seconds: number): ByteString | null {
  const seed = config.get('receive.certNonceSeed');
  if (seed === undefined) return null;
  const mac = createHmac(hash.name, toBuffer(seed)).update(`${gitDir}:${seconds}`).digest('hex');
  return `${seconds}-${mac}`;
}

export function certificateHeaders(certificate: ByteString, name: string): ByteString[] {
  const lines = certificate.slice(0, certificate.indexOf('\n\n')).split('\n');
  return lines
    .filter((line) => line.startsWith(`${name} `))
    .map((line) => line.slice(name.length + 1));
}

interface Occasion {
  /** When the nonce was, or would have been, handed out. */
  seconds: number;
  isStateless: boolean;
  checkSignature?: SignatureChecker;
}

/** Stores the certificate, and tells the hooks about it. They decide what it is worth. */
export function certificateEnvironment(
  repository: Repository,
  certificate: ByteString,
  occasion: Occasion,
): Environment {
  const text = toBuffer(certificate);
  const signed = splitSignedTag(text);
  const verdict = signed && occasion.checkSignature?.(signed);
  return {
    GIT_PUSH_CERT: repository.objects.write('blob', text),
    GIT_PUSH_CERT_STATUS: verdict?.status ?? (signed ? 'E' : 'N'),
    GIT_PUSH_CERT_SIGNER: verdict?.signer ?? '',
    GIT_PUSH_CERT_KEY: verdict?.key ?? '',
    ...judgeNonce(repository, certificateHeaders(certificate, 'nonce').at(0), occasion),
  };
}

function judgeNonce(repository: Repository, given: ByteString | undefined, occasion: Occasion) {
  const expected = nonceFor(repository, occasion.seconds);
  const verdict = (status: string, nonce = expected) => ({
    GIT_PUSH_CERT_NONCE: nonce === null ? undefined : toDisplayText(nonce),
    GIT_PUSH_CERT_NONCE_STATUS: status,
  });
  if (given === undefined) return verdict('MISSING');
  if (expected === null) return verdict('UNSOLICITED');
  if (given === expected) return verdict('OK');
  const issued = parseInt(given, 10);
  if (!occasion.isStateless || given !== nonceFor(repository, issued)) return verdict('BAD');
  const slop = occasion.seconds - issued;
  const allowed = repository.config.getInteger('receive.certNonceSlop') ?? 0;
  if (Math.abs(slop) <= allowed) return verdict('OK', given);
  return { ...verdict('SLOP'), GIT_PUSH_CERT_NONCE_SLOP: String(slop) };
}
