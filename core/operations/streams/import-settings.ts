import { join, resolve } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfigInteger } from '../../format/config/config-value';
import { clockOf, formatZone } from '../../format/dates/clock';
import { parseExactDate } from '../../format/dates/date-parse';
import { badStream } from '../../format/import-stream';
import type { Repository } from '../../store/repository';
import type { ImportLimits } from './imported-objects';

const dateFormats = ['raw', 'raw-permissive', 'rfc2822', 'now'];
const abilities = ['get-mark', 'cat-blob', 'ls', 'notes', 'alias'];
const features =
  /^(date-format|(ex|im)port-marks|import-marks-if-exists|(no-)?relative-marks|force|done)$/;
const tunings =
  /^(quiet|stats|active-branches|big-file-threshold|depth|max-pack-size|export-pack-edges)$/;
/** These name files, which a stream from elsewhere must not choose. */
const unsafe = /^((ex|im)port-marks|export-pack-edges)/;

export type Setting = [name: string, value?: ByteString];

/** What the command line and the stream's `feature` and `option` commands come to. */
export class ImportSettings implements ImportLimits {
  dateFormat = 'raw';
  isForced = false;
  needsDone = false;
  showsStats = true;
  activeBranches = 5;
  depth?: number;
  largestDelta?: number;
  maxPackSize?: number;
  marksOut?: string;
  edgesOut?: string;
  marksIn: { file: string; mayBeAbsent: boolean }[] = [];
  readonly submoduleMarks = new Map<ByteString, { from?: string; to?: string }>();
  private areMarksRelative = false;

  /** `own` are the user's, in order. They outrank the stream's. */
  constructor(
    private readonly repository: Repository,
    private readonly own: readonly Setting[],
  ) {}

  takeFromStream(command: 'feature' | 'option', text: ByteString): void {
    const [, name, value] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
    if (command === 'feature' && abilities.includes(text)) return;
    if (!(command === 'feature' ? features : tunings).test(name)) {
      throw badStream(`The ${command} '${name}' is not supported.`);
    }
    if (unsafe.test(name) && !this.own.some(([it]) => it === 'allow-unsafe-features')) {
      throw badStream(
        `The stream names a file with '${name}', which needs plait-git fast-import --allow-unsafe-features.`,
      );
    }
    if (name.startsWith('import-marks') && this.marksIn.length > 0) {
      throw badStream('A stream may import marks only once.');
    }
    this.apply([name, value]);
  }

  /** Call it once, when the stream has had its say. */
  settle(): void {
    if (this.own.some(([name]) => name.startsWith('import-marks'))) this.marksIn = [];
    for (const setting of this.own) this.apply(setting);
  }

  /** An `author`, `committer` or `tagger` command as a header's value. */
  person(text: ByteString): ByteString {
    const match = /^((?:[^<>\0]* )?)(<[^<>\0]*>) (.*)$/s.exec(text);
    if (!match) throw badStream(`Expected 'Name <address> date', but found '${text}'.`);
    return `${match[1] || ' '}${match[2]} ${this.date(match[3])}`;
  }

  private date(text: ByteString): string {
    const { dateFormat, repository } = this;
    if (dateFormat === 'rfc2822') {
      const { time, zone } = parseExactDate(text, clockOf(repository.env));
      return `${time} ${zone}`;
    }
    if (dateFormat === 'now' && text === 'now') {
      const clock = clockOf(repository.env);
      return `${clock.now} ${formatZone(clock.offsetAt(clock.now))}`;
    }
    const zone = Number(/^\d+ [-+](\d+)$/.exec(text)?.[1]);
    if (dateFormat !== 'now' && zone <= (dateFormat === 'raw' ? 1400 : Infinity)) return text;
    throw badStream(`'${text}' is not a date in the format ${dateFormat}.`);
  }

  private apply([name, value = '']: Setting): void {
    const { cwd, commonDir } = this.repository;
    const file = (path = value, isRelative = this.areMarksRelative) =>
      resolve(isRelative ? join(commonDir, 'info', 'fast-import') : cwd, toDisplayText(path));
    const number = () => {
      const parsed = parseConfigInteger(value);
      if (typeof parsed !== 'number' || parsed < 0)
        throw badStream(`${name} takes a number, not '${value}'.`);
      return parsed;
    };
    if (name === 'date-format') {
      if (!dateFormats.includes(value))
        throw badStream(`The date formats are ${dateFormats.join(', ')}.`);
      this.dateFormat = value;
    } else if (name === 'force') this.isForced = true;
    else if (name === 'done') this.needsDone = true;
    else if (name === 'quiet' || name === 'stats') this.showsStats = name === 'stats';
    else if (name === 'active-branches') this.activeBranches = number();
    else if (name === 'depth') this.depth = Math.min(number(), 4095);
    else if (name === 'big-file-threshold') this.largestDelta = number();
    else if (name === 'max-pack-size') this.maxPackSize = number() && Math.max(number(), 1 << 20);
    else if (name === 'export-pack-edges') this.edgesOut = file(value, false);
    else if (name === 'export-marks') this.marksOut = file();
    else if (name.endsWith('relative-marks')) this.areMarksRelative = name === 'relative-marks';
    else if (name.startsWith('import-marks'))
      this.marksIn.push({ file: file(), mayBeAbsent: name !== 'import-marks' });
    else if (name.startsWith('rewrite-submodules-')) {
      const [, submodule, path] = /^([^:]*):(.+)$/s.exec(value) ?? [];
      if (!path) throw badStream(`--${name} takes <name>:<file>.`);
      const side = name.endsWith('from') ? 'from' : 'to';
      this.submoduleMarks.set(submodule, {
        ...this.submoduleMarks.get(submodule),
        [side]: file(path, false),
      });
    }
  }
}
