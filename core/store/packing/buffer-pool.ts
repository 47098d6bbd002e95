const smallestBits = 8;
const largestBits = 23;
const sparesPerSize = 8;

/** Reuses memory for objects that live briefly. Fresh memory costs more than filling it does. */
export class BufferPool {
  private readonly spares = Array.from({ length: largestBits + 1 }, (): ArrayBufferLike[] => []);

  readonly take = (size: number): Buffer => {
    const bits = Math.max(smallestBits, 32 - Math.clz32(size));
    if (bits > largestBits) return Buffer.allocUnsafeSlow(size);
    const memory = this.spares[bits].pop() ?? Buffer.allocUnsafeSlow(1 << bits).buffer;
    return Buffer.from(memory, 0, size);
  };

  /** Only for what `take` gave, once nothing refers to it. */
  giveBack({ buffer, length }: Buffer): void {
    const spares: ArrayBufferLike[] | undefined =
      this.spares[Math.max(smallestBits, 32 - Math.clz32(length))];
    if (spares && spares.length < sparesPerSize) spares.push(buffer);
  }
}
