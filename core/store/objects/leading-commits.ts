import { compareRawIds } from '../../format/id-table';
import type { PackIndex } from './pack-index';

const sampleCount = 256;

/**
 * A pack's commits come first, and are a tenth of it or so. Their share of the index is small enough
 * to stay in the processor's cache, so a long walk looks there before it tries the whole.
 */
export class LeadingCommits {
  private readonly ids: Uint8Array;
  private readonly offsets: Uint32Array;
  /** By an id's first bits, the position of the first id that has them. */
  private readonly starts: Uint32Array;
  private readonly shift: number;

  constructor(
    index: PackIndex,
    private readonly idLength: number,
    isCommitAt: (offset: number) => boolean,
  ) {
    const end = index.sampleOffsets(sampleCount).find((offset) => !isCommitAt(offset));
    ({ ids: this.ids, offsets: this.offsets } = index.entriesBefore(end ?? Infinity));
    const bits = Math.min(24, 32 - Math.clz32(this.offsets.length));
    this.shift = 24 - bits;
    this.starts = new Uint32Array((1 << bits) + 1);
    this.fillStarts();
  }

  /** Where the object starts in the pack; -1 if it is not among these. */
  find(id: Uint8Array, idStart: number): number {
    const { ids, idLength, starts } = this;
    const prefix = this.prefixOf(id, idStart);
    // Ids that were made to share their first bits must not make each look-up a long one.
    const end = Math.min(starts[prefix + 1], starts[prefix] + 16);
    for (let at = starts[prefix]; at < end; at++) {
      if (compareRawIds(ids, at * idLength, id, idStart, idLength) === 0) return this.offsets[at];
    }
    return -1;
  }

  private fillStarts(): void {
    const { ids, idLength, starts, offsets } = this;
    for (let at = 0; at < offsets.length; at++) starts[this.prefixOf(ids, at * idLength) + 1]++;
    for (let prefix = 1; prefix < starts.length; prefix++) starts[prefix] += starts[prefix - 1];
  }

  private prefixOf(id: Uint8Array, start: number): number {
    return ((id[start] << 16) | (id[start + 1] << 8) | id[start + 2]) >> this.shift;
  }
}
