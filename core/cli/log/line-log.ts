import { Drivers } from '../../diff/drivers';
import type { Lines } from '../../diff/line-table';
import type { Edit } from '../../diff/sequences';
import { compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { list, UsageError } from '../../format/options';
import { FileAncestry, type LineRange } from '../../history/lines/file-ancestry';
import { lineHistory, type FollowedLines, type LineChange } from '../../history/lines/line-history';
import { resolveRanges, splitRangeAndPath } from '../../history/lines/range-syntax';
import { tipsOf } from '../../history/revisions/revision-arguments';
import type { Context } from '../context';
import { typedPath } from '../working-tree';
import type { LogSession } from './log-session';

export const lineLogOptions = {
  lineRanges: list('-L <range>:<file>', 'the history of some lines'),
};

/** `log -L`: the commits that changed some lines, each with its patch of just those. */
export function writeLineLog(
  context: Context,
  { revisions, walk, writer }: LogSession,
  ranges: ByteString[],
  showsPatches: boolean,
): void {
  const { repository, stdout } = context;
  const { output } = writer.settings.diffs;
  if (walk.pathspec) throw new UsageError('-L names its own file, and takes no other paths.');
  if ([output.list, output.stat, output.numstat, output.shortstat, output.summary].some(Boolean))
    throw new UsageError('-L shows patches, or with -s nothing; it has no other diff format.');
  const tips = tipsOf(repository, revisions);
  const starts = new Set(tips.filter(({ exclude }) => !exclude).map(({ id }) => id));
  if (starts.size !== 1) throw new UsageError('-L starts from one commit. Name exactly one.');

  const ancestry = new FileAncestry(repository, {
    firstParent: walk.firstParent,
    indentHeuristic: false,
  });
  const history = lineHistory(ancestry, [linesNamed(context, ancestry, [...starts][0], ranges)], {
    exclude: tips.filter(({ exclude }) => exclude).map(({ id }) => id),
    order: walk.order === undefined || walk.order === 'default' ? 'topo' : walk.order,
  });
  function* shown() {
    const { since = -Infinity, until = Infinity, minParents = 0, maxParents = Infinity } = walk;
    let { skip = 0, maxCount = Infinity } = walk;
    for (const { commit, changes } of maxCount === 0 ? [] : history) {
      const { id, parents } = commit!;
      const date = ancestry.table.columns.dates[ancestry.table.find(id)];
      if (date < since || date > until || walk.filter?.(id) === false) continue;
      if (parents.length < minParents || parents.length > maxParents || skip-- > 0) continue;
      yield { commit: commit!, changes: parents.length > 1 && !walk.firstParent ? [] : changes };
      if (--maxCount === 0) return;
    }
  }
  for (const { commit, changes } of walk.reverse ? [...shown()].reverse() : shown()) {
    writer.writeHeader(commit);
    if (!showsPatches) continue;
    stdout.line();
    for (const change of changes) stdout.write(patchOf(ancestry, change));
  }
}

function linesNamed(context: Context, ancestry: FileAncestry, tip: ObjectId, args: ByteString[]) {
  const byPath = new Map<ByteString, ByteString[]>();
  for (const [range, typed] of args.map(splitRangeAndPath)) {
    const path = typedPath(context, typed);
    byPath.set(path, [...(byPath.get(path) ?? []), range]);
  }
  const drivers = new Drivers(context.repository);
  return [...byPath]
    .sort(([a], [b]) => compareBytes(a, b))
    .map(([path, texts]): FollowedLines => {
      const file = ancestry.open(tip, path);
      const { headingRules } = drivers.of(file);
      return { file, ranges: resolveRanges(texts, ancestry.linesOf(file), headingRules) };
    });
}

function patchOf(ancestry: FileAncestry, { file, earlier, ranges, edits }: LineChange): ByteString {
  const after = ancestry.linesOf(file);
  const before = earlier ? ancestry.linesOf(earlier) : after;
  const oldPath = `a/${(earlier ?? file).path}`;
  const header = `diff --git ${oldPath} b/${file.path}\n--- ${earlier ? oldPath : '/dev/null'}\n+++ b/${file.path}\n`;
  const hunks = ranges.map((range) => {
    const within = edits.filter((it) => it.newStart < range.end && it.newEnd > range.start);
    return within.length > 0 ? hunkOf(before, after, range, within) : '';
  });
  return header + hunks.join('');
}

/** Every line that an edit removed is shown, but only the new lines within the range. */
function hunkOf(before: Lines, after: Lines, { start, end }: LineRange, edits: Edit[]): ByteString {
  const [first, last] = [edits[0], edits[edits.length - 1]];
  const oldStart = first.oldStart - Math.max(0, first.newStart - start);
  const oldEnd = last.oldEnd + Math.max(0, end - last.newEnd);
  let text = `@@ -${oldEnd === 0 ? 0 : oldStart + 1},${oldEnd - oldStart} +${start + 1},${end - start} @@\n`;
  let at = start;
  for (const edit of edits) {
    const added = Math.max(at, edit.newStart);
    text += marked(' ', after, at, added) + marked('-', before, edit.oldStart, edit.oldEnd);
    text += marked('+', after, added, (at = Math.min(edit.newEnd, end)));
  }
  return text + marked(' ', after, at, end);
}

function marked(mark: string, lines: Lines, start: number, end: number): ByteString {
  let text = '';
  for (let line = start; line < end; line++) text += mark + lines.text(line);
  return text === '' || text.endsWith('\n') ? text : `${text}\n\\ No newline at end of file\n`;
}
