import { isOneSided, sizeOf, type Comparison, type Region } from './comparison';
import { Myers } from './myers';

/** Picks matches to rely on, and gives the regions left between them. */
export interface Anchoring {
  divide(region: Region): Region[] | 'nothing-in-common' | 'no-anchor';
}

/** Dividing is quadratic when every anchor lies near an edge. Past this, Myers takes over. */
const workBudget = 200_000_000;

/** What patience and histogram share: divide at anchors, and leave the rest to Myers. */
export function markBetweenAnchors(comparison: Comparison, anchoring: Anchoring): void {
  const myers = new Myers(comparison);
  const pending = [comparison.whole];
  for (let region = pending.pop(); region; region = pending.pop()) {
    comparison.spend(sizeOf(region));
    const parts = isOneSided(region)
      ? 'nothing-in-common'
      : comparison.work > workBudget
        ? 'no-anchor'
        : anchoring.divide(region);
    if (parts === 'nothing-in-common') comparison.markChanged(region);
    else if (parts === 'no-anchor') myers.mark(region);
    else for (const part of parts) pending.push(part);
  }
}
