import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { GraphBuilder } from '../../core/history/graph/builder';
import { sliceGraph } from '../../core/history/graph/geometry';
import { parseRevisionArguments } from '../../core/history/revisions/revision-arguments';
import { openRepository } from '../../core/store/repository';
import { TestRepository } from '../support/git';
import { randomGraph } from '../support/random-graph';

function graphOf(repo, ...args: string[]) {
  const repository = openRepository(repo.path, { env: repo.env });
  const { tips, options } = parseRevisionArguments(repository, args);
  const builder = new GraphBuilder(repository, tips, options, repository.refs.head().id);
  builder.advance(Infinity);
  const { rows, lanes, traversal, headRow } = builder.complete!;
  const ids = [...rows.commits].map((commit) => traversal.table.idOf(commit));
  return {
    rows,
    lanes,
    headRow,
    ids,
    table: traversal.table,
    ...sliceGraph(rows, lanes, 0, rows.count),
  };
}

describe.each([0, 1, 2])('graph %i', (seed) => {
  test.each(['--topo-order', '--date-order'])(
    '%s draws every edge, and no line misleads',
    (order) => {
      const repo = randomGraph(seed, { size: 400, skew: true });
      const { rows, lanes, ids, lines, arrows, widths, headRow } = graphOf(repo, order, '--all');
      const drawn = ids.map((id, row) =>
        [id, ...rows.parentsOf(row).map((parent) => ids[parent])].join(' '),
      );
      expect(drawn.join('\n')).toBe(repo.git('rev-list', order, '--all', '--parents'));

      const spine = ids.filter((_, row) => lanes.nodeLane[row] === 0);
      expect(spine.join('\n')).toBe(repo.git('rev-list', '--first-parent', 'HEAD'));
      expect(ids[headRow]).toBe(spine[0]);

      const sideLines = lines.filter(({ lane }) => lane > 0);
      const downArrows = arrows.filter(({ direction }) => direction === 'down');
      expect(sideLines.length + downArrows.length + spine.length - 1).toBe(
        rows.firstEdge[rows.count],
      );
      for (const { targetRow } of downArrows) {
        expect(arrows.some(({ row, direction }) => row === targetRow && direction === 'up')).toBe(
          true,
        );
      }

      // Whatever shares a lane on a row must be heading for the same commit.
      const heading = new Map(
        ids.map((_, row) => [`${row} ${lanes.nodeLane[row]}`, `node ${row}`]),
      );
      const claim = (row, lane, purpose) => {
        expect(heading.get(`${row} ${lane}`) ?? purpose).toBe(purpose);
        if (row >= 0 && row < rows.count) expect(widths[row]).toBeGreaterThan(lane);
        heading.set(`${row} ${lane}`, purpose);
      };
      for (const { fromRow, toRow, lane } of sideLines) {
        for (let row = fromRow + 1; row < toRow; row++) claim(row, lane, `to ${toRow}`);
      }
      for (const { row, lane, direction } of arrows)
        claim(row + (direction === 'up' ? -1 : 1), lane, `arrow ${row}`);
      expect(Math.max(...widths)).toBeLessThan(24);
    },
  );

  test('any range of rows draws as it does in the whole', () => {
    const whole = graphOf(randomGraph(seed, { size: 400 }), '--all');
    for (const start of [0, 97, 390]) {
      const slice = sliceGraph(whole.rows, whole.lanes, start, start + 10);
      expect(slice.widths).toEqual(whole.widths.slice(start, start + 10));
      expect(slice.lines).toEqual(
        whole.lines.filter(({ fromRow, toRow }) => toRow >= start && fromRow <= start + 10),
      );
    }
  });

  test('a view limited to a path has the commits and parents of Git', () => {
    const repo = randomGraph(seed, { size: 200 });
    const { rows, ids } = graphOf(repo, 'main', '--', 'dir');
    const drawn = ids.map((id, row) =>
      [id, ...rows.parentsOf(row).map((parent) => ids[parent])].join(' '),
    );
    expect(drawn.join('\n')).toBe(
      repo.git('rev-list', '--topo-order', '--parents', 'main', '--', 'dir'),
    );
  });
});

test('lines run on through hidden merges', () => {
  const repo = TestRepository.init();
  repo.commit('Root');
  repo.git('branch', 'topic');
  const before = repo.commit('Before');
  repo.git('switch', '-q', 'topic');
  repo.commit('Topic');
  repo.git('switch', '-q', 'main');
  repo.git('merge', '-q', 'topic');
  repo.commit('After');
  const { rows, ids } = graphOf(repo, '--no-merges', 'main');
  expect(rows.parentsOf(0).map((row) => ids[row])).toEqual([before]);
});

test('a missing commit ends its line, and the rest is shown', () => {
  const repo = TestRepository.init();
  const [root, lost, tip] = ['Root', 'Lost', 'Tip'].map((message) => repo.commit(message));
  repo.git('branch', 'old', root);
  rmSync(join(repo.path, '.git/objects', lost.slice(0, 2), lost.slice(2)));
  const { ids, table } = graphOf(repo, '--all');
  expect(ids).toEqual([tip, lost, root]);
  expect([...table.unreadable.values()]).toMatchObject([
    { code: 'missing-object', data: { id: lost } },
  ]);
});
