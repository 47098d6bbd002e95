import type { Lines } from '../../diff/line-table';
import { trimBytes, type ByteString } from '../../format/bytes';
import { clockOf, formatZone } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import type { ObjectId } from '../../format/hash';
import type { Person } from '../../format/person';
import { displayWidth } from '../../format/text/display-width';
import { readRecodedCommit } from '../../history/commit-encoding';
import type { BlamedLines, Origin } from '../../history/lines/blame';
import type { Stretch } from '../../history/lines/stretches';
import { loadMailmap } from '../../store/mailmap';
import { configuredAbbreviationLength } from '../../store/objects/abbreviation';
import type { Context } from '../context';
import { pathPrinter } from '../working-tree';
import type { BlameValues } from './options';

type Entry = Stretch & { origin: Origin };

interface Described {
  author: Person;
  committer: Person;
  summary: ByteString;
}

/** The columns that each style of date is given, so that they line up whatever the dates are. */
const dateWidths: Record<string, number | undefined> = {
  iso: 25,
  iso8601: 25,
  'iso-strict': 25,
  'iso8601-strict': 25,
  rfc: 31,
  rfc2822: 31,
  short: 10,
  raw: 16,
  unix: 10,
  relative: 22,
  human: 16,
  default: 30,
  local: 30,
};

/** Prints a blame in each of Git's formats. */
export class BlameOutput {
  private readonly described = new Map<ObjectId | null, Described>();
  private readonly introduced = new Set<ObjectId | null>();
  private readonly mailmap;
  private readonly quote;

  constructor(
    private readonly context: Context,
    private readonly values: BlameValues,
    private readonly path: ByteString,
  ) {
    this.mailmap = loadMailmap(context.repository);
    this.quote = pathPrinter(context);
  }

  writeIncrementally({ origin, stretches }: BlamedLines): void {
    const { stdout } = this.context;
    for (const { source, line, count } of stretches) {
      stdout.line(`${this.idOf(origin)} ${source + 1} ${line + 1} ${count}`);
      stdout.write(this.introduce(origin) + this.fileLines(origin));
    }
    stdout.flush();
  }

  writePorcelain(blamed: BlamedLines[], lines: Lines, isRepeated: boolean): void {
    const { stdout } = this.context;
    const paths = new Map<ObjectId | null, ByteString | null>();
    for (const { commit, path } of blamed.map(({ origin }) => origin))
      paths.set(commit, paths.has(commit) && paths.get(commit) !== path ? null : path);
    for (const { origin, source, line, count, doubt } of inFileOrder(blamed)) {
      for (let nth = 0; nth < count; nth++) {
        const numbers = [source + nth + 1, line + nth + 1, ...(nth === 0 ? [count] : [])];
        stdout.line(`${this.idOf(origin)} ${numbers.join(' ')}`);
        const details = isRepeated ? this.detailsOf(origin) : this.introduce(origin);
        const isAmbiguous = nth === 0 && paths.get(origin.commit) === null;
        if (details !== '' || isAmbiguous) stdout.write(details + this.fileLines(origin));
        const mark = this.markOf(doubt);
        if (mark) stdout.line(mark === '?' ? 'ignored' : 'unblamable');
        stdout.write(`\t${textOf(lines, line + nth)}`);
      }
    }
  }

  writeColumns(blamed: BlamedLines[], lines: Lines): void {
    const { values, context } = this;
    const entries = inFileOrder(blamed);
    const widest = (measure: (entry: Entry) => number) =>
      entries.reduce((most, entry) => Math.max(most, measure(entry)), 0);
    const showsEmail = values.showEmail ?? this.setting('showEmail');
    const nameOf = ({ origin }: Entry) => {
      const { name, email } = this.describe(origin).author;
      return showsEmail ? `<${email}>` : name;
    };
    const showsPath = values.showName || entries.some(({ origin }) => origin.path !== this.path);
    const pathWidth = widest(({ origin }) => origin.path.length);
    const nameWidth = widest((entry) => displayWidth(nameOf(entry)));
    const sourceWidth = widest(({ source, count }) => String(source + count).length);
    const lineWidth = widest(({ line, count }) => String(line + count).length);
    const idWidth = this.idWidth(blamed);
    const dateOf = this.dateColumn();
    for (const entry of entries) {
      const { origin, source, line, count } = entry;
      const id = this.idColumn(entry, idWidth);
      const name = nameOf(entry);
      const date = dateOf(this.describe(origin).author);
      const padding = ' '.repeat(nameWidth - displayWidth(name));
      const who = values.noAuthor ? '' : ` (${name}${padding} ${date.padStart(10)}`;
      const where = showsPath ? ` ${origin.path.padEnd(pathWidth)}` : '';
      for (let nth = 0; nth < count; nth++) {
        const number = String(line + nth + 1);
        const from = values.showNumber ? ` ${String(source + nth + 1).padStart(sourceWidth)}` : '';
        const columns = values.annotate
          ? `\t(${name.padStart(10)}\t${date.padStart(10)}\t${number})`
          : `${where}${from}${who} ${number.padStart(lineWidth)}) `;
        context.stdout.write(id + columns + textOf(lines, line + nth));
      }
    }
  }

