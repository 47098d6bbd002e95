import { splitLines } from '../../format/text/lines';
import { hasMarkers, parseMarkers, type MarkedPart } from '../../merge/markers';
import { lengthOf } from '../../merge/regions';
import { listThree, mapThree, sides, type Side, type Three } from '../../merge/sides';
import { holds, kindOf, type AlignedRegion, type Alignment } from './alignment';

/** A text with one side taken at each of its conflicts. */
export function sideOfMarked(parts: MarkedPart[], side: Side): string {
  return parts
    .map((part) => (typeof part === 'string' ? part : sideOfMarked(part[side], side)))
    .join('');
}

/** Markers around exactly what the sides have, so that nobody's work is in them. */
export function isUntouched(text: string, versions: Three<string>, markerSize: number): boolean {
  const { parts } = parseMarkers(text, markerSize);
  const unended = (lines: string) => lines.replace(/\r?\n$/, '');
  return (
    parts.some((part) => typeof part !== 'string') &&
    sides.every((side) => unended(sideOfMarked(parts, side)) === unended(versions[side]))
  );
}

/**
 * The size that the markers of a text really have. A merge may itself have changed the attribute
 * that sets it. Markers that a version has too are its content.
 */
export function markerSizeIn(text: string, versions: string[], expected: number): number {
  const openings = [...text.matchAll(/^(<{7,}) .*/gm)];
  const own = openings.find(([line]) => !versions.some((version) => version.includes(line)));
  const size = own?.[1].length ?? expected;
  return size === expected || hasMarkers(text, expected) || !hasMarkers(text, size)
    ? expected
    : size;
}

/** Parts edits next to untouched markers from them, so that taking a side leaves those edits alone. */
export function withoutNeighbours(
  region: AlignedRegion,
  { alignment, lines, markerSize }: { alignment: Alignment; lines: string[]; markerSize: number },
): AlignedRegion[] {
  const textOf = (start: number, end: number) => lines.slice(start, end).join('');
  const whole = textOf(region.result.start, region.result.end);
  if (region.kind !== 'conflict' || isUntouched(whole, alignment.textsOf(region), markerSize))
    return [region];
  const inner = alignment.regions.filter((it) => it.kind === 'conflict' && holds(region, it));
  const { parts } = parseMarkers(whole, markerSize);
  const blocks = parts.filter((part) => typeof part !== 'string');
  if (inner.length === 0 || blocks.length === 0) return [region];
  const core = mapThree(inner[0], ({ start }, key) => ({ start, end: inner.at(-1)![key].end }));
  const [first, last] = [blocks[0].start, blocks.at(-1)!.end].map(
    (line) => region.result.start + line,
  );
  // Git moves lines that the sides start or end with out of the markers.
  const within = splitLines(
    sideOfMarked(parseMarkers(textOf(first, last), markerSize).parts, 'ours'),
  );
  const outside = lengthOf(core.ours) - within.length;
  for (let above = 0; above <= outside; above++) {
    const result = { start: first - above, end: last + outside - above };
    const fits = result.start >= region.result.start && result.end <= region.result.end;
    if (
      !fits ||
      !isUntouched(textOf(result.start, result.end), alignment.textsOf(core), markerSize)
    )
      continue;
    const middle: AlignedRegion = { kind: 'conflict', ...core, result };
    return [
      ...beside(middle, region, 'start', alignment),
      middle,
      ...beside(middle, region, 'end', alignment),
    ];
  }
  return [region];
}

function beside(
  inner: AlignedRegion,
  outer: AlignedRegion,
  edge: 'start' | 'end',
  alignment: Alignment,
): AlignedRegion[] {
  const rangeOf = (key: keyof Three<unknown> | 'result') => {
    const edges = [inner[key][edge], outer[key][edge]];
    return { start: Math.min(...edges), end: Math.max(...edges) };
  };
  const ranges = { ...mapThree(inner, (_, key) => rangeOf(key)), result: rangeOf('result') };
  const isEmpty = [...listThree(ranges), ranges.result].every((range) => lengthOf(range) === 0);
  return isEmpty ? [] : [{ kind: kindOf(alignment.textsOf(ranges)), ...ranges }];
}
