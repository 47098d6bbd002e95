const cr = 0x0d;
const lf = 0x0a;

export interface LineEndings {
  crlf: number;
  loneLf: number;
  /** By the test that `text=auto` uses, which is stricter than the one for diffs. */
  isBinary: boolean;
}

/** How a path's line ends are converted. */
export interface LineEndingRule {
  /** Leave alone what looks binary or has CRLF in the repository. */
  isAutomatic: boolean;
  checksOutCrlf: boolean;
}

/** Control characters other than backspace, tab, form feed, escape and line ends. */
const unprintable = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\x00-\x07\x0b\x0e-\x1a\x1c-\x1f\x7f]/.test(String.fromCharCode(byte))),
);

export function countLineEndings(data: Buffer): LineEndings {
  let [crlf, loneLf, loneCr, controls] = [0, 0, 0, 0];
  for (let at = 0; at < data.length; at++) {
    const byte = data[at];
    if (byte === lf) loneLf++;
    else if (byte !== cr) controls += unprintable[byte];
    else if (data[at + 1] !== lf) loneCr++;
    else {
      crlf++;
      at++;
    }
  }
  const printable = data.length - controls - loneLf - loneCr - 2 * crlf;
  // DOS ended text files with Ctrl-Z.
  if (data.at(-1) === 0x1a) controls--;
  const isBinary = loneCr > 0 || controls > Math.floor(printable / 128) || data.includes(0);
  return { crlf, loneLf, isBinary };
}

export function crlfToLf(data: Buffer): Buffer {
  const converted = Buffer.allocUnsafe(data.length);
  let length = 0;
  for (let at = 0; at < data.length; at++) {
    if (data[at] !== cr || data[at + 1] !== lf) converted[length++] = data[at];
  }
  return converted.subarray(0, length);
}

/** Whether checking out content with these line ends turns its LF into CRLF. */
export function gainsCrlf(endings: LineEndings, rule: LineEndingRule): boolean {
  if (!rule.checksOutCrlf || endings.loneLf === 0) return false;
  return !rule.isAutomatic || (endings.crlf === 0 && !endings.isBinary);
}

export function lfToCrlf(data: Buffer, { loneLf }: LineEndings): Buffer {
  const converted = Buffer.allocUnsafe(data.length + loneLf);
  for (let at = 0, length = 0; at < data.length; at++) {
    if (data[at] === lf && data[at - 1] !== cr) converted[length++] = cr;
    converted[length++] = data[at];
  }
  return converted;
}
