import type { RandomAccessFile } from '../disk/random-access-file';

export const windowStep = 32 * 1024;
/** Windows overlap by this much, so that a small entry always lies whole within one. */
const windowOverlap = 4 * 1024;
const windowCount = 256;
const wideLength = 2 << 20;

interface Window {
  key: number;
  memory: Buffer;
  bytes: Buffer;
}

/** A fixed amount of pack data in memory, shared by all packs of a repository. */
export class PackWindows {
  private readonly byKey = new Map<number, Window>();
  private readonly ring: Window[] = [];
  private nextToReuse = 0;
  private wide: Buffer | undefined;

  /**
   * The window in which `offset` lies, at `offset % windowStep`; valid until the next call.
   * `fileKey` plus any offset is unique to the file.
   */
  around(file: RandomAccessFile, fileKey: number, offset: number): Buffer {
    const start = offset - (offset % windowStep);
    const key = (fileKey + start) / windowStep;
    return (this.byKey.get(key) ?? this.load(file, start, key)).bytes;
  }

  /** For what no window holds whole; valid until the next call. */
  beyond(file: RandomAccessFile, offset: number, length: number): Buffer {
    if (length > wideLength) return file.read(offset, length);
    this.wide ??= Buffer.allocUnsafeSlow(wideLength);
    return file.readInto(this.wide.subarray(0, length), offset);
  }

  private load(file: RandomAccessFile, start: number, key: number): Window {
    const reused: Window | undefined = this.ring[this.nextToReuse];
    if (reused) this.byKey.delete(reused.key);
    const memory = reused?.memory ?? Buffer.allocUnsafeSlow(windowStep + windowOverlap);
    const window = { key, memory, bytes: file.readInto(memory, start) };
    this.ring[this.nextToReuse] = window;
    this.nextToReuse = (this.nextToReuse + 1) % windowCount;
    this.byKey.set(key, window);
    return window;
  }
}
