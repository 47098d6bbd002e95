import { createHash } from 'node:crypto';

/** Lower-case hexadecimal, in full. */
export type ObjectId = string;

export interface HashAlgorithm {
  readonly name: 'sha1' | 'sha256';
  readonly byteLength: number;
  readonly hexLength: number;
  readonly nullId: ObjectId;
  readonly emptyTree: ObjectId;
  readonly emptyBlob: ObjectId;
}

function defineAlgorithm(name: HashAlgorithm['name'], byteLength: number): HashAlgorithm {
  return {
    name,
    byteLength,
    hexLength: byteLength * 2,
    nullId: '00'.repeat(byteLength),
    emptyTree: createHash(name).update('tree 0\0').digest('hex'),
    emptyBlob: createHash(name).update('blob 0\0').digest('hex'),
  };
}

export const sha1 = defineAlgorithm('sha1', 20);
export const sha256 = defineAlgorithm('sha256', 32);

export function isObjectId(text: string, hash: HashAlgorithm): boolean {
  return text.length === hash.hexLength && /^[0-9a-f]+$/.test(text);
}

/** The checksum that ends packs, indexes and commit-graphs. */
export function checksum(data: Uint8Array, hash: HashAlgorithm): Buffer {
  return createHash(hash.name).update(data).digest();
}

/** For titles and messages. Where it must be unique, use store/objects/abbreviation. */
export function shortId(id: ObjectId): string {
  return id.slice(0, 7);
}
