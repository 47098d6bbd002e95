import { compareBytes, trimBytes, type ByteString } from '../format/bytes';
import { splitMessage } from '../format/commit';
import type { ObjectId } from '../format/hash';
import { displayWidth } from '../format/text/display-width';
import type { Repository } from '../store/repository';
import { Lookups } from './pretty/lookups';

export interface Wrapping {
  /** 0 indents without wrapping. */
  width: number;
  firstIndent: number;
  laterIndent: number;
}

interface ShortlogLayout {
  /** Those with the most commits first, instead of by name. */
  numbered?: boolean;
  /** Counts alone. */
  summary?: boolean;
  wrap?: Wrapping;
}

export const defaultWrapping: Wrapping = { width: 76, firstIndent: 6, laterIndent: 9 };

function wrapped(text: ByteString, { width, firstIndent, laterIndent }: Wrapping): ByteString {
  let result = ' '.repeat(firstIndent);
  let column = firstIndent;
  for (const { 1: gap, 2: word, index } of text.matchAll(/([ \t]?)([^ \t]*)/g)) {
    if (index === text.length) break;
    const end = (gap === '\t' ? (column | 7) + 1 : column + gap.length) + displayWidth(word);
    const fits = width === 0 || index === 0 || end <= width;
    result += fits ? gap + word : `\n${' '.repeat(laterIndent)}${word}`;
    column = fits ? end : laterIndent + displayWidth(word);
  }
  return result;
}

/** Commits' titles, grouped by whoever is credited with them. */
export class Shortlog {
  private readonly titles = new Map<ByteString, ByteString[]>();

  /** Give the newest commit first. */
  add(name: ByteString, description: ByteString): void {
    const title = splitMessage(trimBytes(description).replace(/^\[PATCH[^\]\n]*\][ \t]*/, ''));
    const text = description === '' ? '<none>' : title.subject;
    if (!this.titles.get(name)?.push(text)) this.titles.set(name, [text]);
  }

  format({ numbered, summary, wrap }: ShortlogLayout = {}): ByteString {
    const groups = [...this.titles].sort(
      ([name, titles], [otherName, otherTitles]) =>
        (numbered ? otherTitles.length - titles.length : 0) || compareBytes(name, otherName),
    );
    const lineOf = (title: ByteString) => `${wrap ? wrapped(title, wrap) : `      ${title}`}\n`;
    const sections = groups.map(([name, titles]) =>
      summary
        ? `${String(titles.length).padStart(6)}\t${name}\n`
        : `${name} (${titles.length}):\n${titles.map(lineOf).reverse().join('')}\n`,
    );
    return sections.join('');
  }
}

/** What `git shortlog` prints for these commits, which are given newest first. */
export function shortlogOf(
  repository: Repository,
  ids: Iterable<ObjectId>,
  layout?: ShortlogLayout,
): ByteString {
  const lookups = new Lookups(repository, {});
  const shortlog = new Shortlog();
  for (const id of ids) {
    const { author, message } = lookups.commit(id);
    shortlog.add(lookups.identify(author).name, splitMessage(message).subject);
  }
  return shortlog.format(layout);
}
