import { isAscii, type ByteString } from '../bytes';
import { PlaitError } from '../errors';

export const transferEncodings = ['auto', '7bit', '8bit', 'quoted-printable', 'base64'] as const;
export type TransferEncoding = (typeof transferEncodings)[number];

/** A line beyond the 998 bytes of RFC 5322, or a byte that servers drop. */
const unsendable = /^[^\n]{999}|[\r\0]/m;

/** Unlike a mailer's, this keeps a CR before a newline, which a patch to a CRLF file depends on. */
function encodeQuotedPrintable(text: ByteString): ByteString {
  const escape = (byte: string) =>
    `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  const lines = text.split('\n').map((line) => {
    const escaped = line.replace(/[^\t -<>-~]|[\t ]$/g, escape);
    // A line is broken after at most 75 bytes, and never within an escape.
    return (escaped.match(/.{1,75}(?<!=.?)/g) ?? []).join('=\n');
  });
  return lines.join('\n');
}

/** The body as it is to travel. The parts of a multipart mail cannot be encoded as a whole. */
export function encodeBody(body: ByteString, asked: TransferEncoding, isMultipart: boolean) {
  const isFragile = unsendable.test(body);
  const wanted = asked === 'auto' ? (isFragile ? 'quoted-printable' : '8bit') : asked;
  const encoding = isMultipart && wanted !== '7bit' ? '8bit' : wanted;
  if (encoding === 'quoted-printable') return { encoding, text: encodeQuotedPrintable(body) };
  if (encoding === 'base64') {
    const text = Buffer.from(body, 'latin1').toString('base64');
    return { encoding, text: text.replace(/.{1,76}/g, '$&\n') };
  }
  if (!isFragile && (encoding === '8bit' || isAscii(body))) return { encoding, text: body };
  const cause = isFragile ? 'a CR, or a line of more than 998 bytes' : 'text beyond ASCII';
  const remedy = isMultipart ? 'Send it inline, not attached.' : 'Use the transfer encoding auto.';
  throw new PlaitError(
    'bad-encoding',
    `The patch has ${cause}, which ${encoding} mail would damage. ${remedy}`,
  );
}
