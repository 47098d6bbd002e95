import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { hashObject, type ObjectType } from '../../format/object';
import { listFolder } from '../../store/disk/files';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import { RandomAccessFile } from '../../store/disk/random-access-file';
import type { Repository } from '../../store/repository';

/** `content` is the bytes of a file. It has a blob's id, but never enters the repository. */
type KeptKind = ObjectType | 'content';

interface KeptRecord {
  kind: KeptKind;
  file: RandomAccessFile;
  offset: number;
  length: number;
}

const signature = Buffer.from('plait-kept 1\n');
const kinds: readonly KeptKind[] = ['content', 'commit', 'tree', 'blob', 'tag'];
const flushAfterBytes = 1 << 20;

/**
 * Copies of what one step would otherwise lose, where Git neither sees nor prunes them. After the
 * signature, a record is its kind (1 byte), its length (4), its id, and its deflated data. Each
 * writer starts a file of its own, so a record torn by a kill is always the last.
 */
export class KeptData {
  private readonly ids = new Set<string>();
  private readonly files: RandomAccessFile[] = [];
  private readonly records = new Map<ObjectId, KeptRecord>();
  private unwritten: Buffer[] = [];
  private unwrittenBytes = 0;
  private isSynced = true;
  private output: number | null = null;

  /** Reads what is there now. What is added later can be read only by a new `KeptData`. */
  constructor(
    private readonly repository: Repository,
    private readonly folder: string,
  ) {
    for (const { name } of listFolder(folder)) {
      if (name.startsWith('kept-')) this.scan(new RandomAccessFile(join(folder, name)));
    }
  }

  has(kind: KeptKind, id: ObjectId): boolean {
    return this.ids.has(kind + id);
  }

  /** Safe only after `sync`. */
  add(kind: KeptKind, id: ObjectId, data: Buffer): void {
    if (this.has(kind, id)) return;
    this.ids.add(kind + id);
    const chunkSize = Math.min(data.length + 64, 1 << 20);
    const packed = deflateRawSync(data, { level: 1, chunkSize });
    const header = Buffer.concat([
      Buffer.of(kinds.indexOf(kind), 0, 0, 0, 0),
      Buffer.from(id, 'hex'),
    ]);
    header.writeUInt32BE(packed.length, 1);
    this.unwritten.push(header, packed);
    this.unwrittenBytes += packed.length;
    if (this.unwrittenBytes > flushAfterBytes) this.flush();
  }

  addContent(data: Buffer): ObjectId {
    const id = hashObject('blob', data, this.repository.hash);
    this.add('content', id, data);
    return id;
  }

  /** Enough to outlive the process, though not the machine. */
  flush(): void {
    if (this.unwritten.length === 0) return;
    if (this.output === null) {
      const path = join(this.folder, `kept-${randomBytes(4).toString('hex')}`);
      this.output = openSync(path, 'wx', 0o600);
      applySharing(path, sharingOf(this.repository.config));
      this.unwritten.unshift(signature);
    }
    writeFileSync(this.output, Buffer.concat(this.unwritten));
    this.unwritten = [];
    this.unwrittenBytes = 0;
    this.isSynced = false;
  }

  sync(): void {
    this.flush();
    if (this.output !== null && !this.isSynced) fsyncSync(this.output);
    this.isSynced = true;
  }

  /** The kept bytes or, for a file that was as committed, the repository's blob. */
  read(id: ObjectId): Buffer {
    const record = this.records.get(id);
    if (!record) return this.repository.objects.readBlob(id);
    const data = tryInflate(record.file.read(record.offset, record.length));
    const type = record.kind === 'content' ? 'blob' : record.kind;
    if (data && hashObject(type, data, this.repository.hash) === id) return data;
    const message = `The copy kept for undo in ${record.file.path} is damaged, so nothing was changed.`;
    throw new PlaitError('corrupt-file', message);
  }

  /** Writes back the objects that the repository has since lost. */
  restoreObjects(throwIfCancelled?: () => void): void {
    const { objects } = this.repository;
    for (const [id, { kind }] of this.records) {
      throwIfCancelled?.();
      // Readers take the empty tree for granted, but `git fsck` wants it stored.
      const isLost = () => id === objects.hash.emptyTree || !objects.has(id);
      if (kind !== 'content' && isLost()) objects.write(kind, this.read(id));
    }
  }

  close(): void {
    for (const file of this.files) file.close();
    if (this.output !== null) closeSync(this.output);
    this.output = null;
  }

  private scan(file: RandomAccessFile): void {
    this.files.push(file);
    if (!file.read(0, signature.length).equals(signature)) return;
    const headerLength = 5 + this.repository.hash.byteLength;
    for (let offset = signature.length + headerLength; offset <= file.size;) {
      const header = file.read(offset - headerLength, headerLength);
      const [kind, length, id] = [
        kinds[header[0]],
        header.readUInt32BE(1),
        header.toString('hex', 5),
      ];
      if (!kind || length === 0 || offset + length > file.size) return;
      this.ids.add(kind + id);
      if (kind !== 'content' || !this.records.has(id))
        this.records.set(id, { kind, file, offset, length });
      offset += length + headerLength;
    }
  }
}

function tryInflate(packed: Buffer): Buffer | null {
  try {
    return inflateRawSync(packed);
  } catch {
    return null;
  }
}

export function withKeptData<T>(
  repository: Repository,
  folder: string,
  work: (kept: KeptData) => T,
): T {
  const kept = new KeptData(repository, folder);
  try {
    return work(kept);
  } finally {
    kept.close();
  }
}
