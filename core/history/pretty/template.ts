import type { ByteString } from '../../format/bytes';
import { displayWidth, glyphsOf, type Glyph } from '../../format/text/display-width';
import type { ListedCommit, Lookups } from './lookups';
import {
  placeholderExpander,
  placeholderSyntax,
  unsupportedPlaceholder,
  type Expander,
} from './placeholders';

/** Adds to the text so far, of which some placeholders take account. */
type Step = (text: ByteString, listed: ListedCommit) => ByteString;

interface Padding {
  align: string;
  /** `width` is the column to reach, not the room to fill. */
  toColumn: boolean;
  width: number;
  truncate?: string;
}

const token = new RegExp(
  [
    '%%',
    `%(?<magic>[-+ ])?(?<placeholder>${placeholderSyntax.source})`,
    '%(?<align><|><|>)(?<toColumn>\\|)?\\( *(?<width>[1-9]\\d{0,3}) *(?:,(?<truncate>[lm]?trunc))?\\)',
    '%[-+ ]?(?<refused>C\\(always[^)]*\\)|G[G?SKFPT]|S|(?:w|[<>]+\\|?)\\([^)]*\\))',
    '%(?<colour>C(?:red|green|blue|reset|\\([^)]*\\)))',
    '[^%]+|%',
  ].join('|'),
  'g',
);

const ellipsis = '..';

function takeColumns(glyphs: Glyph[], columns: number): ByteString[] {
  let used = 0;
  return glyphs.filter(({ width }) => (used += width) <= columns).map(({ bytes }) => bytes);
}

function truncated(value: ByteString, width: number, style: string): ByteString {
  const glyphs = glyphsOf(value) ?? [...value].map((bytes) => ({ bytes, width: 1 }));
  const room = Math.max(0, width - ellipsis.length);
  const before = style === 'trunc' ? room : style === 'ltrunc' ? 0 : Math.floor(room / 2);
  const end = takeColumns([...glyphs].reverse(), room - before).reverse();
  return takeColumns(glyphs, before).join('') + ellipsis + end.join('');
}

function padded(value: ByteString, padding: Padding, textBefore: ByteString): ByteString {
  const line = padding.toColumn ? textBefore.slice(textBefore.lastIndexOf('\n') + 1) : '';
  const width = padding.width - displayWidth(line);
  const spare = width - displayWidth(value);
  if (spare < 0) return padding.truncate ? truncated(value, width, padding.truncate) : value;
  const left = padding.align === '<' ? 0 : padding.align === '>' ? spare : Math.floor(spare / 2);
  return ' '.repeat(left) + value + ' '.repeat(spare - left);
}

function placeholderStep(expand: Expander, magic?: string, padding?: Padding): Step {
  return (text, listed) => {
    const value = padding ? padded(expand(listed), padding, text) : expand(listed);
    if (value === '') return magic === '-' ? text.replace(/\n+$/, '') : text;
    return text + (magic === '+' ? '\n' : magic === ' ' ? ' ' : '') + value;
  };
}

/** Prepares a `format:` string. As in Git, a `%` that starts no placeholder stands for itself. */
export function compileTemplate(template: ByteString, lookups: Lookups): Expander {
  const steps: Step[] = [];
  let padding: Padding | undefined;
  for (const { 0: text, groups = {} } of template.matchAll(token)) {
    const { magic, placeholder, align, toColumn, width, truncate, refused, colour } = groups;
    if (refused) throw unsupportedPlaceholder(refused);
    if (align) {
      padding = { align, toColumn: toColumn !== undefined, width: Number(width), truncate };
    } else if (placeholder) {
      steps.push(placeholderStep(placeholderExpander(placeholder, lookups), magic, padding));
      padding = undefined;
    } else if (!colour) {
      steps.push((before) => before + (text === '%%' ? '%' : text));
    }
  }
  return (listed) => steps.reduce((text, step) => step(text, listed), '');
}
