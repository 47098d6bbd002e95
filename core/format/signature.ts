import { toBuffer, type ByteString } from './bytes';
import type { HashAlgorithm } from './hash';

export type SignatureFormat = 'openpgp' | 'x509' | 'ssh';

export interface SignedPayload {
  /** The bytes that were signed. */
  payload: Buffer;
  signature: ByteString;
}

const armorLines: [start: string, format: SignatureFormat][] = [
  ['-----BEGIN PGP SIGNATURE-----', 'openpgp'],
  ['-----BEGIN PGP MESSAGE-----', 'openpgp'],
  ['-----BEGIN SIGNED MESSAGE-----', 'x509'],
  ['-----BEGIN SSH SIGNATURE-----', 'ssh'],
];

const signatureHeaders = /(?<=\n)(gpgsig(?:-sha256)?) ([^\n]*\n(?: [^\n]*\n)*)/g;

export function signatureFormatOf(signature: ByteString): SignatureFormat | null {
  return armorLines.find(([start]) => signature.startsWith(start))?.[1] ?? null;
}

export function isSignatureHeader(name: string): boolean {
  return name === 'gpgsig' || name === 'gpgsig-sha256';
}

function signatureHeaderOf(hash: HashAlgorithm): string {
  return hash.name === 'sha1' ? 'gpgsig' : 'gpgsig-sha256';
}

/** The headers with their last newline, and the rest from the blank line on. */
function atEndOfHeaders(text: ByteString): [ByteString, ByteString] {
  const end = text.indexOf('\n\n') + 1 || text.length;
  return [text.slice(0, end), text.slice(end)];
}

export function withCommitSignature(commit: Buffer, signature: ByteString, hash: HashAlgorithm) {
  const [headers, rest] = atEndOfHeaders(commit.toString('latin1'));
  const value = signature.replace(/\n$/, '').replaceAll('\n', '\n ');
  return toBuffer(`${headers}${signatureHeaderOf(hash)} ${value}\n${rest}`);
}

/** Null when the commit has no signature for this hash. */
export function splitSignedCommit(commit: Buffer, hash: HashAlgorithm): SignedPayload | null {
  const [headers, rest] = atEndOfHeaders(commit.toString('latin1'));
  const signature = [...headers.matchAll(signatureHeaders)]
    .filter(([, name]) => name === signatureHeaderOf(hash))
    .map(([, , value]) => value.replaceAll('\n ', '\n'))
    .join('');
  if (signature === '') return null;
  return { payload: toBuffer(headers.replace(signatureHeaders, '') + rest), signature };
}

/** The signature is the last one in the message, which may quote others. Null when unsigned. */
export function splitSignedTag(tag: Buffer): SignedPayload | null {
  const text = tag.toString('latin1');
  const start = Math.max(...armorLines.map(([line]) => text.lastIndexOf(`\n${line}`))) + 1;
  if (start === 0) return null;
  const [headers, rest] = atEndOfHeaders(text.slice(0, start));
  const payload = toBuffer(headers.replace(signatureHeaders, '') + rest);
  return { payload, signature: text.slice(start) };
}
