import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { Ref } from '../../store/refs/ref-store';

/** A field of a listed item. One with `number` sorts by that. */
export interface Atom<Item = Ref> {
  text: (item: Item) => ByteString;
  number?: (item: Item) => number;
}

/** By field name. Each is given what follows the colon, and gives null if it takes no such thing. */
export type AtomMakers<Item = Ref> = Record<string, (modifier?: ByteString) => Atom<Item> | null>;

export function plainAtom<Item>(text: (item: Item) => ByteString) {
  return (modifier?: ByteString): Atom<Item> | null => (modifier === undefined ? { text } : null);
}

export function countAtom<Item>(count: (item: Item) => number | null): Atom<Item> {
  return { text: (item) => String(count(item) ?? ''), number: (item) => count(item) ?? 0 };
}

export function splitAtom(spelling: ByteString): [name: ByteString, modifier?: ByteString] {
  const colon = spelling.indexOf(':');
  return colon < 0
    ? [spelling]
    : [spelling.slice(0, colon), spelling.slice(colon + 1) || undefined];
}

export function badFormat(reason: ByteString): PlaitError {
  return new PlaitError('bad-argument', toDisplayText(reason));
}
