import { positionBefore } from '../../diff/line-mapping';
import { LineTable, type Lines } from '../../diff/line-table';
import { diffSequences } from '../../diff/sequences';
import { splitLines } from '../../format/text/lines';
import { parseMarkers } from '../../merge/markers';
import {
  findRegions,
  lengthOf,
  type Range,
  type Region,
  type Sequences,
} from '../../merge/regions';
import { mapThree, sides, type Three } from '../../merge/sides';
import { mergeWords } from '../../merge/words';

/** A stretch of the three versions, and the lines of a result that stand for it. */
export interface AlignedRegion extends Omit<Region, 'kind'> {
  kind: Exclude<Region['kind'], 'stable'> | 'edited';
  result: Range;
}

type Position = Three<number> & { result: number };

/** As in Git, more lines than this on which the sides agree part a conflict in two. */
const shortAgreement = 3;
/** Lines are numbered from 0, so these match none. */
const [conflictItem, markedItem] = [-1, -2];

/** Three versions of a text, cut into regions, which it finds again in any attempt at merging them. */
export class Alignment {
  readonly lines: Three<string[]>;
  readonly regions: Region[];
  private readonly table = new LineTable();
  private readonly baseLines: Lines;
  private readonly items: Sequences;
  private readonly proposals = new Map<string, string>();

  constructor(texts: Three<string>) {
    this.lines = mapThree(texts, splitLines);
    this.baseLines = this.table.add(Buffer.from(texts.base));
    this.items = mapThree(texts, (text, key) =>
      key === 'base' ? this.baseLines.ids : this.number(text),
    );
    this.regions = findRegions(this.items, { algorithm: 'histogram' }).flatMap((region) => {
      if (region.kind !== 'conflict') return region;
      const proposal = mergeWords(this.textsOf(region));
      if (proposal === null) return splitAtAgreements(this.items, region);
      this.proposals.set(keyOf(region), proposal);
      return region;
    });
  }

  textsOf(ranges: Three<Range>): Three<string> {
    return mapThree(ranges, ({ start, end }, key) => this.lines[key].slice(start, end).join(''));
  }

  /** The word-by-word merge of a conflict, if there is a safe one. */
  proposalFor(ranges: Three<Range>): string | undefined {
    const known = this.proposals.get(keyOf(ranges));
    if (known !== undefined) return known;
    // Git joins conflicts that lie close together. That is simple if each of them is.
    const parts = this.regions.filter((region) => holds(ranges, region));
    const texts = parts.map((part) =>
      part.kind === 'conflict' ? this.proposals.get(keyOf(part)) : this.cleanTextOf(part),
    );
    const isWhole = sides.every(
      (side) => parts.reduce((sum, it) => sum + lengthOf(it[side]), 0) === lengthOf(ranges[side]),
    );
    const isSimple = isWhole && parts.some(({ kind }) => kind === 'conflict');
    return isSimple && !texts.includes(undefined) ? texts.join('') : undefined;
  }

  cleanTextOf(region: Region): string {
    return this.textsOf(region)[region.kind === 'theirs' ? 'theirs' : 'ours'];
  }

  /**
   * Lines that both sides have and the result kept are anchors; each gap between anchors is a
   * region. So markers of any style, and any editing, fall into a region that holds them whole.
   */
  locate(result: string, markerSize: number): AlignedRegion[] {
    const expected = this.expectedItems();
    const actual = this.itemsOfResult(result, markerSize);
    const edits = diffSequences(Int32Array.from(expected.items), Int32Array.from(actual.items));
    const found = new FoundRegions(this);
    let [at, resultAt] = [0, 0];
    const pass = (end: number) => {
      for (; at < end; at++, resultAt++) {
        const { region, offset } = expected.places[at];
        if (isAnchor(region)) found.anchor(region, offset, actual.starts[resultAt]);
      }
    };
    for (const edit of edits) {
      pass(edit.oldStart);
      found.holdsConflict ||=
        expected.items.slice(at, edit.oldEnd).includes(conflictItem) ||
        actual.items.slice(resultAt, edit.newEnd).includes(markedItem);
      [at, resultAt] = [edit.oldEnd, edit.newEnd];
    }
    pass(expected.items.length);
    found.closeGap({ ...mapThree(this.lines, ({ length }) => length), result: actual.lineCount });
    return found.all;
  }

  private expectedItems() {
    const items: number[] = [];
    const places: { region: Region; offset: number }[] = [];
    for (const region of this.regions) {
      const side = region.kind === 'theirs' ? 'theirs' : 'ours';
      const { start, end } = region[side];
      const own =
        region.kind === 'conflict' ? [conflictItem] : this.items[side].subarray(start, end);
      own.forEach((item: number, offset: number) => {
        items.push(item);
        places.push({ region, offset });
      });
    }
    return { items, places };
  }

  private number(text: string): Int32Array {
    return this.table.add(Buffer.from(text), this.baseLines).ids;
  }

