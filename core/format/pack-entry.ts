import { MalformedData } from './malformed-data';
import type { ObjectType } from './object';

export const packHeaderLength = 12;

export interface PackEntry {
  /** Null for a delta. */
  type: ObjectType | null;
  /** Of the object, or of the delta itself, once inflated. */
  size: number;
  /** For a delta, either how far before this entry its base starts, or the base's id. */
  baseDistance: number;
  baseId: Uint8Array | null;
  headerLength: number;
}

const typesByCode = [null, 'commit', 'tree', 'blob', 'tag'] as const;
const offsetDeltaCode = 6;
const idDeltaCode = 7;

export function parsePackEntry(bytes: Uint8Array, start: number, idLength: number): PackEntry {
  let at = start;
  let byte = bytes[at++];
  const code = (byte >> 4) & 7;
  let size = byte & 15;
  for (let scale = 16; byte & 0x80 && at - start < 9; scale *= 128) {
    byte = bytes[at++];
    size += (byte & 0x7f) * scale;
  }
  let isSound = byte < 0x80;
  let baseDistance = 0;
  let baseId: Uint8Array | null = null;
  if (code === offsetDeltaCode) {
    baseDistance = -1;
    do {
      byte = bytes[at++];
      baseDistance = (baseDistance + 1) * 128 + (byte & 0x7f);
    } while (byte & 0x80 && at - start < 18);
    isSound &&= byte < 0x80 && baseDistance > 0;
  } else if (code === idDeltaCode) {
    baseId = Uint8Array.from(bytes.subarray(at, (at += idLength)));
  } else {
    isSound &&= code >= 1 && code <= 4;
  }
  if (at > bytes.length) throw new MalformedData('it is cut short', true);
  if (!isSound) throw new MalformedData('its entry header is invalid');
  const type = code < offsetDeltaCode ? typesByCode[code] : null;
  return { type, size, baseDistance, baseId, headerLength: at - start };
}
