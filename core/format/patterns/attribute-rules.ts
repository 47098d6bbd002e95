import type { ByteString } from '../bytes';
import { unquotePath } from '../quote';
import { PathPattern, patternLines } from './path-pattern';

export type AttributeValue = boolean | ByteString;

/** Null is `!name`, which makes an attribute unspecified again. */
export type Assignment = readonly [name: ByteString, value: AttributeValue | null];

export interface AttributeRules {
  rules: { pattern: PathPattern; assignments: Assignment[] }[];
  macros: Map<ByteString, Assignment[]>;
  /** Every attribute mentioned, in order. */
  names: ByteString[];
}

const maxLineLength = 2047;
const macroMark = '[attr]';

export function isAttributeName(name: ByteString): boolean {
  return /^[\w.][-\w.]*$/.test(name);
}

function parseAssignment(word: ByteString): Assignment {
  const [, sign, name, value] = /^([-!]?)([^=]*)(?:=([^]*))?/.exec(word) ?? [];
  return [name, sign === '-' ? false : sign === '!' ? null : (value ?? true)];
}

function splitLine(line: ByteString): { path: ByteString; rest: ByteString } {
  const end = line.search(/[ \t\r]|$/);
  return unquotePath(line) ?? { path: line.slice(0, end), rest: line.slice(end) };
}

/** Lines that Git would warn of are left out, as Git leaves them out. */
export function parseAttributes(data: Buffer, base: ByteString, ignoreCase: boolean) {
  const parsed: AttributeRules = { rules: [], macros: new Map(), names: [] };
  for (const wholeLine of patternLines(data)) {
    const line = wholeLine.replace(/^[ \t\r]+/, '');
    if (line === '' || line.startsWith('#') || wholeLine.length > maxLineLength) continue;
    const { path: pattern, rest } = splitLine(line);
    const assignments = (rest.match(/[^ \t\r]+/g) ?? []).map(parseAssignment);
    if (!assignments.every(([name]) => isAttributeName(name))) continue;
    if (pattern.startsWith(macroMark) && pattern !== macroMark) {
      if (base !== '') continue;
      parsed.macros.set(pattern.slice(macroMark.length), assignments);
      parsed.names.push(pattern.slice(macroMark.length));
    } else if (!pattern.startsWith('!')) {
      parsed.rules.push({ pattern: new PathPattern(pattern, base, ignoreCase), assignments });
    }
    parsed.names.push(...assignments.map(([name]) => name));
  }
  return parsed;
}
