import type { ByteString } from '../../format/bytes';
import { markOf } from '../../history/pretty/lookups';
import { TextGraph } from '../../history/pretty/text-graph';
import type { WalkedCommit } from '../../history/walking/walk';
import type { Output } from '../io';
import type { LogWriter } from './log-writer';

interface GraphOptions {
  /** Lanes run on below the last commit shown, so the list itself must not be cut short. */
  maxCount?: number;
  firstParent?: boolean;
  leftRight?: boolean;
}

/** `--graph`: draws the lanes beside what the writer prints for each commit. */
export function writeGraph(
  stdout: Output,
  writer: LogWriter,
  commits: Iterable<WalkedCommit>,
  { maxCount = Infinity, firstParent, leftRight }: GraphOptions,
): void {
  const { always, printer } = writer.settings;
  const { isTerminated, template } = printer.format;
  /** Null for a commit that is left out. */
  const textOf = (commit: WalkedCommit): ByteString | null => {
    // The graph has the commit's mark, in place of its star.
    const listed = template === undefined ? { id: commit.id, parents: commit.parents } : commit;
    let isShown = false;
    writer.hasWritten = false;
    const text = stdout.capture(() => (isShown = writer.write(listed)));
    return isShown ? text : null;
  };

  // Where its diff decides whether a commit is shown, that must be known before its children are drawn.
  const entries: { commit: WalkedCommit; text?: ByteString }[] = [];
  for (const commit of commits) {
    const text = always || entries.length >= maxCount ? undefined : textOf(commit);
    if (text !== null) entries.push({ commit, text });
  }
  const drawn = new Set(entries.map(({ commit }) => commit.id));
  const graph = new TextGraph();
  let isLineOpen = false;
  for (const [nth, { commit, text }] of entries.slice(0, maxCount).entries()) {
    const parents = new Set(commit.parents.slice(0, firstParent ? 1 : undefined));
    const mark = commit.boundary ? 'o' : markOf(commit, leftRight).replace('+', '') || '*';
    const piece = graph.add(
      commit.id,
      [...parents].filter((parent) => drawn.has(parent)),
      mark,
    );
    if (nth > 0 && !isTerminated) stdout.line(isLineOpen ? '' : piece.above);
    const whole = text ?? textOf(commit) ?? '';
    isLineOpen = !whole.endsWith('\n') && !isTerminated;
    const lines = whole.replace(/\n$/, '').split('\n');
    while (lines.length < piece.rows.length) lines.push('');
    const drawing = lines.map((line, at) => (piece.rows[at] ?? piece.below) + line).join('\n');
    stdout.write(isLineOpen ? drawing : `${drawing}\n`);
  }
}
