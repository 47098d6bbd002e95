import type { ByteString } from './bytes';

const escapes: Record<string, string> = {
  '\x07': 'a',
  '\b': 'b',
  '\t': 't',
  '\n': 'n',
  '\v': 'v',
  '\f': 'f',
  '\r': 'r',
  '"': '"',
  '\\': '\\',
};
const unescapes = new Map(Object.entries(escapes).map(([byte, letter]) => [letter, byte]));

/** Git's C-style quoting, where a path needs it. `quoteHighBytes` is `core.quotePath`. */
export function quotePath(path: ByteString, quoteHighBytes = true): ByteString {
  const unusual = quoteHighBytes ? /[\x00-\x1f"\\\x7f-\xff]/g : /[\x00-\x1f"\\\x7f]/g;
  const escaped = path.replace(
    unusual,
    (byte) => '\\' + (escapes[byte] ?? byte.charCodeAt(0).toString(8).padStart(3, '0')),
  );
  return escaped === path ? path : `"${escaped}"`;
}

/** Reads the quoted path that `text` starts with; null when it is not well formed. */
export function unquotePath(text: ByteString): { path: ByteString; rest: ByteString } | null {
  const quoted = /^"((?:[^"\\]|\\[abtnvfr"\\]|\\[0-3][0-7]{2})*)"/.exec(text);
  if (!quoted) return null;
  const path = quoted[1].replace(
    /\\([0-7]{3}|.)/g,
    (_, code: string) => unescapes.get(code) ?? String.fromCharCode(parseInt(code, 8)),
  );
  return { path, rest: text.slice(quoted[0].length) };
}
