import type { ByteString } from '../bytes';
import { unquotePath } from '../quote';

/** Null where the path has too few folders. */
export function stripFolders(path: ByteString, count: number): ByteString | null {
  const parts = path.split(/\/+/);
  return parts.length > count ? parts.slice(count).join('/') || null : null;
}

export function unquoted(text: ByteString): ByteString {
  return (text.startsWith('"') && unquotePath(text)?.path) || text;
}

const timestamp = /[ \t]+(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.\d+)?(?: ([-+]\d\d):?(\d\d))?$/;

/** What follows `--- ` or `+++ `. Null stands for no file: /dev/null, or the date that `diff -N` gives one. */
export function parseLabel(text: ByteString): ByteString | null {
  const date = timestamp.exec(text);
  if (date && Date.parse(`${date[1]}T${date[2]}${date[3] ?? '+00'}:${date[4] ?? '00'}`) === 0) {
    return null;
  }
  const name = text.startsWith('"')
    ? unquoted(text)
    : text.slice(0, date?.index).replace(/\t.*|(?<! ) +$/s, '');
  return name === '/dev/null' ? null : name;
}

/** The path of `diff --git a/x b/x`. With spaces in it, only its being there twice shows where it ends. */
export function parseTitlePath(names: ByteString, strip: number): ByteString | null {
  for (let at = names.indexOf(' '); at >= 0; at = names.indexOf(' ', at + 1)) {
    const halves = [names.slice(0, at), names.slice(at + 1)];
    const [first, second] = halves.map((half) => stripFolders(unquoted(half), strip));
    if (first !== null && first === second) return first;
  }
  return null;
}
