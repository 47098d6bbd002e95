import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Mailmap } from '../../format/mailmap';
import { decodeCommitText } from '../../format/text/text';
import { sliceGraph } from '../../history/graph/geometry';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import type { CommitRow, HistoryPage } from '../contract/history';
import { foldedUnder } from './folds';
import type { View } from './views';

const maxLabels = 6;
const maxTextLength = 300;
const mailmaps = new WeakMap<View, Mailmap>();

export function readPage(
  repository: Repository,
  view: View,
  start: number,
  count: number,
): HistoryPage {
  const { rows: graphRows, lanes, traversal } = view.graph;
  const { table } = traversal;
  const end = Math.min(start + count, graphRows.count);
  const { lines, arrows, widths } = sliceGraph(graphRows, lanes, start, end);
  if (!mailmaps.has(view)) mailmaps.set(view, loadMailmap(repository));
  const rows = widths.map((width, nth): CommitRow => {
    const commit = graphRows.commits[start + nth];
    const id = table.idOf(commit);
    const labels = view.labels.get(commit) ?? [];
    return {
      id,
      ...describeCommit(repository, id, mailmaps.get(view)!),
      commitTime: table.columns.dates[commit],
      side: view.hasSides ? (traversal.isLeft(commit) ? 'left' : 'right') : undefined,
      folded: foldedUnder(view.graph, start + nth),
      refs: labels.slice(0, maxLabels),
      moreRefs: Math.max(0, labels.length - maxLabels),
      lane: lanes.nodeLane[start + nth],
      colour: lanes.nodeColour[start + nth],
      width,
    };
  });
  return { rows, lines, arrows };
}

export function describeCommit(
  { objects }: Repository,
  id: ObjectId,
  mailmap: Mailmap,
): Pick<CommitRow, 'subject' | 'author' | 'authorTime' | 'shape'> {
  try {
    const commit = objects.readCommit(id);
    const { name } = mailmap.resolve(commit.author);
    return {
      subject: decodeCommitText(splitMessage(commit.message).subject, commit).slice(
        0,
        maxTextLength,
      ),
      // A name from the mailmap is not in the commit's encoding.
      author: decodeCommitText(name, name === commit.author.name ? commit : undefined).slice(
        0,
        maxTextLength,
      ),
      authorTime: commit.author.time,
      shape: commit.parents.length > 1 ? 'merge' : 'commit',
    };
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    return { subject: error.message, author: '', authorTime: null, shape: 'unreadable' };
  }
}
