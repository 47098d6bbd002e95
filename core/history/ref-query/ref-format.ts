import { toDisplayText, type ByteString } from '../../format/bytes';
import { UsageError } from '../../format/options';
import { colourReset, parseColour } from '../../format/text/colour';
import { displayWidth } from '../../format/text/display-width';
import type { Ref } from '../../store/refs/ref-store';
import { badFormat, splitAtom, type Atom } from './atom';

type Printer = (ref: Ref) => ByteString;

const controlLetters: Record<string, string> = {
  '\f': 'f',
  '\r': 'r',
  '\n': 'n',
  '\t': 't',
  '\v': 'v',
};
const escaped = (character: string) => `\\${controlLetters[character] ?? character}`;

const quoters = {
  shell: (text: ByteString) => `'${text.replace(/['!]/g, "'\\$&'")}'`,
  perl: (text: ByteString) => `'${text.replace(/['\\]/g, escaped)}'`,
  python: (text: ByteString) => `'${text.replace(/['\\\n]/g, escaped)}'`,
  tcl: (text: ByteString) => `"${text.replace(/[[\]{}$\\"\f\r\n\t\v]/g, escaped)}"`,
};

interface FormatOptions {
  quoting?: keyof typeof quoters;
  hasColour?: boolean;
}

const deepestNesting = 200;

function aligned(content: Printer, settings: ByteString = ''): Printer {
  let [width, position] = [-1, 'left'];
  for (const setting of settings.split(',')) {
    if (/^(width=)?\d{1,6}$/.test(setting)) width = Number(setting.replace('width=', ''));
    else if (/^(position=)?(left|middle|right)$/.test(setting))
      position = setting.replace('position=', '');
    else throw badFormat(`%(align) takes a width and left, middle or right, not '${setting}'.`);
  }
  if (width < 0) throw badFormat('%(align) needs a width.');
  return (ref) => {
    const text = content(ref);
    const spare = Math.max(0, width - displayWidth(text.replace(/\x1b\[[\d;]*m/g, '')));
    const before = position === 'left' ? 0 : position === 'right' ? spare : spare >> 1;
    return ' '.repeat(before) + text + ' '.repeat(spare - before);
  };
}

function conditionOf(setting: ByteString | undefined): (text: ByteString) => boolean {
  if (setting === undefined) return (text) => /[^ \t\r\n]/.test(text);
  const match = /^(not|)equals=(.*)$/s.exec(setting);
  if (!match) throw badFormat(`%(if) takes equals= or notequals=, not '${setting}'.`);
  return (text) => (text === match[2]) === !match[1];
}

function literal(text: ByteString): Printer {
  const bytes = text.replace(/%(%|[0-9a-f]{2})/gi, (_, code: string) =>
    code === '%' ? code : String.fromCharCode(parseInt(code, 16)),
  );
  return () => bytes;
}

/** Prepares the `--format` of `for-each-ref`, `branch` and `tag`. */
export function compileRefFormat(
  format: ByteString,
  atomFor: (spelling: ByteString) => Atom,
  { quoting, hasColour }: FormatOptions = {},
): Printer {
  const tokens = format.matchAll(/%\(([^)]*)(\)?)|(?:%%|%(?!\()|[^%])+/g);
  const quote = quoting ? quoters[quoting] : (text: ByteString) => text;
  const endings = ['then', 'else', 'end'];
  let lastColour = colourReset;

  /** Up to one of the fields in `until`, which is given too. At the top, up to the format's end. */
  const sequence = (depth: number, ...until: string[]): [Printer, string?] => {
    if (depth > deepestNesting) throw badFormat('The format is nested too deeply.');
    const parts: Printer[] = [];
    const print: Printer = (ref) => parts.reduce((text, part) => text + part(ref), '');
    for (let token = tokens.next(); !token.done; token = tokens.next()) {
      const [text, spelling, bracket] = token.value;
      if (bracket === '')
        throw new UsageError(`The format lacks a ) after ${toDisplayText(text)}.`);
      if (bracket === undefined) {
        parts.push(literal(text));
        continue;
      }
      const [name] = splitAtom(spelling);
      if (until.includes(name)) return [print, name];
      if (endings.includes(name)) throw badFormat(`%(${name}) is out of place in the format.`);
      const part = field(spelling, depth + 1);
      parts.push(depth === 0 && quoting ? (ref) => quote(part(ref)) : part);
    }
    if (depth > 0) throw badFormat(`The format lacks %(${until.at(-1)}).`);
    return [print];
  };

  const field = (spelling: ByteString, depth: number): Printer => {
    const [name, modifier] = splitAtom(spelling);
    if (name === 'align') return aligned(sequence(depth, 'end')[0], modifier);
    if (name === 'if') {
      const holds = conditionOf(modifier);
      const [tested] = sequence(depth, 'then');
      const [ifSo, ending] = sequence(depth, 'else', 'end');
      const ifNot = ending === 'else' ? sequence(depth, 'end')[0] : () => '';
      return (ref) => (holds(tested(ref)) ? ifSo : ifNot)(ref);
    }
    if (name === 'color') {
      if (!modifier) throw badFormat('%(color) needs a colour, as in %(color:red).');
      const colour = (lastColour = parseColour(modifier));
      return () => (hasColour ? colour : '');
    }
    if (/^\*?raw$/.test(spelling) && quoting && quoting !== 'perl') {
      throw badFormat(`%(raw) cannot be quoted for ${quoting}. Only --perl takes any bytes.`);
    }
    return atomFor(spelling).text;
  };

  const [print] = sequence(0);
  return hasColour && lastColour !== colourReset ? (ref) => print(ref) + quote(colourReset) : print;
}
