import { asciiLowerCase, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';

interface Span {
  start: number;
  end: number;
}

/** A piece of a config file and where it stands, so that an edit can leave the rest alone. */
export type ConfigItem = ConfigHeader | ConfigVariable | (Span & { kind: 'comment' });

export interface ConfigHeader extends Span {
  kind: 'header';
  /** `section` or `section.Subsection`, with the part that ignores case in lower case. */
  section: ByteString;
}

/** Its span runs from its name through the end of its last line. */
export interface ConfigVariable extends Span {
  kind: 'variable';
  key: ByteString;
  /** Null for a name with no `=`, which counts as true. */
  value: ByteString | null;
}

const byteOrderMark = '\xef\xbb\xbf';
const blanks = /[ \t\r\n]*/y;
const comment = /[#;][^\n]*/y;
const header = /\[([A-Za-z0-9.-]*)(?:[ \t]+"((?:[^"\\\n]|\\[^\n])*)")?\]/y;
const variableName = /([A-Za-z][A-Za-z0-9-]*)[ \t]*(?:(=)|\r?\n|$)/y;
const valuePiece = /\\\r?\n|\r?\n|\\[^]?|[ \t\r]|["#;]|[^\\\n \t\r"#;]+/y;
const valueEscapes = new Map([
  ['\\n', '\n'],
  ['\\t', '\t'],
  ['\\b', '\b'],
  ['\\"', '"'],
  ['\\\\', '\\'],
  ['\\\n', ''],
  ['\\\r\n', ''],
  ['\\', ''],
]);

class ConfigScanner {
  private at: number;
  private section: ByteString | null = null;

  constructor(
    private readonly text: ByteString,
    private readonly source: string,
  ) {
    this.at = text.startsWith(byteOrderMark) ? byteOrderMark.length : 0;
  }

  nextItem(): ConfigItem | null {
    this.take(blanks);
    const start = this.at;
    if (start === this.text.length) return null;
    if (this.take(comment)) return { kind: 'comment', start, end: this.at };
    if (this.text[start] === '[') {
      this.section = this.takeHeader();
      return { kind: 'header', section: this.section, start, end: this.at };
    }
    const [, name, equals] = this.take(variableName) ?? this.fail('it is not "name = value"');
    const value = equals ? this.takeValue() : null;
    const key = (this.section === null ? '' : `${this.section}.`) + asciiLowerCase(name);
    return { kind: 'variable', key, value, start, end: this.at };
  }

  private takeHeader(): ByteString {
    const match = this.take(header);
    if (!match || match[0] === '[]') this.fail('its section header is malformed');
    const subsection = match[2] === undefined ? '' : `.${match[2].replace(/\\([^])/g, '$1')}`;
    return asciiLowerCase(match[1]) + subsection;
  }

  private takeValue(): ByteString {
    let value = '';
    let heldBlanks = '';
    let quoted = false;
    for (let piece; (piece = this.take(valuePiece)?.[0]);) {
      if (piece === '\n' || piece === '\r\n') {
        if (quoted) this.at -= piece.length;
        break;
      }
      if (!quoted && (piece === '#' || piece === ';')) {
        this.at--;
        this.take(comment);
      } else if (!quoted && ' \t\r'.includes(piece[0])) {
        if (value !== '') heldBlanks += piece;
      } else {
        if (piece === '"') quoted = !quoted;
        value += heldBlanks + this.decode(piece);
        heldBlanks = '';
      }
    }
    if (quoted) this.fail('a quote is not closed');
    return value;
  }

  private decode(piece: ByteString): ByteString {
    if (piece[0] !== '\\') return piece === '"' ? '' : piece;
    return valueEscapes.get(piece) ?? this.fail(`${toDisplayText(piece)} is not a known escape`);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private fail(reason: string): never {
    const line = this.text.slice(0, this.at).split('\n').length;
    throw new PlaitError(
      'bad-config',
      `Bad config line ${line} in ${this.source}: ${reason}. Correct or remove that line.`,
      { file: this.source, line },
    );
  }
}

/** `source` names the text in an error. */
export function parseConfigItems(text: ByteString, source: string): ConfigItem[] {
  const scanner = new ConfigScanner(text, source);
  const items: ConfigItem[] = [];
  for (let item; (item = scanner.nextItem());) items.push(item);
  return items;
}

export function parseConfig(text: ByteString, source: string): ConfigVariable[] {
  return parseConfigItems(text, source).filter((item) => item.kind === 'variable');
}
