import type { ByteString } from '../../format/bytes';
import { displayWidth, glyphsOf } from '../../format/text/display-width';
import { counted } from '../../format/text/plural';
import { Mode } from '../../format/tree';
import { isMove, type FileChange } from '../change';
import type { FileStat } from '../file-stats';
import { nameOfChange } from './listing';
import type { StatOptions } from './options';
import type { Printer } from './printer';

const defaultWidth = 80;
/** The spaces and the bar between the columns, and one left free at the edge. */
const spacing = 6;
const narrowestName = 10;
const narrowestGraph = 6;

export function writeNumstat(printer: Printer, { change, added, removed, bytes }: FileStat): void {
  const counts = bytes ? '-\t-' : `${added}\t${removed}`;
  const from = isMove(change) ? `\0${change.before.path}\0` : '';
  const name = printer.options.nulTerminated
    ? from + change.after.path
    : nameOfChange(printer, change);
  printer.write(`${counts}\t${name}${printer.terminator}`);
}

/** The line of `--shortstat`, which also ends `--stat`. */
export function formatTotals(stats: FileStat[]): ByteString {
  const files = stats.filter(({ change }) => change.status !== 'U').length;
  if (files === 0) return ' 0 files changed\n';
  const added = stats.reduce((sum, stat) => sum + stat.added, 0);
  const removed = stats.reduce((sum, stat) => sum + stat.removed, 0);
  const parts = [`${counted(files, 'file')} changed`];
  if (added > 0 || removed === 0) parts.push(`${counted(added, 'insertion')}(+)`);
  if (removed > 0 || added === 0) parts.push(`${counted(removed, 'deletion')}(-)`);
  return ` ${parts.join(', ')}\n`;
}

export function writeStat(printer: Printer, stats: FileStat[], options: StatOptions): void {
  const shown = stats.slice(0, options.count || undefined);
  const names = shown.map(({ change }) => {
    const note = options.compactSummary ? noteOn(change) : '';
    return nameOfChange(printer, change) + (note && ` (${note})`);
  });
  const columns = fitColumns(shown, names, options);
  shown.forEach((stat, index) => {
    printer.write(` ${fitName(names[index], columns.name)} | ${formatAmount(stat, columns)}\n`);
  });
  if (shown.length < stats.length) printer.write(' ...\n');
  printer.write(formatTotals(stats));
}

function noteOn({ status, before, after }: FileChange): string {
  if (status === 'D') return 'gone';
  const isLink = after.mode === Mode.symlink;
  if (status === 'A') return isLink ? 'new +l' : after.mode === Mode.executable ? 'new +x' : 'new';
  if (isLink !== (before.mode === Mode.symlink)) return isLink ? 'mode +l' : 'mode -l';
  if (before.mode === Mode.file && after.mode === Mode.executable) return 'mode +x';
  return before.mode === Mode.executable && after.mode === Mode.file ? 'mode -x' : '';
}

interface Columns {
  name: number;
  number: number;
  graph: number;
  /** The most lines changed in one file, which fill the graph. */
  mostLines: number;
}

function fitColumns(stats: FileStat[], names: ByteString[], options: StatOptions): Columns {
  const greatest = (measure: (stat: FileStat, index: number) => number) =>
    stats.reduce((most, stat, index) => Math.max(most, measure(stat, index)), 0);
  const mostLines = greatest(({ added, removed }) => added + removed);
  const number = greatest(({ bytes }) => Math.max(String(mostLines).length, bytes ? 3 : 0));
  const graphLimit = options.graphWidth || Infinity;
  let graph = Math.min(Math.max(mostLines, greatest(widthOfWords)), graphLimit);
  let name = greatest((_, index) => displayWidth(names[index]));
  name = Math.min(name, options.nameWidth || Infinity);

  const fixed = number + spacing;
  const width = Math.max(options.width || defaultWidth, fixed + narrowestName + narrowestGraph);
  const room = width - fixed;
  if (name + graph > room) {
    // The graph is sure of three eighths of the line, and has what the names leave.
    const share = Math.floor((width * 3) / 8) - fixed;
    if (graph > share) graph = Math.min(Math.max(share, narrowestGraph), graphLimit);
    name = Math.min(name, room - graph);
    graph = room - name;
  }
  return { name, number, graph, mostLines };
}

/** The room needed by what stands in place of a graph. */
function widthOfWords({ change, bytes }: FileStat): number {
  if (!bytes) return change.status === 'U' ? 'Unmerged'.length - 'Bin '.length : 0;
  return formatSizes(change.before.id === change.after.id ? { before: 0, after: 0 } : bytes).length;
}

function formatSizes({ before, after }: { before: number; after: number }): string {
  return `${before} -> ${after} bytes`;
}

/** Pads a name, or drops its start, up to a folder where there is one. */
function fitName(name: ByteString, width: number): ByteString {
  let excess = displayWidth(name) - width;
  if (excess > 0) {
    const glyphs = glyphsOf(name) ?? [...name].map((bytes) => ({ bytes, width: 1 }));
    excess += '...'.length;
    while (excess > 0 && glyphs.length > 0) excess -= glyphs.shift()!.width;
    const rest = glyphs.map(({ bytes }) => bytes).join('');
    name = `...${rest.slice(Math.max(rest.indexOf('/'), 0))}`;
  }
  return name + ' '.repeat(Math.max(width - displayWidth(name), 0));
}

function formatAmount(stat: FileStat, columns: Columns): ByteString {
  const { change, added, removed, bytes } = stat;
  if (change.status === 'U') return 'Unmerged'.padStart(columns.number);
  if (bytes) {
    const sizes = change.before.id === change.after.id ? '' : ` ${formatSizes(bytes)}`;
    return 'Bin'.padStart(columns.number) + sizes;
  }
  const total = String(added + removed).padStart(columns.number);
  return added + removed === 0 ? total : `${total} ${formatGraph(added, removed, columns)}`;
}

/** When scaled down, any change at all still gets one sign. */
function formatGraph(added: number, removed: number, { graph, mostLines }: Columns): string {
  if (graph > mostLines) return '+'.repeat(added) + '-'.repeat(removed);
  const scale = (lines: number) => lines && 1 + Math.floor((lines * (graph - 1)) / mostLines);
  const length = Math.max(scale(added + removed), added > 0 && removed > 0 ? 2 : 1);
  const pluses = added < removed ? scale(added) : length - scale(removed);
  return '+'.repeat(pluses) + '-'.repeat(length - pluses);
}