  /** One more than is needed, which a boundary's caret takes. */
  private idWidth(blamed: BlamedLines[]): number {
    const { repository } = this.context;
    const { abbrev, longIds } = this.values;
    if (longIds || abbrev === false) return repository.hash.hexLength;
    let length = abbrev?.length ?? configuredAbbreviationLength(repository);
    for (const { commit } of abbrev?.length ? [] : blamed.map(({ origin }) => origin)) {
      if (commit) length = repository.objects.abbreviate(commit, length).length;
    }
    return Math.min(length + 1, repository.hash.hexLength);
  }

  private idColumn({ origin, doubt }: Entry, width: number): string {
    const isBoundary = this.isBoundary(origin);
    const isBlank = isBoundary && (this.values.blankBoundary ?? this.setting('blankBoundary'));
    const caret = isBoundary && !isBlank && !this.values.annotate ? '^' : '';
    const id = isBlank ? ' '.repeat(width) : this.idOf(origin);
    return (caret + this.markOf(doubt) + id).slice(0, width);
  }

  private dateColumn(): (person: Person) => ByteString {
    if (this.values.rawTime) return ({ time, zone }) => `${time ?? 0} ${zone}`;
    const { config, env } = this.context.repository;
    const style = this.values.date ?? config.get('blame.date') ?? 'iso';
    const format = dateFormatter(style, clockOf(env));
    const width = dateWidths[style.replace(/-local$/, '')] ?? 0;
    return (person) => format(person).padEnd(width);
  }

  private markOf(doubt: Stretch['doubt']): string {
    if (doubt === 'guessed' && this.setting('markIgnoredLines')) return '?';
    return doubt === 'unmatched' && this.setting('markUnblamableLines') ? '*' : '';
  }

  private isBoundary({ stop }: Origin): boolean {
    return stop === 'limit' || (stop === 'root' && !(this.values.root ?? this.setting('showRoot')));
  }

  private setting(name: string): boolean {
    return this.context.repository.config.getBoolean(`blame.${name}`) ?? false;
  }

  private idOf({ commit }: Origin): ObjectId {
    return commit ?? this.context.repository.hash.nullId;
  }

  /** A commit's details, the first time that it is named. */
  private introduce(origin: Origin): ByteString {
    if (this.introduced.has(origin.commit)) return '';
    this.introduced.add(origin.commit);
    return this.detailsOf(origin);
  }

  private detailsOf(origin: Origin): ByteString {
    const { author, committer, summary } = this.describe(origin);
    const person = (role: string, { name, email, time, zone }: Person) =>
      `${role} ${name}\n${role}-mail <${email}>\n${role}-time ${time ?? 0}\n${role}-tz ${zone}\n`;
    const boundary = this.isBoundary(origin) ? 'boundary\n' : '';
    return `${person('author', author)}${person('committer', committer)}summary ${summary}\n${boundary}`;
  }

  private fileLines({ path, previous }: Origin): ByteString {
    const before = previous ? `previous ${previous.commit} ${this.quote(previous.path)}\n` : '';
    return `${before}filename ${this.quote(path)}\n`;
  }

  private describe({ commit }: Origin): Described {
    let described = this.described.get(commit);
    if (!described) {
      described = commit ? this.describeCommit(commit) : this.describeUncommitted();
      this.described.set(commit, described);
    }
    return described;
  }

  private describeCommit(id: ObjectId): Described {
    const { author, committer, message } = readRecodedCommit(this.context.repository.objects, id);
    return {
      author: this.mailmap.resolve(author),
      committer: this.mailmap.resolve(committer),
      summary: message.split('\n').find((line) => trimBytes(line) !== '') ?? `(${id})`,
    };
  }

  private describeUncommitted(): Described {
    const clock = clockOf(this.context.env);
    const { contents } = this.values;
    const [name, email] =
      contents === undefined
        ? ['Not Committed Yet', 'not.committed.yet']
        : ['External file (--contents)', 'external.file'];
    const nobody = { name, email, time: clock.now, zone: formatZone(clock.offsetAt(clock.now)) };
    const source = contents === '-' ? 'standard input' : (contents ?? this.path);
    return { author: nobody, committer: nobody, summary: `Version of ${this.path} from ${source}` };
  }
}

/** With neighbours that continue each other made one. */
function inFileOrder(blamed: BlamedLines[]): Entry[] {
  const all = blamed.flatMap(({ origin, stretches }) => stretches.map((it) => ({ ...it, origin })));
  const entries: Entry[] = [];
  for (const entry of all.sort((a, b) => a.line - b.line)) {
    const last = entries.at(-1);
    const continues =
      last?.origin.commit === entry.origin.commit &&
      last.origin.path === entry.origin.path &&
      last.doubt === entry.doubt &&
      last.line + last.count === entry.line &&
      last.source + last.count === entry.source;
    if (continues) last.count += entry.count;
    else entries.push(entry);
  }
  return entries;
}

function textOf(lines: Lines, line: number): ByteString {
  const text = lines.text(line);
  return text.endsWith('\n') ? text : `${text}\n`;
}
