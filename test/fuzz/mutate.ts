import type { seededRandom } from '../support/random';

export type Random = ReturnType<typeof seededRandom>;

const longestResult = 1 << 19;

const numbers = [
  ...['0', '1', '-1', '00', '7', '255', '65536', '99999999', '2147483646', '2147483648'],
  ...['4294967296', '99999999999999', '9007199254740993', '9'.repeat(30), '9'.repeat(400)],
];
const words = [0, 1, 0x7f, 0x80, 0xff, 0xffff, 0x70000000, 0x7ffffff0, 0x80000000, 0xffffffff];
const punctuation = [
  ...'\0\n\r\t \\"\'/*?[]{}()<>@^~:;=#!%+-.,$|\x80\xff',
  ...['\r\n', '\n\n', '**', '//', '\xef\xbb\xbf', '\xc3', '__proto__', 'constructor'],
  // The largest sizes that Git's variable-length integers spell in four, five and ten bytes.
  ...['\xff\xff\xff\x7f', '\xf0\xff\xff\xff\x07', `${'\xff'.repeat(9)}\x7f`],
];

const spliced = (text: string, at: number, removed: number, added: string) =>
  text.slice(0, at) + added + text.slice(at + removed);

function replaceOne(text: string, pattern: RegExp, random: Random, by: (old: string) => string) {
  const match = random.pick([...text.slice(0, 20_000).matchAll(pattern)]);
  return match ? spliced(text, match.index, match[0].length, by(match[0])) : text;
}

/** Mostly a few times. Very many find what recurses, spreads an array or takes quadratic time. */
function repeated(piece: string, random: Random) {
  const times = random.chance(0.85) ? 2 + random.below(20) : random.pick([3000, 20_000, 200_000]);
  return piece.repeat(Math.min(times, longestResult / (piece.length || 1)));
}

function mutateOnce(text: string, random: Random, tokens: string[]): string {
  const { below, pick } = random;
  const at = below(text.length + 1);
  const piece = () => text.substr(below(text.length), 1 + below(pick([2, 8, 60])));
  const token = () => pick(tokens.length > 0 && random.chance(0.6) ? tokens : punctuation);
  const line = /[^\n]*\n/g;
  const word = Buffer.alloc(4);
  word.writeUInt32BE(pick([pick(words), below(64), below(text.length)]));
  return pick([
    () => spliced(text, at, 1, String.fromCharCode(text.charCodeAt(at) ^ (1 << below(8)))),
    () => spliced(text, at, 1, String.fromCharCode(below(256))),
    () => spliced(text, at & ~3, 4, word.toString('latin1')),
    () => spliced(text, below(Math.min(text.length, 32)), 1, String.fromCharCode(below(256))),
    () => spliced(text, at, 1 + below(pick([2, 8, 60])), ''),
    () => text.slice(0, at),
    () => spliced(text, at, 0, token()),
    () => ((added) => spliced(text, at, added.length, added))(pick([token, piece])()),
    () => spliced(text, at, 0, repeated(pick([token, piece])(), random)),
    () => replaceOne(text, /\b\d+\b/g, random, () => pick(numbers)),
    () => replaceOne(text, /[\w-]+/g, random, () => pick([token(), ''])),
    () => replaceOne(text, line, random, (old) => pick(['', repeated(old, random)])),
    () => replaceOne(text, line, random, (old) => (pick(text.match(line)!) ?? '') + old),
  ])();
}

/** Changes a byte string in a few places. `tokens` are words of its format. */
export function mutate(text: string, random: Random, tokens: string[] = []) {
  for (let left = random.pick([1, 1, 1, 2, 2, 4]); left > 0; left--) {
    text = mutateOnce(text, random, tokens).slice(0, longestResult);
  }
  return text;
}

/** Changes one value somewhere in parsed JSON, so that the text still parses. */
export function mutateValue(value: unknown, random: Random): unknown {
  if (typeof value === 'string' && random.chance(0.8)) return mutate(value, random);
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || random.chance(0.08)) {
    return random.pick([null, undefined, 0, -1, 1e300, '', 'x', [], [null], {}, true]);
  }
  const key = random.pick(keys);
  return Object.assign(value!, { [key]: mutateValue(value![key], random) });
}
