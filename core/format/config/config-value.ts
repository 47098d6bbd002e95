import { asciiLowerCase, type ByteString } from '../bytes';

const units: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** Decimal, octal or hexadecimal, with an optional k, m or g. Null when it is no such number. */
export function parseConfigInteger(value: ByteString | null): number | null {
  const match = /^[ \t]*([+-]?)(0x[0-9a-f]+|0[0-7]*|[1-9]\d*)([kmg]?)$/.exec(
    asciiLowerCase(value ?? ''),
  );
  if (!match) return null;
  const [, sign, digits, unit] = match;
  const size = (/^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits)) * units[unit];
  if (!Number.isSafeInteger(size)) return null;
  return sign === '-' ? 0 - size : size;
}

/** Null when the value is neither true nor false. A name with no value is true. */
export function parseConfigBoolean(value: ByteString | null): boolean | null {
  if (value === null || /^(true|yes|on)$/i.test(value)) return true;
  if (/^(false|no|off|)$/i.test(value)) return false;
  const number = parseConfigInteger(value);
  return number === null ? null : number !== 0;
}
