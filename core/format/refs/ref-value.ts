import type { ByteString } from '../bytes';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../hash';

export interface DirectRefValue {
  id: ObjectId;
  /** Where a tag ends up; null when `id` is known not to be a tag; absent when nobody has looked. */
  peeled?: ObjectId | null;
  target?: undefined;
}

interface SymbolicRefValue {
  target: ByteString;
  id?: undefined;
}

export type RefValue = DirectRefValue | SymbolicRefValue;

export interface NamedRefValue {
  name: ByteString;
  value: RefValue;
}

/** Null when the file is no ref. FETCH_HEAD and MERGE_HEAD have more after their first id. */
export function parseLooseRef(text: ByteString, hash: HashAlgorithm): RefValue | null {
  const symbolic = /^ref:[ \t\r\n]*([^ \t\r\n]+)[ \t\r\n]*$/.exec(text);
  if (symbolic) return { target: symbolic[1] };
  const id = /^[^ \t\r\n]*/.exec(text)![0].toLowerCase();
  return isObjectId(id, hash) ? { id } : null;
}

export function formatLooseRef(value: RefValue): ByteString {
  return value.target === undefined ? `${value.id}\n` : `ref: ${value.target}\n`;
}
