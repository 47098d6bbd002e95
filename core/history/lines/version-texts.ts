import { LineTable, type Lines } from '../../diff/line-table';
import type { IgnoredWhitespace } from '../../diff/whitespace';
import type { ObjectId } from '../../format/hash';

const bytesPerPage = 6 << 20;
/** The table keeps every distinct line, so a new one is begun after this much. */
const bytesPerTable = 48 << 20;

interface Page {
  memory: Buffer;
  used: number;
  texts: Map<ObjectId, Lines>;
}

const blankPage = (memory: Buffer): Page => ({ memory, used: 0, texts: new Map() });

/**
 * Recent versions of files, cut into lines that are numbered alike. They are written on two pages
 * in turn: a blame reads thousands, and fresh memory for each costs more than comparing them.
 */
export class VersionTexts {
  private table: LineTable;
  private current = blankPage(Buffer.allocUnsafeSlow(bytesPerPage));
  private previous = blankPage(Buffer.allocUnsafeSlow(bytesPerPage));

  /** What `borrow` gives need only last until its next call. */
  constructor(
    private readonly borrow: (id: ObjectId) => Buffer,
    private readonly ignoredWhitespace?: IgnoredWhitespace,
  ) {
    this.table = new LineTable(ignoredWhitespace, { copiesLines: true });
  }

  /** Valid until the next call. */
  pair(earlier: ObjectId, later: ObjectId): [Lines, Lines] {
    if (this.table.keptBytes > bytesPerTable) {
      this.table = new LineTable(this.ignoredWhitespace, { copiesLines: true });
      [this.current, this.previous] = [this.current, this.previous].map((it) =>
        blankPage(it.memory),
      );
    } else if (this.current.used > bytesPerPage * 0.8) {
      [this.current, this.previous] = [blankPage(this.previous.memory), this.current];
    }
    const after = this.textOf(later);
    return [this.textOf(earlier, after), after];
  }

  private textOf(id: ObjectId, like?: Lines): Lines {
    const page = this.current;
    let lines = page.texts.get(id) ?? this.previous.texts.get(id);
    if (lines) return lines;
    const borrowed = this.borrow(id);
    const end = page.used + borrowed.length;
    const data =
      end <= bytesPerPage
        ? page.memory.subarray(page.used, end)
        : Buffer.allocUnsafe(borrowed.length);
    borrowed.copy(data);
    page.used = end;
    page.texts.set(id, (lines = this.table.add(data, like)));
    return lines;
  }
}
