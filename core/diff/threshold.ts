import { fullScore } from './similarity';

/** Reads `90%`, or digits that follow an unwritten decimal point, as a share. Null if malformed. */
export function parseSimilarity(text: string): number | null {
  const [, number, percent] = /^(\d+\.?\d*|\.\d+)(%)?$/.exec(text) ?? [];
  if (number === undefined) return null;
  if (percent) return Math.min(Number(number) / 100, 1);
  return Math.min(Number(number.includes('.') ? number : `.${number}`), 1);
}

/** The least score of a rename. No threshold, or 0, means half. */
export function scoreOfThreshold(threshold: number | undefined): number {
  // The small addition keeps a threshold such as 0.57 from being rounded down a step.
  return Math.floor((threshold || 0.5) * fullScore + 1e-6);
}
