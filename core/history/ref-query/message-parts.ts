import type { ByteString } from '../../format/bytes';

export interface MessageParts {
  /** All of it but leading empty lines. */
  whole: ByteString;
  unsigned: ByteString;
  signature: ByteString;
  /** The first paragraph, with its line ends. */
  heading: ByteString;
  /** What follows that, signature included. */
  rest: ByteString;
}

const signatureStart =
  /(?<=^|\n)-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SIGNED MESSAGE|SSH SIGNATURE)-----/g;

export function messageParts(message: ByteString): MessageParts {
  const whole = message.replace(/^\n+/, '');
  const unsigned = whole.slice(0, [...whole.matchAll(signatureStart)].at(-1)?.index);
  const gaps = [unsigned.indexOf('\n\n'), unsigned.indexOf('\r\n\r\n'), unsigned.length];
  const headingEnd = gaps.find((at) => at >= 0)!;
  return {
    whole,
    unsigned,
    signature: whole.slice(unsigned.length),
    heading: whole.slice(0, headingEnd).replace(/[\r\n]+$/, ''),
    rest: whole.slice(headingEnd).replace(/^[\r\n]+/, ''),
  };
}