  /** Each block of markers is one item. `starts` are the lines at which the items start. */
  private itemsOfResult(result: string, markerSize: number) {
    const lines = this.number(result);
    const { parts } = parseMarkers(result, markerSize);
    const blockEnds = new Map(
      parts.flatMap((it) => (typeof it === 'string' ? [] : [[it.start, it.end]])),
    );
    const [items, starts]: number[][] = [[], []];
    for (let at = 0; at < lines.length; at = blockEnds.get(at) ?? at + 1) {
      items.push(blockEnds.has(at) ? markedItem : lines[at]);
      starts.push(at);
    }
    return { items, starts, lineCount: lines.length };
  }
}

class FoundRegions {
  readonly all: AlignedRegion[] = [];
  holdsConflict = false;
  private end: Position = { base: 0, ours: 0, theirs: 0, result: 0 };

  constructor(private readonly alignment: Alignment) {}

  anchor(region: Region, offset: number, resultLine: number): void {
    const start = positionIn(region, offset, resultLine);
    this.closeGap(start);
    this.end = positionIn(region, offset + 1, resultLine + 1);
    if (region.kind === 'stable') return;
    const last = this.all.at(-1);
    const goesOn = last?.kind === 'alike' && last.result.end === resultLine;
    const ranges = between(goesOn ? startOf(this.all.pop()!) : start, this.end);
    this.all.push({ kind: 'alike', ...ranges });
  }

  closeGap(next: Position): void {
    const { base, ours, theirs, result } = this.end;
    const isEmpty =
      next.base === base && next.ours === ours && next.theirs === theirs && next.result === result;
    if (!isEmpty) {
      const ranges = between(this.end, next);
      const kind = this.holdsConflict ? 'conflict' : kindOf(this.alignment.textsOf(ranges));
      this.all.push({ kind, ...ranges });
    }
    this.holdsConflict = false;
  }
}

export function kindOf({ base, ours, theirs }: Three<string>): AlignedRegion['kind'] {
  if (ours === theirs) return ours === base ? 'edited' : 'alike';
  return base === ours ? 'theirs' : base === theirs ? 'ours' : 'conflict';
}

function isAnchor({ kind, ours }: Region): boolean {
  return kind === 'stable' || (kind === 'alike' && lengthOf(ours) > 0);
}

/** Where both sides made one change, the base has lines of its own, more or fewer. */
function positionIn({ base, ours, theirs }: Region, offset: number, result: number): Position {
  return {
    base: offset === lengthOf(ours) ? base.end : Math.min(base.start + offset, base.end),
    ours: ours.start + offset,
    theirs: theirs.start + offset,
    result,
  };
}

function between(from: Position, to: Position) {
  const result = { start: from.result, end: to.result };
  return { ...mapThree(from, (start, key) => ({ start, end: to[key] })), result };
}

function startOf(region: AlignedRegion): Position {
  return { ...mapThree(region, ({ start }) => start), result: region.result.start };
}

export function keyOf({ ours, theirs }: Three<Range>): string {
  return [ours.start, ours.end, theirs.start, theirs.end].join();
}

export function holds(outer: Three<Range>, inner: Three<Range>): boolean {
  return sides.every(
    (side) => inner[side].start >= outer[side].start && inner[side].end <= outer[side].end,
  );
}

/** Takes long runs that both sides have out of a conflict, as when both added nearly the same file. */
function splitAtAgreements(items: Sequences, region: Region): Region[] {
  const own = mapThree(region, ({ start, end }, key) => items[key].subarray(start, end));
  const edits = diffSequences(own.ours, own.theirs, { algorithm: 'histogram' });
  const sinceBase = diffSequences(own.base, own.ours);
  const parts: Region[] = [];
  let from = { base: 0, ours: 0, theirs: 0 };
  const cut = (kind: Region['kind'], ours: number, theirs: number) => {
    if (ours === from.ours && theirs === from.theirs) return;
    const isLast = ours === own.ours.length && theirs === own.theirs.length;
    const inBase = positionBefore(sinceBase, ours, kind === 'conflict' ? 'end' : 'start');
    const to = { base: isLast ? own.base.length : Math.max(from.base, inBase), ours, theirs };
    const ranges = mapThree(region, ({ start }, key) => ({
      start: start + from[key],
      end: start + to[key],
    }));
    parts.push({ kind, ...ranges });
    from = to;
  };
  let previous = { oldEnd: 0, newEnd: 0 };
  const ending = { oldStart: own.ours.length, newStart: own.theirs.length, oldEnd: 0, newEnd: 0 };
  for (const edit of [...edits, ending]) {
    if (edit.oldStart - previous.oldEnd > shortAgreement) {
      cut('conflict', previous.oldEnd, previous.newEnd);
      cut('alike', edit.oldStart, edit.newStart);
    }
    previous = edit;
  }
  cut('conflict', own.ours.length, own.theirs.length);
  return edits.length === 0 ? [{ ...region, kind: 'alike' }] : parts;
}
