import { toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { parseConfigItems, type ConfigItem, type ConfigVariable } from './config';
import { canonicalConfigKey, checkConfigKey } from './config-key';

export interface ValueSelection {
  /** Which of the key's values to change; all of them by default. */
  matches?: (value: ByteString | null) => boolean;
  /** Without this, more than one match is an error. */
  all?: boolean;
}

type Splice = [start: number, end: number, replacement: ByteString];

const sectionOf = (key: ByteString) => key.slice(0, key.lastIndexOf('.'));
const canonicalSection = (section: ByteString) => sectionOf(canonicalConfigKey(`${section}.x`));

function formatHeader(section: ByteString): ByteString {
  const [, name, subsection] = /^([A-Za-z0-9-]+)(?:\.([^\n\0]*))?$/.exec(section) ?? [];
  if (name === undefined) {
    throw new PlaitError(
      'invalid-name',
      `"${toDisplayText(section)}" is not a config section. Write it as section or section.subsection.`,
    );
  }
  return subsection === undefined
    ? `[${name}]`
    : `[${name} "${subsection.replace(/["\\]/g, '\\$&')}"]`;
}

function formatVariable(key: ByteString, value: ByteString): ByteString {
  if (value.includes('\0')) {
    throw new PlaitError('bad-argument', 'A config value cannot hold a NUL character. Remove it.');
  }
  const escaped = value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\t', '\\t');
  const quoted = /^ | $|[;#\r]/.test(value) ? `"${escaped}"` : escaped;
  return `\t${key.slice(key.lastIndexOf('.') + 1)} = ${quoted}\n`;
}

/** The text of one config file. Each edit changes the lines that Git would, and no others. */
export class ConfigDocument {
  private items: ConfigItem[];

  /** `source` names the text in an error. */
  constructor(
    private content: ByteString,
    private readonly source: string,
  ) {
    this.items = parseConfigItems(content, source);
  }

  get text(): ByteString {
    return this.content;
  }

  /** Replaces the selected values with one, or adds it when there are none. */
  set(key: ByteString, value: ByteString, selection: ValueSelection = {}): void {
    const selected = this.select(key, selection);
    if (selected.length === 0) return this.add(key, value);
    const line = formatVariable(key, value);
    this.apply(
      selected.map((item) => [
        this.indentStart(item),
        item.end,
        item === selected.at(-1) ? line : '',
      ]),
    );
  }

  /** Adds a value at the end of the key's last section, whatever values it has. */
  add(key: ByteString, value: ByteString): void {
    checkConfigKey(key);
    const line = formatVariable(key, value);
    const block = this.blocksOf(sectionOf(key)).at(-1);
    const last = block?.filter(({ kind }) => kind !== 'comment').at(-1);
    const at = last ? this.lineEnd(last) : this.content.length;
    // A backslash at the very end would join the new line to the last value.
    const isContinued = at === this.content.length && /(?<!\\)(\\\\)*\\\r?\n?$/.test(this.content);
    const gap = !isContinued ? '' : this.content.endsWith('\n') ? '\n' : '\n\n';
    this.apply([[at, at, gap + (last ? line : `${formatHeader(sectionOf(key))}\n${line}`)]]);
  }

  /** Gives how many values went. A section left empty goes too, unless a comment may be about it. */
  unset(key: ByteString, selection: ValueSelection = {}): number {
    const selected = new Set<ConfigItem>(this.select(key, selection));
    this.apply(this.runsOf(sectionOf(key)).flatMap((run) => this.removals(run, selected)));
    return selected.size;
  }

  /** False when there is no such section. */
  renameSection(from: ByteString, to: ByteString): boolean {
    const header = formatHeader(to);
    const blocks = this.blocksOf(from);
    const lineOf = (item: ConfigItem): Splice => [
      this.indentStart(item),
      this.lineEnd(item),
      `${header}\n`,
    ];
    this.apply(blocks.map(([item]) => lineOf(item)));
    return blocks.length > 0;
  }

  /** False when there is no such section. */
  removeSection(section: ByteString): boolean {
    const runs = this.runsOf(section);
    const end = (run: ConfigItem[]) => this.indentStart({ start: this.nextStart(run) });
    this.apply(runs.map((run) => [this.indentStart(run[0]), end(run), '']));
    return runs.length > 0;
  }

  private select(key: ByteString, { matches, all }: ValueSelection): ConfigVariable[] {
    checkConfigKey(key);
    const wanted = canonicalConfigKey(key);
    const selected = this.items
      .filter((item) => item.kind === 'variable')
      .filter((item) => item.key === wanted && (matches?.(item.value) ?? true));
    if (all || selected.length <= 1) return selected;
    throw new PlaitError(
      'would-overwrite',
      `${toDisplayText(key)} has several values in ${this.source}. Say which to change, or change them all.`,
    );
  }

  private removals(run: ConfigItem[], selected: Set<ConfigItem>): Splice[] {
    const linesOf = (items: ConfigItem[]) =>
      items
        .filter((item) => selected.has(item))
        .map((item): Splice => [this.indentStart(item), item.end, '']);
    const lastKept = run
      .map((item) => item.kind === 'header' || selected.has(item))
      .lastIndexOf(false);
    const emptiedFrom = run.findIndex((item, at) => at > lastKept && item.kind === 'header');
    if (emptiedFrom < 0 || linesOf(run.slice(emptiedFrom)).length === 0) return linesOf(run);
    const before = this.items[this.items.indexOf(run[emptiedFrom]) - 1] as ConfigItem | undefined;
    if (before?.kind === 'comment') return linesOf(run);
    const start = before ? this.lineEnd(before) : run[0].start;
    return [...linesOf(run.slice(0, emptiedFrom)), [start, this.nextStart(run), '']];
  }

  /** Each header of a section, with the items under it. */
  private blocksOf(section: ByteString): ConfigItem[][] {
    const wanted = canonicalSection(section);
    const blocks: ConfigItem[][] = [];
    let current: ConfigItem[] | null = null;
    for (const item of this.items) {
      if (item.kind === 'header') current = item.section === wanted ? [] : null;
      if (current?.push(item) === 1) blocks.push(current);
    }
    return blocks;
  }

  /** As `blocksOf`, with blocks that follow one another joined. */
  private runsOf(section: ByteString): ConfigItem[][] {
    const runs: ConfigItem[][] = [];
    for (const block of this.blocksOf(section)) {
      const previous = runs.at(-1);
      if (previous && this.nextStart(previous) === block[0].start) previous.push(...block);
      else runs.push(block);
    }
    return runs;
  }

  private nextStart(run: ConfigItem[]): number {
    return this.items[this.items.indexOf(run[run.length - 1]) + 1]?.start ?? this.content.length;
  }

  private indentStart({ start }: { start: number }): number {
    while (start > 0 && ' \t\r'.includes(this.content[start - 1])) start--;
    return start;
  }

  /** Past a header's newline, if nothing else shares its line. */
  private lineEnd(item: ConfigItem): number {
    if (item.kind === 'variable') return item.end;
    return item.end + (/^[ \t\r]*\n/.exec(this.content.slice(item.end))?.[0].length ?? 0);
  }

  /** Splices come in order, and each starts a line. */
  private apply(splices: Splice[]): void {
    let edited = '';
    let copied = 0;
    for (const [start, end, replacement] of splices) {
      edited += this.content.slice(copied, Math.max(start, copied));
      if (!/^(\xef\xbb\xbf)?$/.test(edited) && !edited.endsWith('\n')) edited += '\n';
      edited += replacement;
      copied = end;
    }
    this.content = edited + this.content.slice(copied);
    this.items = parseConfigItems(this.content, this.source);
  }
}
