import { asciiLowerCase, type ByteString } from '../bytes';

interface GlobOptions {
  /** Only `**` crosses a slash. */
  pathname?: boolean;
  ignoreCase?: boolean;
}

export type Glob = (text: ByteString) => boolean;

type Step =
  | { kind: 'literal'; text: ByteString }
  | { kind: 'one-of'; bytes: Uint8Array }
  | { kind: 'run'; crossesSlash: boolean }
  | { kind: 'folders' };

const slash = 0x2f;
const namedClasses = new Map(
  Object.entries({
    alnum: /[0-9A-Za-z]/,
    alpha: /[A-Za-z]/,
    blank: /[ \t]/,
    cntrl: /[\x00-\x1f\x7f]/,
    digit: /[0-9]/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\n\r]/,
    upper: /[A-Z]/,
    xdigit: /[0-9A-Fa-f]/,
  }),
);

// Each alternative starts differently, so an unclosed bracket fails without backtracking.
const bracketMember = /\[:([^\]]*):\]|(\\[^]|[^\\])(?:-(\\[^]|[^\\\]]))?/y;

/** The bytes that the bracket at `start` stands for; null when it is malformed. */
function parseBracket(pattern: ByteString, start: number, ignoreCase: boolean) {
  const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const bytes = new Uint8Array(256);
  let at = start + (negated ? 2 : 1);
  do {
    bracketMember.lastIndex = at;
    const member = bracketMember.exec(pattern);
    if (!member || !addMember(bytes, member)) return null;
    at += member[0].length;
  } while (pattern[at] !== ']');
  if (ignoreCase) for (let upper = 0x41; upper <= 0x5a; upper++) bytes[upper + 32] |= bytes[upper];
  return { bytes: negated ? bytes.map((member) => member ^ 1) : bytes, end: at + 1 };
}

function addMember(bytes: Uint8Array, [, className, from, to = from]: RegExpExecArray): boolean {
  if (className === undefined) {
    const first = from.charCodeAt(from.length - 1);
    bytes.fill(1, first, Math.max(first, to.charCodeAt(to.length - 1)) + 1);
    return true;
  }
  const members = namedClasses.get(className);
  for (let byte = 0; byte < 128; byte++) {
    if (members?.test(String.fromCharCode(byte))) bytes[byte] = 1;
  }
  return members !== undefined;
}

function parseStars(pattern: ByteString, start: number, pathname: boolean): [Step, number] {
  let end = start;
  while (pattern[end] === '*') end++;
  const opensName = pathname && end - start > 1 && (start === 0 || pattern[start - 1] === '/');
  if (opensName && pattern[end] === '/') return [{ kind: 'folders' }, end + 1];
  const isWholeName = opensName && (end === pattern.length || pattern.startsWith('\\/', end));
  return [{ kind: 'run', crossesSlash: !pathname || isWholeName }, end];
}

function parseSteps(pattern: ByteString, options: GlobOptions): Step[] | null {
  const { pathname = false, ignoreCase = false } = options;
  const steps: Step[] = [];
  for (let at = 0; at < pattern.length;) {
    if (pattern[at] === '*') {
      const [step, end] = parseStars(pattern, at, pathname);
      steps.push(step);
      at = end;
    } else if (pattern[at] === '?' || pattern[at] === '[') {
      const set =
        pattern[at] === '?'
          ? { bytes: new Uint8Array(256).fill(1), end: at + 1 }
          : parseBracket(pattern, at, ignoreCase);
      if (!set) return null;
      if (pathname) set.bytes[slash] = 0;
      steps.push({ kind: 'one-of', bytes: set.bytes });
      at = set.end;
    } else {
      if (pattern[at] === '\\' && ++at === pattern.length) return null;
      const text = ignoreCase ? asciiLowerCase(pattern[at++]) : pattern[at++];
      const last = steps.at(-1);
      if (last?.kind === 'literal') last.text += text;
      else steps.push({ kind: 'literal', text });
    }
  }
  return steps;
}

/** Every position in `text` at which `step` can end, given those at which it can start. */
function advance(step: Step, text: ByteString, starts: number[]): number[] {
  if (step.kind === 'literal') {
    return starts.filter((at) => text.startsWith(step.text, at)).map((at) => at + step.text.length);
  }
  if (step.kind === 'one-of') {
    return starts.filter((at) => step.bytes[text.charCodeAt(at)] === 1).map((at) => at + 1);
  }
  const ends: number[] = [];
  for (let at = starts[0], nextStart = 0, reachable = false; at <= text.length; at++) {
    const isStart = starts[nextStart] === at;
    if (isStart) nextStart++;
    const afterSlash = text.charCodeAt(at - 1) === slash;
    if (step.kind === 'folders') reachable = isStart || afterSlash;
    else reachable = isStart || (reachable && (step.crossesSlash || !afterSlash));
    if (reachable) ends.push(at);
  }
  return ends;
}

/** Tracks all alternatives at once, so that no pattern can take exponential time. */
function matchSteps(steps: Step[], text: ByteString): boolean {
  let positions = [0];
  for (const step of steps) {
    positions = advance(step, text, positions);
    if (positions.length === 0) return false;
  }
  return positions.at(-1) === text.length;
}

/** Prepares a shell pattern for many uses. A malformed one matches nothing. */
export function compileGlob(pattern: ByteString, options: GlobOptions = {}): Glob {
  const steps = parseSteps(pattern, options);
  if (!steps) return () => false;
  const [head, tail] = [steps[0], steps.at(-1)].map((step) =>
    step?.kind === 'literal' ? step.text : '',
  );
  const glob: Glob = (text) =>
    text.endsWith(tail) && text.startsWith(head) && matchSteps(steps, text);
  return options.ignoreCase ? (text) => glob(asciiLowerCase(text)) : glob;
}

export function wildmatch(pattern: ByteString, text: ByteString, options?: GlobOptions): boolean {
  return compileGlob(pattern, options)(text);
}

/** How much of the start of a pattern stands for itself. */
export function literalLength(pattern: ByteString): number {
  const firstWildcard = pattern.search(/[*?[\\]/);
  return firstWildcard < 0 ? pattern.length : firstWildcard;
}
