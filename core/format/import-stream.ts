import { toBuffer, toDisplayText, type ByteString } from './bytes';
import { PlaitError } from './errors';
import { checkObjectSize } from './object';
import { unquotePath } from './quote';

const newline = 0x0a;
const longestLine = 1 << 24;

export function badStream(reason: ByteString): PlaitError {
  return new PlaitError('corrupt-file', toDisplayText(reason));
}

/**
 * Reads the lines and data of a fast-import stream. It never waits for more than it was asked for,
 * since the other side may be waiting for an answer.
 */
export class ImportStream {
  /** Of the latest command, counting the lines within data as an editor would. */
  lineNumber = 0;
  private buffer: Buffer = Buffer.alloc(0);
  private at = 0;
  private linesPassed = 0;
  private held: ByteString | null | undefined;
  private followsData = false;

  /** The chunks are ours to keep. */
  constructor(private readonly chunks: Iterator<Buffer>) {}

  /** The next command, without taking it; null at the end. Comments are passed over. */
  peek(): ByteString | null {
    while (this.held === undefined) {
      this.lineNumber = this.linesPassed + 1;
      const line = this.rawLine();
      if (!line?.startsWith('#') && !(line === '' && this.followsData)) this.held = line;
      this.followsData = false;
    }
    return this.held;
  }

  next(): ByteString | null {
    const line = this.peek();
    if (line !== null) this.held = undefined;
    return line;
  }

  /** Takes the next command if it starts with this word, and gives the rest of it. */
  optional(word: string): ByteString | undefined {
    return this.peek()?.startsWith(`${word} `) ? this.next()!.slice(word.length + 1) : undefined;
  }

  required(word: string): ByteString {
    const rest = this.optional(word);
    if (rest !== undefined) return rest;
    const found = this.peek();
    throw badStream(
      `Expected '${word}', but ${found === null ? 'the stream ends' : `found '${found.slice(0, 80)}'`}.`,
    );
  }

  data(): Buffer {
    const length = this.required('data');
    if (!/^(\d+$|<<.)/s.test(length))
      throw badStream(`'${length.slice(0, 80)}' is not a length of data.`);
    const data = length.startsWith('<<')
      ? this.delimited(length.slice(2))
      : this.counted(Number(length));
    this.followsData = true;
    return data;
  }

  private delimited(delimiter: ByteString): Buffer {
    let text = '';
    for (let line = this.rawLine(); line !== delimiter; line = this.rawLine()) {
      if (line === null) throw badStream(`The stream ends before '${delimiter}' closes the data.`);
      text += `${line}\n`;
    }
    return toBuffer(text);
  }

  private counted(length: number): Buffer {
    checkObjectSize(length);
    const parts: Buffer[] = [];
    for (let missing = length; missing > 0;) {
      if (!this.fill())
        throw badStream(`The stream ends ${missing} bytes short of the data's end.`);
      const part = this.buffer.subarray(this.at, this.at + missing);
      parts.push(part);
      this.at += part.length;
      missing -= part.length;
    }
    const data = Buffer.concat(parts);
    for (let at = data.indexOf(newline); at >= 0; at = data.indexOf(newline, at + 1))
      this.linesPassed++;
    return data;
  }

  private rawLine(): ByteString | null {
    let line = '';
    while (this.fill()) {
      const end = this.buffer.indexOf(newline, this.at);
      line += this.buffer.toString('latin1', this.at, end < 0 ? undefined : end);
      this.at = end < 0 ? this.buffer.length : end + 1;
      if (end >= 0) return (this.linesPassed++, line);
      if (line.length > longestLine) throw badStream('The line is too long to be a command.');
    }
    return line || null;
  }

  private fill(): boolean {
    while (this.at === this.buffer.length) {
      const step = this.chunks.next();
      if (step.done) return false;
      [this.buffer, this.at] = [step.value, 0];
    }
    return true;
  }
}

export function splitWord(text: ByteString): [word: ByteString, rest: ByteString] {
  const space = text.indexOf(' ');
  if (space < 0) throw badStream(`Something is missing after '${text.slice(0, 80)}'.`);
  return [text.slice(0, space), text.slice(space + 1)];
}

/** A path that ends its line. The empty one is the top of the tree. */
export function parseStreamPath(text: ByteString): ByteString {
  const read = text.startsWith('"') ? unquotePath(text) : { path: text, rest: '' };
  if (read?.rest !== '' || read.path.includes('\0'))
    throw badStream(`The path ${text} is badly quoted.`);
  return read.path;
}

export function parseStreamPaths(text: ByteString): [from: ByteString, to: ByteString] {
  const rest = text.startsWith('"') ? unquotePath(text)?.rest : ` ${splitWord(text)[1]}`;
  if (!rest?.startsWith(' ')) throw badStream(`Expected two paths, but found ${text}.`);
  return [parseStreamPath(text.slice(0, -rest.length)), parseStreamPath(rest.slice(1))];
}

export function parseMark(text: ByteString): number {
  if (!/^:0*[1-9]\d{0,14}$/.test(text)) throw badStream(`'${text}' is not a mark.`);
  return Number(text.slice(1));
}
