import type { GraphRows } from './rows';

export interface TimeBins {
  /** Seconds. The bins divide this span evenly. */
  start: number;
  end: number;
  counts: number[];
  /** For each bin, the row to jump to. */
  rows: number[];
}

const maxBins = 240;
const minBins = 6;
/** With fewer to a bin, a short history would draw as a comb. */
const commitsPerBin = 4;
const day = 24 * 60 * 60;
/** Before 1971, a date is a clock that was never set. */
const earliestRealDate = 365 * day;

/** Commits by date. A wild date is counted at the near end, so that it cannot flatten the rest. */
export function binByTime(rows: GraphRows, dates: Float64Array, now: number): TimeBins | null {
  let start = Infinity;
  let end = -Infinity;
  for (let row = 0; row < rows.count; row++) {
    const date = dates[rows.commits[row]];
    if (date < earliestRealDate || date > now + 30 * day) continue;
    start = Math.min(start, date);
    end = Math.max(end, date);
  }
  if (start >= end) return null;

  const binCount = Math.max(minBins, Math.min(maxBins, Math.floor(rows.count / commitsPerBin)));
  const binOf = (row: number) => {
    const share = (dates[rows.commits[row]] - start) / (end - start);
    return Math.max(0, Math.min(binCount - 1, Math.floor(share * binCount)));
  };
  const counts = new Array<number>(binCount).fill(0);
  for (let row = 0; row < rows.count; row++) counts[binOf(row)]++;

  // The median row: the first may be a lone old commit on a branch merged years later.
  const medians = new Array<number>(binCount).fill(-1);
  const toMedian = counts.map((count) => count >> 1);
  for (let row = 0; row < rows.count; row++) {
    if (toMedian[binOf(row)]-- === 0) medians[binOf(row)] = row;
  }
  for (let bin = 1; bin < binCount; bin++) if (medians[bin] < 0) medians[bin] = medians[bin - 1];
  return { start, end, counts, rows: medians };
}
