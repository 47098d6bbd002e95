import type { Span } from '../../../core/service/contract/diff';
import { revealControls } from '../../../core/service/model/text';
import { syntaxClasses } from '../syntax/class-names';

/** A stretch of a line that looks the same throughout. */
interface Piece {
  /** Its column in the whole line. */
  at: number;
  text: string;
  className: string;
}

const markClasses = ['word', 'hit', 'current-hit', 'selected', 'control'] as const;
type Marks = Partial<Record<(typeof markClasses)[number], readonly Span[]>>;

/** A character's look is its syntax class in the low byte, and a bit for each mark above that. */
const firstMarkBit = 0x100;
const controlBit = firstMarkBit << markClasses.indexOf('control');
const classNames = new Map<number, string>();

/** `text` starts at column `from`. `tokens` are triples of start, end and syntax class. */
export function piecesOf(
  text: string,
  from: number,
  tokens: ArrayLike<number>,
  marks: Marks,
): Piece[] {
  const looks = new Uint16Array(text.length);
  const paint = (start: number, end: number, look: number) => {
    const last = Math.min(end - from, text.length);
    for (let at = Math.max(start - from, 0); at < last; at++) looks[at] |= look;
  };
  for (let at = 0; at < tokens.length; at += 3)
    paint(tokens[at], tokens[at + 1], tokens[at + 2] + 1);
  markClasses.forEach((name, bit) => {
    for (const { start, end } of marks[name] ?? []) paint(start, end, firstMarkBit << bit);
  });
  if (revealControls(text) !== text) {
    for (let at = 0; at < text.length; at++) {
      if (revealControls(text[at]) !== text[at]) looks[at] |= controlBit;
    }
  }
  const pieces: Piece[] = [];
  for (let start = 0, end = 1; start < text.length; start = end++) {
    const look = looks[start];
    // A stand-in is wider than its character, so each has a piece of its own.
    while (!(look & controlBit) && looks[end] === look) end++;
    const part = text.slice(start, end);
    const shown = look & controlBit ? revealControls(part) : part;
    pieces.push({ at: from + start, text: shown, className: classNameOf(look) });
  }
  return pieces;
}

function classNameOf(look: number): string {
  let name = classNames.get(look);
  if (name === undefined) {
    const marks = markClasses.filter((_, bit) => look & (firstMarkBit << bit));
    name = [syntaxClasses[(look % firstMarkBit) - 1] ?? [], ...marks].flat().join(' ');
    classNames.set(look, name);
  }
  return name;
}
