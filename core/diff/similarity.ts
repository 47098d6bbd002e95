/** Scores run from 0 to this. */
export const fullScore = 60_000;

// Pieces that share a bucket count as equal, so Git's percentages depend on these very numbers.
const longestPiece = 64;
const bucketCount = 107_927;

/** A file as a bag of short pieces: a bucket, then how many bytes fell into it, and so on. */
export type Fingerprint = Int32Array;

/** Measures how many bytes of one file, the subject, are also in others. */
export class SimilarityMeter {
  /** Bytes by bucket: all zero between calls, and the subject's. */
  private readonly tally = new Int32Array(bucketCount);
  private readonly subjectTally = new Int32Array(bucketCount);
  private subject: Fingerprint = new Int32Array(0);

  /** A piece ends with its line. In text, CRLF counts as LF. */
  fingerprint(data: Buffer, isText: boolean): Fingerprint {
    const { tally } = this;
    const buckets: number[] = [];
    for (let at = 0; at < data.length;) {
      // The two halves of a 64-bit value that turns by seven bits for each byte.
      let low = 0;
      let high = 0;
      let length = 0;
      for (let byte = 0; byte !== 0x0a && length < longestPiece && at < data.length; length++) {
        byte = data[at++];
        if (byte === 0x0d && isText && data[at] === 0x0a) byte = data[at++];
        const carried = low >>> 25;
        low = (((low << 7) | (high >>> 25)) + byte) | 0;
        high = (high << 7) | carried;
      }
      const bucket = ((low + Math.imul(high, 97)) >>> 0) % bucketCount;
      if (tally[bucket] === 0) buckets.push(bucket);
      tally[bucket] += length;
    }
    const fingerprint = new Int32Array(buckets.length * 2);
    buckets.forEach((bucket, index) => {
      fingerprint[2 * index] = bucket;
      fingerprint[2 * index + 1] = tally[bucket];
      tally[bucket] = 0;
    });
    return fingerprint;
  }

  /** Fastest when called many times in a row with the same subject. */
  sharedBytes(subject: Fingerprint, other: Fingerprint): number {
    if (subject !== this.subject) this.load(subject);
    let shared = 0;
    for (let at = 0; at < other.length; at += 2) {
      shared += Math.min(this.subjectTally[other[at]], other[at + 1]);
    }
    return shared;
  }

  private load(subject: Fingerprint): void {
    const { subjectTally, subject: previous } = this;
    for (let at = 0; at < previous.length; at += 2) subjectTally[previous[at]] = 0;
    for (let at = 0; at < subject.length; at += 2) subjectTally[subject[at]] = subject[at + 1];
    this.subject = subject;
  }
}
