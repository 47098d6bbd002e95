import type { ByteString } from '../../format/bytes';
import { formatMode, isMove, type FileChange, type FileVersion } from '../change';
import type { Printer } from './printer';

/** A record of `--raw`, `--name-status` or `--name-only`, for one parent or several. */
export function writeRecord(
  printer: Printer,
  versions: FileVersion[],
  status: string,
  paths: ByteString[],
): void {
  const { list } = printer.options;
  const fields = paths.map((path) => printer.field(path));
  if (list === 'raw') {
    const modes = versions.map(({ mode }) => formatMode(mode));
    const ids = versions.map((file) => printer.rawId(file));
    fields.unshift(':'.repeat(versions.length - 1) + [...modes, ...ids, status].join(' '));
  } else if (list === 'name-status') {
    fields.unshift(status);
  }
  printer.write(fields.join(printer.separator) + printer.terminator);
}

export function writeListed(printer: Printer, change: FileChange): void {
  const { status, before, after, similarity } = change;
  const score = similarity === undefined ? '' : String(similarity).padStart(3, '0');
  const namesBoth = isMove(change) && printer.options.list !== 'name-only';
  const paths = namesBoth ? [before.path, after.path] : [after.path];
  writeRecord(printer, [before, after], status + score, paths);
}

/** The lines of `--summary`; none for a plain edit. */
export function formatSummary(printer: Printer, change: FileChange): ByteString {
  const { status, before, after, similarity } = change;
  const name = nameOfChange(printer, change);
  if (status === 'A') return ` create mode ${formatMode(after.mode)} ${name}\n`;
  if (status === 'D') return ` delete mode ${formatMode(before.mode)} ${name}\n`;
  const hasNewMode = before.mode !== after.mode && status !== 'U';
  const modes = ` mode change ${formatMode(before.mode)} => ${formatMode(after.mode)}`;
  if (!isMove(change)) return hasNewMode ? `${modes} ${name}\n` : '';
  const move = ` ${status === 'R' ? 'rename' : 'copy'} ${name} (${similarity}%)\n`;
  return hasNewMode ? `${move}${modes}\n` : move;
}

/** A path, or both paths of a move with their common folders said once: `a/{b => c}/d`. */
export function nameOfChange(printer: Printer, change: FileChange): ByteString {
  const from = printer.quote(change.before.path);
  const to = printer.quote(change.after.path);
  if (!isMove(change)) return to;
  if (from !== change.before.path || to !== change.after.path) return `${from} => ${to}`;

  const shorter = Math.min(from.length, to.length);
  let head = 0;
  for (let at = 0; at < shorter && from[at] === to[at]; at++) if (from[at] === '/') head = at + 1;
  // The slash that ends the head may also start the tail.
  const room = shorter - Math.max(head - 1, 0);
  let tail = 0;
  for (let back = 1; back <= room && from.at(-back) === to.at(-back); back++) {
    if (from.at(-back) === '/') tail = back;
  }
  const middle = `${from.slice(head, from.length - tail)} => ${to.slice(head, to.length - tail)}`;
  if (head + tail === 0) return middle;
  return `${from.slice(0, head)}{${middle}}${from.slice(from.length - tail)}`;
}
