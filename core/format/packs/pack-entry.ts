import { MalformedData } from '../malformed-data';
import type { ObjectType } from '../object';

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

/** Tables of many objects hold a type as its position here, as a pack does. */
export const typesByCode = [null, 'commit', 'tree', 'blob', 'tag'] as const;
export const typeCodes = { commit: 1, tree: 2, blob: 3, tag: 4 } as const;
const offsetDeltaCode = 6;
const idDeltaCode = 7;

/** Gives the number of entries. */
export function parsePackHeader(header: Buffer): number {
  if (header.toString('latin1', 0, 4) !== 'PACK') throw new MalformedData('it is not a pack');
  const version = header.readUInt32BE(4);
  if (version !== 2 && version !== 3)
    throw new MalformedData(`its version, ${version}, is unknown`);
  return header.readUInt32BE(8);
}

export function formatPackHeader(count: number): Buffer {
  const header = Buffer.from('PACK\0\0\0\x02\0\0\0\0', 'latin1');
  header.writeUInt32BE(count, 8);
  return header;
}

/** `kind` is a type, or for a delta the distance back to its base or the base's raw id. */
export function formatPackEntry(kind: ObjectType | number | Uint8Array, size: number): Buffer {
  const deltaCode = typeof kind === 'number' ? offsetDeltaCode : idDeltaCode;
  const bytes = [((typeof kind === 'string' ? typeCodes[kind] : deltaCode) << 4) | (size % 16)];
  for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 128)) {
    bytes[bytes.length - 1] |= 0x80;
    bytes.push(rest % 128);
  }
  if (typeof kind === 'string') return Buffer.from(bytes);
  if (typeof kind !== 'number') return Buffer.from([...bytes, ...kind]);
  const digits = [kind % 128];
  for (let rest = Math.floor(kind / 128); rest > 0; rest = Math.floor(rest / 128)) {
    digits.push(0x80 | (--rest % 128));
  }
  while (digits.length > 0) bytes.push(digits.pop()!);
  return Buffer.from(bytes);
}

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
