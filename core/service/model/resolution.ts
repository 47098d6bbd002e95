import { diffWords, type TextRange } from '../../diff/words';
import { splitLines } from '../../format/text/lines';
import { hasLeftoverMarker, markerPattern } from '../../merge/leftover-markers';
import { bySide, mapThree, otherSide, sides } from '../../merge/sides';
import type { ConflictText, Side, TextRegion, Three } from '../contract/conflicts';
import { sidesOf, type ConflictState, type Take } from './takes';

export { bySide, hasLeftoverMarker, markerPattern, otherSide, sides };

/** A line of a side, counted from the start of the conflict. */
interface LinePick {
  side: Side;
  line: number;
}

/** Where several takes give one text, the first is its name. */
const takes: Take[] = [
  'open',
  'remembered',
  'simple',
  'ours',
  'theirs',
  'ours-first',
  'theirs-first',
  'base',
];

/** One conflict. Its state is whatever its text in the result shows, so undo needs no bookkeeping. */
export class Conflict {
  readonly lines: Record<Side, string[]>;
  private lastTake?: Take;
  private lastPicks: LinePick[] | null = null;

  constructor(
    /** Its place among all regions. */
    readonly at: number,
    readonly region: TextRegion,
    readonly texts: Three<string>,
    private readonly markerSize: number,
  ) {
    this.lines = bySide((side) => splitLines(texts[side]));
  }

  textOf(take: Take): string | undefined {
    if (take === 'open') return this.region.marked;
    if (take === 'simple' || take === 'remembered') return this.region[take];
    if (take === 'ours-first' || take === 'theirs-first') return this.join(this.picksOf(take));
    return this.texts[take];
  }

  stateOf(text: string): ConflictState {
    const take = [this.lastTake ?? 'open', ...takes].find((it) => this.textOf(it) === text);
    if (take) return take;
    if (hasLeftoverMarker(text, [this.texts.ours, this.texts.theirs], this.markerSize))
      return 'marked';
    return this.lastPicks && this.join(this.lastPicks) === text ? 'lines' : 'edited';
  }

  /** The lines of the sides that a state consists of, in its order. */
  picksOf(state: ConflictState): LinePick[] {
    if (state === 'lines') return this.lastPicks ?? [];
    return sidesOf(state).flatMap((side) => this.lines[side].map((_, line) => ({ side, line })));
  }

  /** Gives the text, and remembers which of several equal takes was meant. */
  take(take: Take): string | undefined {
    this.lastTake = take;
    return this.textOf(take);
  }

  /** Adds a side after the other, or takes it out again. */
  toggleSide(text: string, side: Side): string | undefined {
    const held = sidesOf(this.stateOf(text));
    const other = otherSide(side);
    if (held.includes(side)) return this.take(held.includes(other) ? other : 'open');
    return this.take(held.includes(other) ? `${other}-first` : side);
  }

  /** Adds a line among those of its side, or takes it out again. What was typed is added to. */
  toggleLine(text: string, pick: LinePick): string | undefined {
    const state = this.stateOf(text);
    if (state === 'edited' || state === 'marked') return joinLines([text, this.join([pick])]);
    const held = this.picksOf(state);
    const picks = held.filter(({ side, line }) => side !== pick.side || line !== pick.line);
    if (picks.length === held.length) {
      const later = picks.findIndex(({ side, line }) => side === pick.side && line > pick.line);
      picks.splice(later < 0 ? picks.length : later, 0, pick);
    }
    if (picks.length === 0) return this.take('open');
    this.lastPicks = picks;
    return this.join(picks);
  }

  private join(picks: LinePick[]): string {
    return joinLines(picks.map(({ side, line }) => this.lines[side][line]));
  }
}

/** A file's last line may have no end, and its first a byte order mark; neither can stand within. */
function joinLines(pieces: string[]): string {
  const lineEnd = /\r?\n/.exec(pieces.join(''))?.[0] ?? '\n';
  const mark = pieces.some((piece) => piece.startsWith('\ufeff')) ? '\ufeff' : '';
  const ended = pieces
    .filter((piece) => piece !== '')
    .map((piece, at, all) =>
      piece.endsWith('\n') || at === all.length - 1 ? piece : piece + lineEnd,
    );
  return mark + ended.map((piece) => piece.replace(/^\ufeff/, '')).join('');
}

export function conflictsOf(text: ConflictText): Conflict[] {
  const lines = mapThree(text, splitLines);
  return text.regions.flatMap((region, at) => {
    if (region.kind !== 'conflict') return [];
    const texts = mapThree(region, ({ start, end }, key) => lines[key].slice(start, end).join(''));
    return new Conflict(at, region, texts, text.markerSize);
  });
}

const longestCompared = 40_000;
/** Marks over more of a text than this say less than its band does. */
const mostMarked = 0.6;

/** The words of `text` that `earlier` lacks, without the indentation between them. */
export function newWords(earlier: string, text: string): TextRange[] {
  if (earlier === '' || earlier.length + text.length > longestCompared) return [];
  const { added } = diffWords(earlier, text);
  const words = added.flatMap(([start, end]) =>
    Array.from(text.slice(start, end).matchAll(/\S(?:.*\S)?/g), ({ 0: word, index }): TextRange => [
      start + index,
      start + index + word.length,
    ]),
  );
  // Where only spaces changed, they are what there is to see.
  if (words.length === 0) return added;
  const marked = words.reduce((sum, [start, end]) => sum + end - start, 0);
  return marked > mostMarked * text.replace(/^\s+/gm, '').length ? [] : words;
}
