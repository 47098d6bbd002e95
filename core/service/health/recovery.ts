import { setImmediate as letOthersIn } from 'node:timers/promises';
import { toByteString, toDisplayText } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import type { ObjectId } from '../../format/hash';
import type { ReflogEntry } from '../../format/refs/reflog';
import type { Graph } from '../../history/graph/builder';
import { narrowGraph } from '../../history/graph/narrowing';
import { unlessDamaged } from '../../history/objects/reach';
import { looksLikeStash } from '../../operations/health/lost-commits';
import { readStash, stashUpdate } from '../../operations/stash/entries';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { Landmark, recoveryCalls } from '../contract/health';
import type { Handlers } from '../handler';
import { readPage } from '../history/page';
import { Views } from '../history/views';
import { writing } from '../operations/writing';

/** Beyond this, lines are drawn straight from each landmark to where it joins the rest. */
const mostLostRows = 3000;
const sliceMilliseconds = 8;

const commitIfSound = ({ objects }: Repository, id: ObjectId) =>
  unlessDamaged(() => objects.readCommit(id));

function landmarkOf(repository: Repository, { newId: id, who, message }: ReflogEntry): Landmark {
  const [, action = '', title = ''] =
    /^(?:([^:]{1,60}): )?(.*)$/s.exec(toDisplayText(message)) ?? [];
  const isGone = !repository.objects.hasSinceRefresh(id);
  return { id, time: who.time ?? 0, title, action, isStash: false, branch: null, isGone };
}

/** By row, 1 for what the rows at `tips` lead to. Parents lie below their children. */
function heldRows({ rows }: Graph, tips: number[]): Uint8Array {
  const isHeld = new Uint8Array(rows.count);
  for (const row of tips) isHeld[row] = 1;
  for (let row = 0; row < rows.count; row++) {
    if (isHeld[row]) for (const parent of rows.parentsOf(row)) isHeld[parent] = 1;
  }
  return isHeld;
}

export const handlers: Handlers<keyof typeof recoveryCalls> = {
  'recovery.logs': (_, { repository }) =>
    repository.refs.reflogNames().filter((name) => name !== 'refs/stash'),

  'recovery.log'({ ref }, { repository }) {
    const { refs, hash } = repository;
    const entries = refs.reflog(ref).filter(({ newId }) => newId !== hash.nullId);
    return entries.reverse().map((entry) => landmarkOf(repository, entry));
  },

  'recovery.moment': ({ text }, { repository }) =>
    parseHumanDate(toByteString(text), clockOf(repository.env)).time,

  async 'recovery.graph'(input, { repository, cacheFolder, throwIfCancelled }) {
    const views = Views.of(repository, cacheFolder);
    const { table } = views;
    const marks = [...new Set(input.ids)].flatMap((id) => {
      const commit = commitIfSound(repository, id);
      return commit ? { id, commit } : [];
    });
    const { query, refTips } = views.queryAround(marks.map(({ id }) => id));
    const { builder } = query;
    for (
      builder.advance(sliceMilliseconds);
      !builder.complete;
      builder.advance(sliceMilliseconds)
    ) {
      await letOthersIn();
      throwIfCancelled();
    }
    const whole = builder.complete;
    const rowsOf = (ids: ObjectId[]) =>
      ids.map((id) => whole.rows.rowOf(table.find(id))).filter((row) => row >= 0);
    const isHeld = heldRows(whole, rowsOf(refTips));
    // The other parents of a stash hold its index and untracked files, and are no history.
    const parts = new Set(
      rowsOf(
        marks.flatMap(({ commit }) => (looksLikeStash(commit) ? commit.parents.slice(1) : [])),
      ),
    );
    const lost = [...isHeld.keys()].filter((row) => !isHeld[row] && !parts.has(row));
    const joins = lost.flatMap((row) =>
      whole.rows.parentsOf(row).filter((parent) => isHeld[parent]),
    );
    const shown = [
      ...rowsOf(marks.map(({ id }) => id)),
      ...lost.slice(0, mostLostRows),
      ...joins,
      whole.headRow,
    ];
    const graph = narrowGraph(
      whole,
      shown.filter((row) => row >= 0).map((row) => whole.rows.commits[row]),
    );
    const page = readPage(repository, { ...query, graph }, 0, graph.rows.count);
    return {
      page,
      lostIds: page.rows.map(({ id }) => id).filter((id) => !isHeld[rowsOf([id])[0]]),
    };
  },

  'recovery.restoreStash': (input, context) =>
    writing(input, context, 'Restore a dropped stash', ({ repository }) => {
      const { objects } = repository;
      readStash(objects, input.id);
      const { subject } = splitMessage(objects.readCommit(input.id).message);
      updateRef(repository, stashUpdate(input.id, subject));
    }),
};
