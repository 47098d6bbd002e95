import { describe, expect, test } from 'vitest';
import {
  aheadBehind,
  independentCommits,
  isAncestor,
  mergeBases,
} from '../../core/history/ancestry';
import { parseRevisionArguments } from '../../core/history/revisions/revision-arguments';
import { walkCommits } from '../../core/history/walking/walk';
import { openRepository } from '../../core/store/repository';
import { seededRandom } from '../support/random';
import { randomGraph } from '../support/random-graph';
import { sweep } from '../support/thorough';

const seeds = sweep([0, 1], [0, 1, 2, 3, 4]);

function expectSameWalk(repo, repository, line: string) {
  const args = line.split(' ').filter(Boolean);
  const { tips, options } = parseRevisionArguments(repository, args);
  const walked = [...walkCommits(repository, tips, { ...options, rewriteParents: true })];
  const ours = walked.map(({ id, parents, boundary }) =>
    [(boundary ? '-' : '') + id, ...parents].join(' '),
  );
  expect(ours.join('\n'), line).toBe(repo.git('rev-list', '--parents', ...args));
}

describe.each(seeds)('graph %i', (seed) => {
  test('ranges, filters and paths give what Git gives, in each order', () => {
    const repo = randomGraph(seed);
    const repository = openRepository(repo.path, { env: repo.env });
    const walks = [
      '--all',
      'main b1',
      'c20..main',
      'b1...b2',
      'main --not c30 c35',
      '--first-parent main b2',
      '--no-merges --all',
      '--merges main',
      '--skip=3 -n 7 --reverse main',
      '--since=1600004000 --all',
      '--until=1600006000 --all',
      '--ancestry-path c15..main',
      '--boundary c30..main',
      '--boundary -n 6 main',
      'main -- a.txt',
      '--all -- dir',
      'c20..main -- dir/sub b.txt',
      '--first-parent main -- a.txt',
      '--full-history main -- dir/c.txt',
      '--full-history c25..main -- a.txt',
      '--no-merges main -- b.txt',
    ];
    for (const walk of walks) {
      for (const order of ['', '--topo-order', '--date-order', '--author-date-order']) {
        // Unsorted, Git rewrites parents as it prints, so with equal dates its answer depends on luck.
        if (order || !walk.includes('--full-history'))
          expectSameWalk(repo, repository, `${order} ${walk}`);
      }
    }
  });

  test('skewed dates change neither the order nor the ancestry', () => {
    const repo = randomGraph(seed, { skew: true });
    const repository = openRepository(repo.path, { env: repo.env });
    for (const order of ['', '--topo-order', '--date-order'])
      expectSameWalk(repo, repository, `${order} --all`);

    const random = seededRandom(seed);
    const ids = repo.git('rev-list', '--all').split('\n');
    const lines = (...args) => repo.run(args).stdout.split('\n').filter(Boolean);
    for (let round = 0; round < 12; round++) {
      const [a, b, c] = [random.pick(ids), random.pick(ids), random.pick(ids)];
      expect(mergeBases(repository, a, [b])).toEqual(lines('merge-base', '--all', a, b));
      expect(mergeBases(repository, a, [b, c]).sort()).toEqual(
        lines('merge-base', '--all', a, b, c).sort(),
      );
      expect(independentCommits(repository, [a, b, c]).sort()).toEqual(
        lines('merge-base', '--independent', a, b, c).sort(),
      );
      // Git's own ranges can be misled by skew, so the judge here is its two full lists.
      const [ofA, ofB] = [lines('rev-list', a), lines('rev-list', b)];
      const onlyA = ofA.filter((id) => !ofB.includes(id));
      expect(isAncestor(repository, a, b)).toBe(ofB.includes(a));
      expect(aheadBehind(repository, a, b)).toEqual({
        ahead: onlyA.length,
        behind: ofB.filter((id) => !ofA.includes(id)).length,
      });
      const range = [...walkCommits(repository, [{ id: a }, { id: b, exclude: true }])];
      expect(range.map(({ id }) => id).sort()).toEqual(onlyA.sort());
    }
  });
});
