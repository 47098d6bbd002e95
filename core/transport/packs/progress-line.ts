import type { PackProgress } from '../../store/packing/job';

/** A meter as Git draws it: each line overwrites the one before, until the last. */
export function progressLine({ label, done, total }: PackProgress): string {
  if (total === undefined) return `${label}: ${done}\r`;
  const percent = String(Math.floor((100 * done) / total)).padStart(3);
  return `${label}: ${percent}% (${done}/${total})${done === total ? ', done.\n' : '\r'}`;
}
