import { numbering } from '../diff/sequences';
import { splitWords } from '../diff/words';
import { splitLines } from '../format/text/lines';
import { findRegions, type RegionKind } from './regions';
import { listThree, mapThree, otherSide, sides, type Side, type Three } from './sides';

/** A region with its words, spaces and signs. */
type Piece = Three<string[]> & { kind: RegionKind };

interface Attempt {
  texts: Three<string>;
  words: Three<string[]>;
  pieces: Piece[];
  merged: string;
}

const maxLength = 100_000;
const maxEdits = 6;
/** Beyond this, people wrap a line that has grown. */
const usualWidth = 80;

/**
 * Merges the three texts of one conflict word by word. Null where the edits overlap, or where a
 * person would probably do more than put them together. Pure, and safe to run in the window.
 */
export function mergeWords(texts: Three<string>): string | null {
  if (texts.ours === texts.theirs) return texts.ours;
  if (listThree(texts).some((text) => text.length > maxLength)) return null;
  const words = mapThree(texts, (text) => splitWords(text));
  const number = numbering<string>();
  const pieces = findRegions(mapThree(words, (list) => number(list))).map((region) => ({
    kind: region.kind,
    ...mapThree(region, ({ start, end }, key) => words[key].slice(start, end)),
  }));
  if (pieces.some(({ kind }) => kind === 'conflict' || kind === 'alike')) return null;
  const merged = pieces.flatMap((it) => (it.kind === 'theirs' ? it.theirs : it.ours)).join('');
  const attempt = { texts, words, pieces, merged };
  const isDoubtful =
    doubts.some((doubt) => doubt(attempt)) ||
    sides.some((side) => doubtsOfSide.some((doubt) => doubt(attempt, side)));
  return isDoubtful ? null : merged;
}

const doubts = [
  bothChangeNumbers,
  bothChangeLineCount,
  bothAddAWord,
  editsShareAPhrase,
  outgrowsItsLine,
];
const doubtsOfSide = [
  dropsAWordInUse,
  setsAPattern,
  rewrapsLines,
  rewritesLines,
  endsAList,
  editsAllOver,
  repeatsAnEdit,
];

/** Which lines come first, and which still apply, is then a guess. */
function bothChangeLineCount({ texts }: Attempt): boolean {
  const counts = mapThree(texts, (text) => splitLines(text).length);
  return counts.ours !== counts.base && counts.theirs !== counts.base;
}

/** On one line, counts and versions have to be worked out again, not put together. */
function bothChangeNumbers({ pieces }: Attempt): boolean {
  const hasNumber = (items: string[]) => items.some((item) => /^\d+$/.test(item));
  const changers = new Set<RegionKind>();
  for (const piece of pieces) {
    if (piece.kind !== 'stable' && listThree(piece).some(hasNumber)) changers.add(piece.kind);
    if (changers.size > 1) return true;
    if (listThree(piece).some((items) => items.some(isLineEnd))) changers.clear();
  }
  return false;
}

/** It may be one change, made twice in slightly different places. */
function bothAddAWord(attempt: Attempt): boolean {
  const known = new Set(attempt.words.base);
  const ours = addedBy(attempt, 'ours');
  return [...addedBy(attempt, 'theirs')].some((word) => ours.has(word) && !known.has(word));
}

/** Only spaces and signs lie between an edit of one side and an edit of the other. */
function editsShareAPhrase({ pieces }: Attempt): boolean {
  return pieces.some(
    ({ kind, base }, at) =>
      kind === 'stable' &&
      at > 0 &&
      at < pieces.length - 1 &&
      pieces[at - 1].kind !== pieces[at + 1].kind &&
      !base.some((item) => isWord(item) || isLineEnd(item)),
  );
}

function outgrowsItsLine({ texts, merged }: Attempt): boolean {
  const widest = (text: string) =>
    splitLines(text).reduce((most, line) => Math.max(most, widthOf(line)), 0);
  return widest(merged) > Math.max(usualWidth, widest(texts.ours), widest(texts.theirs));
}

