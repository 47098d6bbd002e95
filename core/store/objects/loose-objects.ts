import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { inflateExactly, inflateStart } from '../../format/compression/inflate';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import {
  checkObjectSize,
  corruptObject,
  formatObjectHeader,
  hashObject,
  isObjectType,
  type ObjectInfo,
  type ObjectType,
  type RawObject,
} from '../../format/object';
import { listFolder, readFileIfPresent, unlessAbsent } from '../disk/files';
import { makeFolders } from '../disk/permissions';
import { RandomAccessFile } from '../disk/random-access-file';

/** Compressed bytes that are sure to cover the header. */
const headerReadLength = 1024;

/** The one-file-per-object half of an objects folder. */
export class LooseObjects {
  /** Kept until the next rescan, since a log abbreviates thousands of ids. */
  private readonly listings = new Map<string, ObjectId[]>();

  constructor(
    readonly folder: string,
    private readonly hash: HashAlgorithm,
  ) {}

  has(id: ObjectId): boolean {
    return fs.existsSync(this.pathOf(id));
  }

  info(id: ObjectId): ObjectInfo | null {
    const file = new RandomAccessFile(this.pathOf(id));
    try {
      const start = unlessAbsent(() => file.read(0, headerReadLength));
      return start && this.decoding(id, () => parseHeader(start));
    } finally {
      file.close();
    }
  }

  read(id: ObjectId): RawObject | null {
    const compressed = readFileIfPresent(this.pathOf(id));
    if (!compressed) return null;
    return this.decoding(id, () => {
      const { type, size } = parseHeader(compressed);
      checkObjectSize(size);
      const headerLength = formatObjectHeader(type, size).length;
      const data = inflateExactly(compressed, 0, headerLength + size).subarray(headerLength);
      if (hashObject(type, data, this.hash) !== id) {
        throw new MalformedData('its content is that of another object');
      }
      return { type, data };
    });
  }

  /** `prefix` has at least two hexadecimal digits. */
  findByPrefix(prefix: string): ObjectId[] {
    const subfolder = prefix.slice(0, 2);
    if (!this.listings.has(subfolder)) {
      const ids = listFolder(join(this.folder, subfolder)).map(({ name }) => subfolder + name);
      this.listings.set(
        subfolder,
        ids.filter((id) => isObjectId(id, this.hash)),
      );
    }
    return this.listings.get(subfolder)!.filter((id) => id.startsWith(prefix));
  }

  write(id: ObjectId, type: ObjectType, data: Uint8Array, share: (path: string) => void): void {
    this.listings.delete(id.slice(0, 2));
    const subfolder = join(this.folder, id.slice(0, 2));
    if (!fs.existsSync(subfolder)) {
      // Node's recursive `mkdir` would report a full or read-only disk as a missing folder.
      makeFolders(subfolder);
      share(subfolder);
    }
    const content = Buffer.concat([formatObjectHeader(type, data.length), data]);
    // Git's prune knows this prefix, so it clears what a killed process leaves.
    const temporary = join(subfolder, `tmp_obj_${randomBytes(6).toString('hex')}`);
    const descriptor = fs.openSync(temporary, 'wx', 0o444);
    try {
      try {
        fs.writeFileSync(descriptor, deflateSync(content, { level: 1 }));
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      share(temporary);
      fs.renameSync(temporary, this.pathOf(id));
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  }

  pathOf(id: ObjectId): string {
    return `${this.folder}/${id.slice(0, 2)}/${id.slice(2)}`;
  }

  private decoding<T>(id: ObjectId, decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      if (!(error instanceof MalformedData)) throw error;
      throw corruptObject(id, `${error.message} (${this.pathOf(id)})`);
    }
  }
}

function parseHeader(compressed: Buffer): ObjectInfo {
  const start = Buffer.alloc(32);
  const text = start.toString('latin1', 0, inflateStart(compressed, 0, start));
  const [, type = '', size] = /^([a-z]+) (0|[1-9]\d*)\0/.exec(text) ?? [];
  if (!isObjectType(type)) throw new MalformedData('its header is invalid');
  return { type, size: Number(size) };
}
