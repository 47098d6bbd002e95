import type { ByteString } from './bytes';

/** A value that spans lines is held without the space that starts each continuation. */
export type Header = [name: string, value: ByteString];

/** Splits a commit or a tag, which share this layout. */
export function parseHeaders(data: Buffer): { headers: Header[]; message: ByteString } {
  const text = data.toString('latin1');
  const headers: Header[] = [];
  let start = 0;
  while (start < text.length && text[start] !== '\n') {
    const newline = text.indexOf('\n', start);
    const line = text.slice(start, newline < 0 ? text.length : newline);
    const space = line.indexOf(' ');
    if (space === 0 && headers.length > 0) headers[headers.length - 1][1] += '\n' + line.slice(1);
    else headers.push(space < 0 ? [line, ''] : [line.slice(0, space), line.slice(space + 1)]);
    start += line.length + 1;
  }
  return { headers, message: text.slice(start + 1) };
}

export function formatHeaders(headers: Header[], message: ByteString): Buffer {
  const lines = headers.map(([name, value]) => `${name} ${value.replaceAll('\n', '\n ')}\n`);
  return Buffer.from(`${lines.join('')}\n${message}`, 'latin1');
}

export function findHeader(headers: Header[], name: string): ByteString | undefined {
  return headers.find((header) => header[0] === name)?.[1];
}
