import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';

export type Fields<Item> = Record<string, (item: Item) => ByteString>;

/** Prepares a format of `%(field)` names. `%%` is a percent sign; with `escapes`, so are `%n` and `%x09` read. */
export function compileRecordFormat<Item>(
  format: ByteString,
  fields: Fields<Item>,
  { escapes = false } = {},
): (item: Item) => ByteString {
  const tokens = format.split(
    escapes ? /(%(?:\([^)]*\)|x[0-9a-fA-F]{2}|[n%]))/ : /(%(?:\([^)]*\)|%))/,
  );
  const pieces = tokens.map((token, position): ((item: Item) => ByteString) => {
    if (position % 2 === 0) return () => token;
    if (token[1] === 'x') return () => String.fromCharCode(parseInt(token.slice(2), 16));
    if (token[1] !== '(') return () => (token === '%n' ? '\n' : '%');
    const name = token.slice(2, -1);
    if (Object.hasOwn(fields, name)) return fields[name];
    const known = Object.keys(fields).join(', ');
    throw new PlaitError('bad-argument', `${toDisplayText(token)} is not supported. Use ${known}.`);
  });
  return (item) => pieces.reduce((text, piece) => text + piece(item), '');
}
