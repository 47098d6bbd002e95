import { existsSync, lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';
import type { HashAlgorithm } from '../../format/hash';
import { PackedRefs } from '../../format/refs/packed-refs';
import { parseLooseRef, type RefValue } from '../../format/refs/ref-value';
import { parseReflog, type ReflogEntry } from '../../format/refs/reflog';
import { fileStamp } from '../disk/file-stamp';
import { isAbsentError, listFolder, nativePath, unlessAbsent } from '../disk/files';
import { readText } from '../disk/text-files';
import {
  brokenRefError,
  isBrokenRefError,
  type BrokenRef,
  type RefStorage,
  type StoredRefs,
} from './storage';

const damagedLine = 'its line in packed-refs is damaged';

/**
 * Loose refs over `packed-refs`. Packing writes the packed file before it removes loose ones, so
 * looking at loose refs first, and only then at the current packed file, never misses a ref.
 */
export class FileRefStorage implements RefStorage {
  readonly packedPath: string;
  private cached?: { stamp: string; refs: PackedRefs };

  constructor(
    readonly folder: string,
    private readonly hash: HashAlgorithm,
  ) {
    this.packedPath = join(folder, 'packed-refs');
  }

  read(name: ByteString): RefValue | null {
    const loose = this.readLoose(name);
    if (loose || !name.startsWith('refs/')) return loose;
    const { refs, badLines } = this.packed().startingWith(name, 1);
    if (refs[0]?.name === name) return refs[0].value;
    if (!badLines.some((line) => nameInBadLine(line) === name)) return null;
    throw brokenRefError({ name, reason: damagedLine });
  }

  list(prefix: ByteString): StoredRefs {
    const found: StoredRefs = { refs: [], broken: [] };
    const start = prefix.startsWith('refs/') ? prefix.replace(/[^/]*$/, '') : 'refs/';
    for (const name of this.filesUnder(start)) {
      if (name.startsWith(prefix)) this.collectLoose(name, found);
    }
    const loose = new Set([...found.refs, ...found.broken].map(({ name }) => name));
    const { refs, badLines } = this.packed().startingWith(prefix);
    const damaged = badLines.map((line): BrokenRef => ({
      name: nameInBadLine(line),
      reason: damagedLine,
    }));
    return {
      refs: found.refs.concat(loose.size > 0 ? refs.filter(({ name }) => !loose.has(name)) : refs),
      broken: found.broken.concat(damaged.filter(({ name }) => !loose.has(name))),
    };
  }

  hasReflog(name: ByteString): boolean {
    const path = nativePath(this.folder, `logs/${name}`);
    return existsSync(path) && !unlessAbsent(() => lstatSync(path))?.isDirectory();
  }

  reflog(name: ByteString): ReflogEntry[] {
    return parseReflog(readText(nativePath(this.folder, `logs/${name}`)) ?? '', this.hash);
  }

  reflogNames(): ByteString[] {
    return this.filesUnder('logs/').map((path) => path.slice('logs/'.length));
  }

  packed(): PackedRefs {
    const stamp = fileStamp(this.packedPath);
    if (this.cached?.stamp !== stamp) {
      this.cached = { stamp, refs: new PackedRefs(readText(this.packedPath) ?? '', this.hash) };
    }
    return this.cached.refs;
  }

  /** For a writer that holds the lock, and so must not rely on a timestamp. */
  forgetPacked(): void {
    this.cached = undefined;
  }

  readLoose(name: ByteString): RefValue | null {
    const text = this.looseText(name);
    if (text === null) return null;
    const value = parseLooseRef(text, this.hash);
    if (value) return value;
    const reason = text === '' ? 'its file is empty' : 'its file holds no object id';
    throw brokenRefError({ name, reason });
  }

  private looseText(name: ByteString): ByteString | null {
    const path = nativePath(this.folder, name);
    try {
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) return null;
      // Early Git made symbolic refs with symbolic links, and `core.preferSymlinkRefs` still does.
      const link = stats.isSymbolicLink() ? readlinkSync(path, 'latin1') : '';
      return link.startsWith('refs/') ? `ref: ${link}` : readFileSync(path, 'latin1');
    } catch (error) {
      const code = systemErrorCode(error);
      if (isAbsentError(error) || code === 'EISDIR' || code === 'ENAMETOOLONG') return null;
      throw brokenRefError({ name, reason: `its file cannot be read (${code})` });
    }
  }

  private collectLoose(name: ByteString, found: StoredRefs): void {
    try {
      const value = this.readLoose(name);
      if (value) found.refs.push({ name, value });
    } catch (error) {
      if (!isBrokenRefError(error)) throw error;
      found.broken.push({ name, reason: String(error.data?.reason) });
    }
  }

  private filesUnder(start: ByteString): ByteString[] {
    return listFolder(nativePath(this.folder, start)).flatMap((entry) => {
      if (entry.name.startsWith('.') || entry.name.endsWith('.lock')) return [];
      const path = start + entry.name;
      const isFolder =
        entry.isDirectory() ||
        (entry.isSymbolicLink() && existsSync(nativePath(this.folder, `${path}/`)));
      return isFolder ? this.filesUnder(`${path}/`) : path;
    });
  }
}

function nameInBadLine(line: ByteString): ByteString {
  return /refs\/[^ ]*$/.exec(line)?.[0] ?? 'packed-refs';
}
