import type { ByteString } from './bytes';
import type { ObjectId } from './hash';
import { findHeader, formatHeaders, parseHeaders, type Header } from './headers';
import { corruptObject, isObjectType, type ObjectType } from './object';
import { formatPerson, parsePerson, type Person } from './person';

export interface Tag {
  object: ObjectId;
  type: ObjectType;
  name: ByteString;
  /** The earliest tags have none. */
  tagger: Person | null;
  /** With the signature, if any, at its end. */
  message: ByteString;
}

export function parseTag(data: Buffer, id: ObjectId): Tag {
  const { headers, message } = parseHeaders(data);
  const object = findHeader(headers, 'object') ?? '';
  const type = findHeader(headers, 'type') ?? '';
  const tagger = findHeader(headers, 'tagger');
  if (object.length !== id.length || !/^[0-9a-f]+$/i.test(object) || !isObjectType(type)) {
    throw corruptObject(id, 'it does not say what it tags');
  }
  return {
    object: object.toLowerCase(),
    type,
    name: findHeader(headers, 'tag') ?? '',
    tagger: tagger === undefined ? null : parsePerson(tagger),
    message,
  };
}

export function formatTag(tag: Tag): Buffer {
  const headers: Header[] = [
    ['object', tag.object],
    ['type', tag.type],
    ['tag', tag.name],
  ];
  if (tag.tagger) headers.push(['tagger', formatPerson(tag.tagger)]);
  return formatHeaders(headers, tag.message);
}
