import { diffSequences, type Edit, type SequenceOptions } from '../diff/sequences';
import { allThree, listThree, mapThree, sides, type Side, type Three } from './sides';

/** Items from `start` up to `end`, counted from 0. */
export interface Range {
  start: number;
  end: number;
}

/** Who changed it: nobody, one side, both in the same way, or both in different ways. */
export type RegionKind = 'stable' | Side | 'alike' | 'conflict';

/** A list of regions covers each of the three texts from start to end, without gaps. */
export interface Region extends Three<Range> {
  kind: RegionKind;
}

/** Lines or words as numbers, which are equal exactly when the items are. */
export type Sequences = Three<Int32Array>;

/** Conflicts with no more lines than this between them read better as one. */
const shortGap = 3;

export function lengthOf({ start, end }: Range): number {
  return end - start;
}

/** Changes that overlap or touch make one region. Pure, and safe to run in the window. */
export function findRegions(items: Sequences, options: SequenceOptions = {}): Region[] {
  const changes = sides
    .flatMap((side) =>
      diffSequences(items.base, items[side], options).map((edit) => ({ ...edit, side })),
    )
    .sort((a, b) => a.oldStart - b.oldStart);
  const regions = new RegionList();
  for (const group of groupTouching(changes)) {
    regions.addStable(group.start - regions.end.base);
    const length = mapThree(allThree(lengthOf(group)), (baseLength, key) =>
      group.changes.reduce((sum, it) => sum + (it.side === key ? growthOf(it) : 0), baseLength),
    );
    const region = regions.add('conflict', length);
    if (group.changes.length === 1) region.kind = group.changes[0].side;
    else if (isOneChangeTwice(group.changes) && sidesAgree(items, region)) region.kind = 'alike';
  }
  regions.addStable(items.base.length - regions.end.base);
  return regions.all;
}

/** Moves the lines that both sides of a conflict start or end with out of it, as zdiff3 does. */
export function trimConflicts(items: Sequences, regions: Region[]): Region[] {
  const trimmed = new RegionList();
  for (const region of regions) {
    if (region.kind !== 'conflict') {
      trimmed.add(region.kind, mapThree(region, lengthOf));
      continue;
    }
    const [ours, theirs] = sides.map((side) => sliceOf(items, region, side));
    const most = Math.min(ours.length, theirs.length);
    let head = 0;
    while (head < most && ours[head] === theirs[head]) head++;
    let tail = 0;
    while (head + tail < most && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
    trimmed.addAlike(head);
    trimmed.add('conflict', {
      base: lengthOf(region.base),
      ours: ours.length - head - tail,
      theirs: theirs.length - head - tail,
    });
    trimmed.addAlike(tail);
  }
  return trimmed.all;
}

/**
 * The conflicts of the plain `merge` style: cut down to where the sides differ, then joined where
 * little lies between. A conflict's base lines cannot be shared out, so its first part has them all.
 */
export function narrowConflicts(
  items: Sequences,
  regions: Region[],
  options: SequenceOptions & { isFiller?: (ourLines: Range) => boolean } = {},
): Region[] {
  const narrowed: Region[] = [];
  let joinable = -1;
  const isSlight = (gap: Range) => lengthOf(gap) <= shortGap || options.isFiller?.(gap);
  for (const region of regions) {
    const parts = region.kind === 'conflict' ? splitConflict(items, region, options) : [region];
    const isSettledChange = region.kind !== 'stable' && region.kind !== 'alike';
    if (isSettledChange && parts.every((part) => part.kind !== 'conflict')) joinable = -1;
    for (const part of parts) {
      const earlier = part.kind === 'conflict' ? narrowed[joinable] : undefined;
      if (earlier && isSlight({ start: earlier.ours.end, end: part.ours.start })) {
        const spans = mapThree(part, ({ end }, key) => ({ start: earlier[key].start, end }));
        narrowed.splice(joinable, Infinity, { kind: 'conflict', ...spans });
        continue;
      }
      if (part.kind === 'conflict') joinable = narrowed.length;
      narrowed.push(part);
    }
  }
  return narrowed;
}

function splitConflict(items: Sequences, region: Region, options: SequenceOptions): Region[] {
  const [ours, theirs] = sides.map((side) => sliceOf(items, region, side));
  if (ours.length === 0 || theirs.length === 0) return [region];
  const edits = diffSequences(ours, theirs, options);
  if (edits.length === 0) return [{ ...region, kind: 'alike' }];
  const parts = new RegionList(mapThree(region, ({ start }) => start));
  for (const edit of edits) {
    parts.addAlike(region.ours.start + edit.oldStart - parts.end.ours);
    parts.add('conflict', {
      base: region.base.end - parts.end.base,
      ours: edit.oldEnd - edit.oldStart,
      theirs: edit.newEnd - edit.newStart,
    });
  }
  parts.addAlike(region.ours.end - parts.end.ours);
  return parts.all;
}

/** Lays regions end to end. */
class RegionList {
  readonly all: Region[] = [];

  constructor(public end = allThree(0)) {}

  add(kind: RegionKind, length: Three<number>): Region {
    const ranges = mapThree(this.end, (start, key) => ({ start, end: start + length[key] }));
    const region = { kind, ...ranges };
    if (listThree(length).some((count) => count > 0)) this.all.push(region);
    this.end = mapThree(ranges, ({ end }) => end);
    return region;
  }

  addStable(length: number): void {
    this.add('stable', allThree(length));
  }

  addAlike(length: number): void {
    this.add('alike', { base: 0, ours: length, theirs: length });
  }
}

type Change = Edit & { side: Side };
type Group = Range & { changes: Change[] };

function groupTouching(changes: Change[]): Group[] {
  const groups: Group[] = [];
  for (const change of changes) {
    const last = groups.at(-1);
    if (last && change.oldStart <= last.end) {
      last.changes.push(change);
      last.end = Math.max(last.end, change.oldEnd);
    } else {
      groups.push({ start: change.oldStart, end: change.oldEnd, changes: [change] });
    }
  }
  return groups;
}

function growthOf(edit: Edit): number {
  return edit.newEnd - edit.newStart - (edit.oldEnd - edit.oldStart);
}

function isOneChangeTwice([first, second, third]: Change[]): boolean {
  return !third && first.oldStart === second.oldStart && first.oldEnd === second.oldEnd;
}

function sliceOf(items: Sequences, region: Region, side: Side): Int32Array {
  return items[side].subarray(region[side].start, region[side].end);
}

function sidesAgree(items: Sequences, region: Region): boolean {
  const [ours, theirs] = sides.map((side) => sliceOf(items, region, side));
  return ours.length === theirs.length && ours.every((item, at) => item === theirs[at]);
}
