import { diffSequences, numbering, type Edit } from './sequences';

/** Code units from `start` up to `end`. */
export type TextRange = [start: number, end: number];

interface WordDiff {
  removed: TextRange[];
  added: TextRange[];
  /** The share of the shorter text, whitespace aside, that is in both. Little means a rewrite. */
  similarity: number;
}

// Scripts without spaces go by character. Marks and joined emoji stay with what they belong to.
const token =
  /(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}_]\p{M}*){1,256}|[ \t]+|\r\n|\p{RI}{2}|[^](?:[\p{M}\p{Emoji_Modifier}]|\u200d\p{Extended_Pictographic}?){0,32}/gu;

/** Words, runs of spaces, and single other characters. Together they are the whole text. */
export function splitWords(text: string): string[] {
  return text.match(token) ?? [];
}

/** What changed within a line or block of lines. Pure, and safe to run in the window. */
export function diffWords(
  oldText: string,
  newText: string,
  options: { ignoreWhitespace?: boolean } = {},
): WordDiff {
  const before = wordsOf(oldText, options.ignoreWhitespace);
  const after = wordsOf(newText, options.ignoreWhitespace);
  const number = numbering<string>();
  const edits = diffSequences(number(before.words), number(after.words));
  const joined = joinAcrossSpaces(edits, before.words);
  const removed = joined.flatMap((edit) => rangeOf(before, edit.oldStart, edit.oldEnd));
  const added = joined.flatMap((edit) => rangeOf(after, edit.newStart, edit.newEnd));
  const lost = removed.reduce((sum, range) => sum + inkOf(oldText.slice(...range)), 0);
  const shorter = Math.min(inkOf(oldText), inkOf(newText));
  const hasInk = inkOf(oldText) + inkOf(newText) > 0;
  const similarity = shorter > 0 ? (inkOf(oldText) - lost) / shorter : Number(!hasInk);
  return { removed, added, similarity };
}

interface Words {
  words: string[];
  starts: number[];
}

function wordsOf(text: string, skipsWhitespace = false): Words {
  const result: Words = { words: [], starts: [] };
  let start = 0;
  for (const word of splitWords(text)) {
    if (!skipsWhitespace || word.trim() !== '') {
      result.words.push(word);
      result.starts.push(start);
    }
    start += word.length;
  }
  return result;
}

/** Changed words with only a space between them read better as one change. */
function joinAcrossSpaces(edits: Edit[], oldWords: string[]): Edit[] {
  const joined: Edit[] = [];
  for (const edit of edits) {
    const last = joined.at(-1);
    if (last && edit.oldStart - last.oldEnd === 1 && oldWords[last.oldEnd] === ' ') {
      last.oldEnd = edit.oldEnd;
      last.newEnd = edit.newEnd;
    } else {
      joined.push(edit);
    }
  }
  return joined;
}

function rangeOf({ words, starts }: Words, start: number, end: number): TextRange[] {
  return start === end ? [] : [[starts[start], starts[end - 1] + words[end - 1].length]];
}

/** How many characters are not white space. */
export function inkOf(text: string): number {
  return text.replace(/\s+/g, '').length;
}
