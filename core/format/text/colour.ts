import { toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';

export const colourReset = '\x1b[m';

const names = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const attributes = ['', 'bold', 'dim', 'italic', 'ul', 'blink', '', 'reverse', '', 'strike'];

/** `base` is 30 for the text and 40 for its background. Null if the word is no colour. */
function colourCode(word: string, base: number): string | null {
  if (word === 'normal' || word === '-1') return '';
  if (word === 'default') return String(base + 9);
  const hex = /^#([0-9a-f]{6})$/.exec(word.replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3'));
  if (hex) return [base + 8, 2, ...Buffer.from(hex[1], 'hex')].join(';');
  const named = names.indexOf(word.replace(/^bright/, ''));
  const number = named >= 0 ? named + (word.startsWith('bright') ? 8 : 0) : Number(word);
  if ((named < 0 && !/^\d+$/.test(word)) || number > 255) return null;
  if (number >= 16) return `${base + 8};5;${number}`;
  return String(base + (number < 8 ? number : number + 52));
}

/** The escape sequence for a colour as git-config(1) spells it, such as `bold red blue`. */
export function parseColour(spelling: ByteString): ByteString {
  const words = spelling.toLowerCase().split(/\s+/).filter(Boolean);
  const styles = new Set<number>();
  const colours: string[] = [];
  for (const word of words.filter((it) => it !== 'reset')) {
    const colour = colourCode(word, 30 + 10 * colours.length);
    const style = attributes.indexOf(word.replace(/^no-?/, ''));
    if (colour !== null && colours.length < 2) colours.push(colour);
    else if (style > 0) styles.add(word.startsWith('no') ? Math.max(style, 2) + 20 : style);
    else throw new PlaitError('bad-argument', `'${toDisplayText(spelling)}' is not a colour.`);
  }
  const reset = words.includes('reset') ? [''] : [];
  const codes = [...reset, ...[...styles].sort((a, b) => a - b), ...colours.filter(Boolean)];
  return codes.length > 0 ? `\x1b[${codes.join(';')}m` : '';
}
