import { MalformedData } from '../malformed-data';

const maxCodeLength = 15;
const maxLookupBits = 9;

const reversedBits = Uint16Array.from({ length: 1 << maxLookupBits }, (_, code) =>
  parseInt([...code.toString(2).padStart(maxLookupBits, '0')].reverse().join(''), 2),
);

/** A canonical prefix code of deflate, rebuilt in place for each block. */
export class HuffmanCode {
  /** By the next input bits: `symbol << 4 | length`, or 0 where the code is longer. */
  readonly lookup = new Uint16Array(1 << maxLookupBits);
  mask = 0;
  private readonly counts = new Uint16Array(maxCodeLength + 1);
  /** A row of symbols for each code length, in code order. */
  private readonly symbols = new Uint16Array((maxCodeLength + 1) << 9);

  clear(): void {
    for (let length = 0; length <= maxCodeLength; length++) this.counts[length] = 0;
  }

  /** Symbols must arrive in rising order. */
  add(symbol: number, length: number): void {
    this.symbols[(length << 9) + this.counts[length]++] = symbol;
  }

  finish(): void {
    const { counts, symbols, lookup } = this;
    let longest = maxCodeLength;
    while (longest > 1 && counts[longest] === 0) longest--;
    const lookupBits = Math.min(longest, maxLookupBits);
    let code = 0;
    lookup[0] = 0;
    for (let length = 1; length <= longest; length++) {
      const count = counts[length];
      code <<= 1;
      if (code + count > 1 << length) throw new MalformedData('its code table is invalid');
      if (length <= lookupBits) {
        // Each further bit doubles the table; shorter codes hold for both of its values.
        const half = 1 << (length - 1);
        if (half > 32) lookup.copyWithin(half, 0, half);
        else for (let at = 0; at < half; at++) lookup[half + at] = lookup[at];
        for (let nth = 0; nth < count; nth++) {
          const slot = reversedBits[(code + nth) << (maxLookupBits - length)];
          lookup[slot] = (symbols[(length << 9) + nth] << 4) | length;
        }
      }
      code += count;
    }
    this.mask = (1 << lookupBits) - 1;
  }

  decodeLong(bits: number): number {
    let code = 0;
    for (let length = 1; length <= maxCodeLength; length++) {
      code = (code << 1) | ((bits >>> (length - 1)) & 1);
      if (code < this.counts[length]) return (this.symbols[(length << 9) + code] << 4) | length;
      code -= this.counts[length];
    }
    throw new MalformedData('it holds an invalid code');
  }
}
