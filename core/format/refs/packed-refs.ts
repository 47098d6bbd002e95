import { compareBytes, type ByteString } from '../bytes';
import type { HashAlgorithm } from '../hash';
import type { DirectRefValue } from './ref-value';

export interface PackedRef {
  name: ByteString;
  value: DirectRefValue;
}

interface PackedListing {
  refs: PackedRef[];
  badLines: ByteString[];
}

const headerStart = '# pack-refs with:';
/** A listing this long is kept, since a window asks for the same few after every change. */
const longListing = 500;

function firstAtOrAfter(refs: PackedRef[], name: ByteString): number {
  let low = 0;
  for (let high = refs.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (refs[middle].name < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The `packed-refs` file. One ref is found by bisecting the text, without parsing the rest. */
export class PackedRefs {
  private readonly traits: string[];
  private readonly bodyStart: number;
  private readonly record: RegExp;
  private readonly peeledPrefix: ByteString | null;
  private readonly longListings = new Map<ByteString, PackedRef[]>();
  private parsed?: PackedListing;

  constructor(
    private readonly text: ByteString,
    hash: HashAlgorithm,
  ) {
    this.bodyStart = text.startsWith(headerStart) ? text.indexOf('\n') + 1 : 0;
    this.traits = text.slice(0, this.bodyStart).split(/[ \n]/);
    const peelsTags = this.traits.includes('peeled') ? 'refs/tags/' : null;
    this.peeledPrefix = this.traits.includes('fully-peeled') ? '' : peelsTags;
    const id = `([0-9a-f]{${hash.hexLength}})`;
    this.record = new RegExp(`${id} ([^\\n]+)\\n(?:\\^${id}\\n)?`, 'y');
  }

  /** Sorted by name. Bad lines are reported, all of them, once the search runs into one. */
  startingWith(prefix: ByteString, limit = Infinity): PackedListing {
    const found = this.traits.includes('sorted') ? this.search(prefix, limit) : null;
    if (found) return { refs: found, badLines: [] };
    const { refs, badLines } = (this.parsed ??= this.parseAll());
    const matching: PackedRef[] = [];
    let at = firstAtOrAfter(refs, prefix);
    while (matching.length < limit && refs[at]?.name.startsWith(prefix)) matching.push(refs[at++]);
    return { refs: matching, badLines };
  }

  /** Null on meeting a bad line, past which bisecting cannot be trusted. */
  private search(prefix: ByteString, limit: number): PackedRef[] | null {
    const kept = this.longListings.get(prefix);
    if (kept) return kept.slice(0, limit);
    let low = this.bodyStart;
    for (let high = this.text.length; low < high;) {
      const start = this.recordStart((low + high) >>> 1, low);
      const ref = this.recordAt(start);
      if (!ref) return null;
      if (ref.name < prefix) low = this.record.lastIndex;
      else high = start;
    }
    const found: PackedRef[] = [];
    for (let at = low; at < this.text.length && found.length < limit; at = this.record.lastIndex) {
      const ref = this.recordAt(at);
      if (!ref) return null;
      if (!ref.name.startsWith(prefix)) break;
      found.push(ref);
    }
    if (found.length >= longListing && found.length < limit)
      this.longListings.set(prefix, [...found]);
    return found;
  }

  private recordStart(position: number, floor: number): number {
    const lineStart = (at: number) =>
      at <= floor ? floor : this.text.lastIndexOf('\n', at - 1) + 1;
    const start = lineStart(position);
    return this.text[start] === '^' ? lineStart(start - 1) : start;
  }

  private recordAt(start: number): PackedRef | null {
    this.record.lastIndex = start;
    const match = this.record.exec(this.text);
    if (!match) return null;
    const id = match[1];
    const name = match[2];
    const wasPeeled = this.peeledPrefix !== null && name.startsWith(this.peeledPrefix);
    return { name, value: { id, peeled: match[3] ?? (wasPeeled ? null : undefined) } };
  }

  private parseAll(): PackedListing {
    const refs: PackedRef[] = [];
    const badLines: ByteString[] = [];
    for (let at = this.bodyStart; at < this.text.length;) {
      const ref = this.recordAt(at);
      const end = ref ? this.record.lastIndex : this.text.indexOf('\n', at) + 1 || this.text.length;
      if (ref) refs.push(ref);
      else badLines.push(this.text.slice(at, end).replace(/\n$/, ''));
      at = end;
    }
    return { refs: refs.sort((a, b) => compareBytes(a.name, b.name)), badLines };
  }
}

/** `refs` must be sorted. The header promises peeled tags only when every ref was looked at. */
export function formatPackedRefs(refs: PackedRef[]): ByteString {
  const allPeeled = refs.every(({ value }) => value.peeled !== undefined);
  const lines = refs.map(
    ({ name, value }) => `${value.id} ${name}\n${value.peeled ? `^${value.peeled}\n` : ''}`,
  );
  return `${headerStart}${allPeeled ? ' peeled fully-peeled' : ''} sorted \n${lines.join('')}`;
}
