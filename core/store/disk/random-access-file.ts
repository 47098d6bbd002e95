import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** A repository may have more packs than a process may have open files. */
const maxOpenFiles = 96;
const openFiles = new Set<RandomAccessFile>();

/** A file that never changes, read by offset, and opened only while there is room. */
export class RandomAccessFile {
  private descriptor: number | null = null;
  private knownSize = -1;

  constructor(readonly path: string) {}

  get size(): number {
    if (this.knownSize < 0) this.knownSize = fstatSync(this.open()).size;
    return this.knownSize;
  }

  /** Shorter than asked where the file ends. */
  read(offset: number, length: number): Buffer {
    const available = Math.max(0, Math.min(length, this.size - offset));
    return this.readInto(Buffer.allocUnsafe(available), offset);
  }

  /** Gives the part of `buffer` that was filled. */
  readInto(buffer: Buffer, offset: number): Buffer {
    const descriptor = this.open();
    let filled = 0;
    while (filled < buffer.length) {
      const count = readSync(descriptor, buffer, filled, buffer.length - filled, offset + filled);
      if (count === 0) return buffer.subarray(0, filled);
      filled += count;
    }
    return buffer;
  }

  close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
    openFiles.delete(this);
  }

  private open(): number {
    if (this.descriptor !== null) return this.descriptor;
    if (openFiles.size >= maxOpenFiles) [...openFiles][0].close();
    this.descriptor = openSync(this.path, 'r');
    openFiles.add(this);
    return this.descriptor;
  }
}
