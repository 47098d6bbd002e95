const hexValues = new Int16Array(256).fill(-1);
for (let value = 0; value < 16; value++) hexValues[value.toString(16).charCodeAt(0)] = value;

const newline = 0x0a;
const maxParents = 2;
const isDigit = (byte: number) => byte >= 0x30 && byte <= 0x39;

/**
 * Reads tree, parents and date from the start of an ordinary commit without allocating. It declines
 * anything unusual (an octopus, a long name, an odd date), which `parseCommit` then handles.
 */
export class CommitHead {
  /** Fill this with the start of the commit. It covers two parents and two long names. */
  readonly bytes: Uint8Array;
  /** The tree, then the parents. */
  readonly ids: Uint8Array;
  parentCount = 0;
  date = 0;

  constructor(private readonly idLength: number) {
    this.bytes = new Uint8Array(idLength * 6 + 192);
    this.ids = new Uint8Array(idLength * (1 + maxParents));
  }

  parse(length: number): boolean {
    const { bytes } = this;
    let at = this.readLink(0, 'tree ', 0);
    this.parentCount = 0;
    while (at > 0 && bytes[at] === 0x70 && this.parentCount < maxParents) {
      at = this.readLink(at, 'parent ', ++this.parentCount);
    }
    if (at < 0 || !this.hasText(at, 'author ')) return false;
    while (at < length && bytes[at] !== newline) at++;
    if (at + 12 >= length || !this.hasText(++at, 'committer ')) return false;
    let opensEmail = false;
    for (; at < length && bytes[at] !== 0x3e && bytes[at] !== newline; at++) {
      if (bytes[at] === 0x3c) opensEmail = true;
    }
    if (!opensEmail || at + 2 >= length || !this.hasText(at, '> ')) return false;
    let date = 0;
    for (at += 2; at < length && isDigit(bytes[at]); at++) {
      date = date * 10 + (bytes[at] - 0x30);
    }
    this.date = date;
    if (!this.hasText(at, ' +') && !this.hasText(at, ' -')) return false;
    const zoneStart = (at += 2);
    while (at < length && isDigit(bytes[at])) at++;
    return at > zoneStart && at < length && bytes[at] === newline;
  }

  /** Gives the start of the next line, or -1. */
  private readLink(at: number, label: string, slot: number): number {
    const { bytes, ids, idLength } = this;
    if (!this.hasText(at, label)) return -1;
    at += label.length;
    let allDigits = 0;
    for (let nth = 0; nth < idLength; nth++, at += 2) {
      const byte = (hexValues[bytes[at]] << 4) | hexValues[bytes[at + 1]];
      allDigits |= byte;
      ids[slot * idLength + nth] = byte;
    }
    return allDigits >= 0 && bytes[at] === newline ? at + 1 : -1;
  }

  private hasText(at: number, text: string): boolean {
    for (let nth = 0; nth < text.length; nth++) {
      if (this.bytes[at + nth] !== text.charCodeAt(nth)) return false;
    }
    return true;
  }
}