/** The side renamed or removed something that the other has begun to use more. */
function dropsAWordInUse(attempt: Attempt, side: Side): boolean {
  const [base, kept] = [new Set(attempt.words.base), new Set(attempt.words[side])];
  return [...addedBy(attempt, otherSide(side))].some((word) => base.has(word) && !kept.has(word));
}

/** The other side adds a word like one that this side edited beside, so it may need the same edit. */
function setsAPattern(attempt: Attempt, side: Side): boolean {
  const added = addedBy(attempt, otherSide(side));
  const { base } = attempt.words;
  const isAddedFrom = (start: number, step: number) => {
    let at = start;
    while (at >= 0 && at < base.length && !isWord(base[at])) at += step;
    return added.has(base[at]);
  };
  let end = 0;
  return attempt.pieces.some((piece) => {
    const start = end;
    end += piece.base.length;
    const isWithinLine = piece.kind === side && !crossesLines(piece, side);
    return isWithinLine && (isAddedFrom(start - 1, -1) || isAddedFrom(end, 1));
  });
}

/** When one edit replaces words across a line end, the words that still match may do so by chance. */
function rewrapsLines({ pieces }: Attempt, side: Side): boolean {
  return pieces.some(
    (it) => it.kind === side && it.base.length > 0 && it[side].length > 0 && crossesLines(it, side),
  );
}

/** The lines that the side put in have little in common with those that it took out. */
function rewritesLines({ texts }: Attempt, side: Side): boolean {
  const wordsOnlyIn = (text: string, other: string) => {
    const others = new Set(splitLines(other));
    const lines = splitLines(text).filter((line) => !others.has(line));
    return lines.length === 0 ? null : new Set(splitWords(lines.join('')).filter(isWord));
  };
  const [before, after] = [
    wordsOnlyIn(texts.base, texts[side]),
    wordsOnlyIn(texts[side], texts.base),
  ];
  if (!before || !after) return false;
  const shared = [...before].filter((word) => after.has(word)).length;
  return 2 * shared < Math.max(1, Math.min(before.size, after.size));
}

/** A separator comes or goes at the end of a line, so it matters which item ends up last. */
function endsAList({ pieces }: Attempt, side: Side): boolean {
  return pieces.some(
    (piece, at) =>
      piece.kind === side &&
      /^[,;.]$/.test(piece.base.join('') + piece[side].join('')) &&
      isLineEnd(pieces.at(at + 1)?.base[0] ?? '\n'),
  );
}

function editsAllOver({ pieces }: Attempt, side: Side): boolean {
  return pieces.filter(({ kind }) => kind === side).length > maxEdits;
}

/** The same edit in several places is a rule, which the other side's new lines have not followed. */
function repeatsAnEdit({ pieces, texts }: Attempt, side: Side): boolean {
  if (splitLines(texts[otherSide(side)]).length <= splitLines(texts.base).length) return false;
  const edits = pieces
    .filter(({ kind }) => kind === side)
    .map((piece) => `${piece.base.join('')}\0${piece[side].join('')}`);
  return new Set(edits).size < edits.length;
}

function addedBy({ pieces }: Attempt, side: Side): Set<string> {
  return new Set(
    pieces.flatMap((piece) => (piece.kind === side ? piece[side] : [])).filter(isWord),
  );
}

function crossesLines(piece: Piece, side: Side): boolean {
  return piece.base.some(isLineEnd) || piece[side].some(isLineEnd);
}

function widthOf(line: string): number {
  return line.trimEnd().replaceAll('\t', ' '.repeat(8)).length;
}

function isWord(item: string): boolean {
  return /[\p{L}\p{N}_]/u.test(item);
}

function isLineEnd(item: string): boolean {
  return item.endsWith('\n');
}
