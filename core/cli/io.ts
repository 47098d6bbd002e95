import { toBuffer, type ByteString } from '../format/bytes';

/** Fills the buffer as far as it can without waiting twice; 0 means the end of input. */
type ByteSource = (buffer: Buffer) => number;

/** Takes all the bytes before it returns, or throws `OutputClosed`. */
type ByteSink = (bytes: Buffer) => void;

/** All that a command knows of the process around it. */
export interface Io {
  cwd: string;
  env: Record<string, string | undefined>;
  stdin: ByteSource;
  /** Whether a person types the input. Left out, nobody does. */
  isInputTyped?: () => boolean;
  /** Whether a person watches the error stream, so that meters are worth drawing. */
  isErrorTerminal?: () => boolean;
  stdout: ByteSink;
  stderr: ByteSink;
}

/** The reader has gone, as `head` does. Unwinds the command without a message. */
export class OutputClosed extends Error {}

const chunkSize = 64 * 1024;

export class Output {
  private pending: ByteString = '';

  constructor(private sink: ByteSink) {}

  write(bytes: ByteString | Buffer): void {
    if (typeof bytes !== 'string' && bytes.length >= chunkSize) {
      this.flush();
      this.sink(bytes);
      return;
    }
    this.pending += typeof bytes === 'string' ? bytes : bytes.toString('latin1');
    if (this.pending.length >= chunkSize) this.flush();
  }

  line(bytes: ByteString = ''): void {
    this.write(bytes + '\n');
  }

  /** Gives what `work` writes, which is not sent on. */
  capture(work: () => void): ByteString {
    const { sink, pending } = this;
    let captured = '';
    this.sink = (bytes) => void (captured += bytes.toString('latin1'));
    this.pending = '';
    try {
      work();
      return captured + this.pending;
    } finally {
      this.sink = sink;
      this.pending = pending;
    }
  }

  flush(): void {
    const bytes = toBuffer(this.pending);
    this.pending = '';
    if (bytes.length > 0) this.sink(bytes);
  }
}

export class Input {
  /** `output` is flushed before each wait, so that a program can converse with us over pipes. */
  constructor(
    private readonly source: ByteSource,
    private readonly output: Output,
  ) {}

  *chunks(): Generator<Buffer> {
    const buffer = Buffer.allocUnsafe(chunkSize);
    for (;;) {
      this.output.flush();
      const length = this.source(buffer);
      if (length === 0) return;
      yield Buffer.from(buffer.subarray(0, length));
    }
  }

  readAll(): Buffer {
    return Buffer.concat([...this.chunks()]);
  }

  /** Each record without its terminator, as soon as it is complete. */
  *lines(terminator: '\n' | '\0' = '\n'): Generator<ByteString> {
    let partial = '';
    for (const chunk of this.chunks()) {
      const records = chunk.toString('latin1').split(terminator);
      records[0] = partial + records[0];
      partial = records.pop() ?? '';
      yield* records;
    }
    if (partial !== '') yield partial;
  }
}
