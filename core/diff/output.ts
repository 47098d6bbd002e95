import { Mode } from '../format/tree';
import type { FileChange } from './change';
import type { CombinedChanges } from './combined';
import type { FileDiffer, FileDiffOptions } from './file-diff';
import { fileStatOf, isVisible } from './file-stats';
import { writeCombinedListed, writeCombinedPatch } from './output/combined';
import { formatSummary, writeListed } from './output/listing';
import type { OutputOptions, Write } from './output/options';
import { writePatch } from './output/patch';
import { Printer } from './output/printer';
import { formatTotals, writeNumstat, writeStat } from './output/stat';

export type { OutputOptions, StatOptions } from './output/options';

/** Prints changes in each of the formats asked for, byte for byte as Git does. */
export function writeChanges(
  differ: FileDiffer,
  changes: FileChange[],
  options: OutputOptions,
  write: Write,
): void {
  if (changes.length === 0) return;
  const printer = new Printer(differ, options, write);
  const listed = changes.filter(({ status, remarks }) => status !== 'U' || !remarks);
  if (options.list) {
    for (const change of visibleChanges(differ, listed, options)) writeListed(printer, change);
  }
  const hasOverview = writeOverview(printer, listed);
  if (!options.patch) return;
  if (hasOverview || options.list) write(printer.terminator);
  for (const change of changes) {
    options.throwIfCancelled?.();
    writePatch(printer, change);
  }
}

/** The same for a merge: `-c`, or `--cc` when `dense`. */
export function writeCombinedChanges(
  differ: FileDiffer,
  { changes, fromFirstParent }: CombinedChanges,
  options: OutputOptions & { dense?: boolean },
  write: Write,
): void {
  const printer = new Printer(differ, options, write);
  writeOverview(printer, fromFirstParent);
  if (changes.length === 0) return;
  if (options.list) for (const change of changes) writeCombinedListed(printer, change);
  if (!options.patch) return;
  if (options.list || wantsCounts(options) || options.summary) write(printer.terminator);
  for (const change of changes) {
    options.throwIfCancelled?.();
    writeCombinedPatch(printer, change, options.dense ?? false);
  }
}

/** Without the edits that the whitespace options hide. What is left decides `--exit-code`. */
export function visibleChanges(
  differ: FileDiffer,
  changes: FileChange[],
  options: FileDiffOptions,
): FileChange[] {
  if (!options.ignoreWhitespace && !options.ignoreBlankLines) return changes;
  return changes.filter((it) => it.status !== 'M' || isVisible(fileStatOf(differ, it, options)));
}

function wantsCounts({ numstat, stat, shortstat }: OutputOptions): boolean {
  return Boolean(numstat || stat || shortstat);
}

/** The statistics and the summary. True if a patch must be set apart from them. */
function writeOverview(printer: Printer, changes: FileChange[]): boolean {
  const { options } = printer;
  if (wantsCounts(options)) writeCounts(printer, changes);
  const summary = options.summary ? changes.map((it) => formatSummary(printer, it)).join('') : '';
  printer.write(summary);
  return wantsCounts(options) || summary !== '';
}

function writeCounts(printer: Printer, changes: FileChange[]): void {
  const { differ, options } = printer;
  const stats = changes
    .filter(({ before, after }) => before.mode !== Mode.tree && after.mode !== Mode.tree)
    .map((change) => fileStatOf(differ, change, { ...options, text: false }))
    .filter(isVisible);
  if (stats.length === 0) return;
  if (options.numstat) for (const stat of stats) writeNumstat(printer, stat);
  if (options.stat) writeStat(printer, stats, options.stat);
  if (options.shortstat) printer.write(formatTotals(stats));
}
