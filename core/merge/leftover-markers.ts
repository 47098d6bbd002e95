/** Matches each line that is a conflict marker. */
export function markerPattern(size: number): RegExp {
  return new RegExp(`^([<|=>])\\1{${size - 1}}( .*)?$`, 'gm');
}

/**
 * Whether a resolution has a marker in it, paired or not. Lines that its versions have, such as the
 * rule under a heading, are content. Pure, and safe to run in the window.
 */
export function hasLeftoverMarker(text: string, versions: string[], size: number): boolean {
  const markersIn = (lines: string) => lines.match(markerPattern(size)) ?? [];
  const found = markersIn(text);
  if (found.length === 0) return false;
  const content = new Set(versions.flatMap(markersIn));
  return found.some((marker) => !content.has(marker));
}
