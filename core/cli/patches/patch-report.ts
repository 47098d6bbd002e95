import { formatMode, type FileChange } from '../../diff/change';
import type { FileStat } from '../../diff/file-stats';
import { formatTotals } from '../../diff/output/stat';
import type { ByteString } from '../../format/bytes';
import { countMarked, pathOfPatch, type FilePatch } from '../../format/patch/file-patch';
import { quotePath } from '../../format/quote';

const widestName = 50;
const chartWidth = 70;

export function formatNumstat(patch: FilePatch, nulTerminated = false): ByteString {
  const counts = patch.binary ? '-\t-' : `${countMarked(patch, '+')}\t${countMarked(patch, '-')}`;
  const path = pathOfPatch(patch);
  return nulTerminated ? `${counts}\t${path}\0` : `${counts}\t${quotePath(path)}\n`;
}

/** `git apply` draws a chart of its own, unlike that of `git diff`. */
export function formatChart(patches: readonly FilePatch[]): ByteString {
  const stats = patches.map((patch): FileStat & { name: ByteString; isBinary: boolean } => {
    const file = { path: pathOfPatch(patch), mode: 0, id: '' };
    const change: FileChange = { status: 'M', before: file, after: file };
    const [added, removed] = [countMarked(patch, '+'), countMarked(patch, '-')];
    return { change, added, removed, name: quotePath(file.path), isBinary: !!patch.binary };
  });
  const sides = patches.flatMap(({ before, after }) => [before, after]);
  const longest = sides.reduce(
    (most, side) => Math.max(most, quotePath(side?.path ?? '').length),
    0,
  );
  const width = Math.min(longest, widestName);
  const most = stats.reduce((sum, { added, removed }) => Math.max(sum, added + removed), 1);
  const scaled = (count: number) => Math.round((count * Math.min(most, chartWidth - width)) / most);
  const lines = stats.map(({ name, added, removed, isBinary }) => {
    const tail = name.slice(3 - width);
    const shown = name.length > width ? `...${tail.slice(Math.max(tail.indexOf('/'), 0))}` : name;
    const bars = '+'.repeat(scaled(added)).padEnd(scaled(added + removed), '-');
    const amount = isBinary ? '  Bin' : `${String(added + removed).padStart(5)} ${bars}`;
    return ` ${shown.padEnd(width)} |${amount}\n`;
  });
  return lines.join('') + formatTotals(stats);
}

export function formatSummary({ before, after, move, score }: FilePatch): ByteString {
  const modeOf = (mode?: number) => (mode ? `mode ${formatMode(mode)} ` : '');
  if (!before) return ` create ${modeOf(after?.mode)}${after?.path}\n`;
  if (!after) return ` delete ${modeOf(before.mode)}${before.path}\n`;
  const modes =
    before.mode && after.mode && before.mode !== after.mode
      ? ` mode change ${formatMode(before.mode)} => ${formatMode(after.mode)}`
      : '';
  if (!move && !score) return modes && `${modes} ${after.path}\n`;
  let shared = '';
  for (const folder of before.path.match(/[^/]*\//g) ?? []) {
    if (!after.path.startsWith(shared + folder)) break;
    shared += folder;
  }
  const pair = `${before.path.slice(shared.length)} => ${after.path.slice(shared.length)}`;
  const what = move ? `${move} ${shared ? `${shared}{${pair}}` : pair}` : `rewrite ${after.path}`;
  return ` ${what} (${score ?? 0}%)\n${modes && `${modes}\n`}`;
}
