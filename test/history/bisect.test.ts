import { expect, test } from 'vitest';
import { parsePathspec } from '../../core/format/patterns/pathspec';
import { chooseTests } from '../../core/history/bisect/choice';
import { Suspects } from '../../core/history/bisect/suspects';
import { firstTagContaining, mergeThatBrought } from '../../core/history/containment';
import { openRepository } from '../../core/store/repository';
import { Searches } from '../compare/bisect-searches';
import { TestRepository } from '../support/git';
import { randomGraph } from '../support/random-graph';

const open = (git: TestRepository) => openRepository(git.path, { env: git.env });

function ancestorsByGit(git: TestRepository, ...args: string[]) {
  const ancestors = new Map<string, Set<string>>();
  for (const line of git
    .git('rev-list', '--topo-order', '--reverse', '--parents', ...args)
    .split('\n')) {
    const [id, ...parents] = line.split(' ');
    ancestors.set(id, new Set([id, ...parents.flatMap((it) => [...(ancestors.get(it) ?? [])])]));
  }
  return ancestors;
}

test.each([1, 2, 3, 4, 5, 6])(
  'no commit halves random graph %i better than the one chosen',
  (seed) => {
    const git = randomGraph(seed, { size: 150, skew: true });
    const repository = open(git);
    const ancestors = ancestorsByGit(git, '--all');
    const ids = [...ancestors.keys()];
    for (let nth = 20; nth < ids.length; nth++) {
      const [tips, good] = [
        nth % 5 ? [ids[nth]] : [ids[nth], ids[nth - 7]],
        ids[(nth * 7) % (nth >> 1)],
      ];
      const reached = new Set(tips.flatMap((tip) => [...ancestors.get(tip)!]));
      const range = [...reached].filter((id) => !ancestors.get(good)!.has(id));
      const weightOf = (id: string) => range.filter((it) => ancestors.get(id)!.has(it)).length;
      const balance = (weight: number) => Math.min(weight, range.length - weight);
      const suspects = new Suspects(repository, [
        ...tips.map((id) => ({ id })),
        { id: good, exclude: true },
      ]);
      expect(suspects.newest().sort()).toEqual(range.sort());
      if (range.length === 0) continue;
      expect(balance(chooseTests(suspects)[0].weight)).toBe(
        Math.max(...range.map((id) => balance(weightOf(id)))),
      );
      for (const { id, weight } of chooseTests(suspects, { count: 7 }))
        expect(weight).toBe(weightOf(id));
    }
  },
);

test.each([1, 2, 3])('paths and first parents limit the suspects of graph %i as in Git', (seed) => {
  const git = randomGraph(seed, { size: 120 });
  const tips = [
    { id: git.git('rev-parse', 'main') },
    { id: git.git('rev-parse', 'c9'), exclude: true },
  ];
  for (const firstParent of [false, true]) {
    const args = [...(firstParent ? ['--first-parent'] : []), 'main', '^c9', '--', 'dir'];
    const suspects = new Suspects(open(git), tips, {
      firstParent,
      pathspec: parsePathspec(['dir']),
    });
    expect(suspects.newest().sort()).toEqual(
      git
        .git('rev-list', ...args)
        .split('\n')
        .sort(),
    );
    const distances = [...git.git('rev-list', '--bisect-all', ...args).matchAll(/dist=(\d+)/g)];
    const [{ weight }] = chooseTests(suspects);
    expect(Math.min(weight, suspects.count - weight)).toBe(
      Math.max(...distances.map((it) => Number(it[1]))),
    );
  }
});

test('over 200 culprits in random graphs are all found, in no more steps than Git takes', () => {
  const total = { culprits: 0, plait: 0, git: 0 };
  for (let seed = 1; total.culprits < 200; seed++) {
    const git = randomGraph(seed, { size: 90 });
    const root = git.git('rev-list', '--first-parent', '--max-parents=0', 'main');
    const searches = new Searches(git, open(git), git.git('rev-parse', 'main'), root);
    for (const culprit of searches.suspects) {
      const check = searches.testFor(culprit);
      const { candidates, steps } = searches.withPlait(check);
      expect(candidates).toEqual([culprit]);
      total.culprits++;
      total.plait += steps;
      total.git += searches.withGit(check).steps;
    }
  }
  expect(total.plait).toBeLessThanOrEqual(total.git);
});

test('a stretch that cannot be tested is left quickly, and listed only if it hides the culprit', () => {
  const git = TestRepository.init();
  const commit = (nth: number) =>
    `commit refs/heads/main\ncommitter A <a@example.com> ${nth + 1} +0000\ndata 0\n`;
  git.gitWithInput(
    Array.from({ length: 1001 }, (_, nth) => commit(nth)).join(''),
    'fast-import',
    '--quiet',
  );
  const ids = git.git('rev-list', '--reverse', 'main').split('\n');
  const broken = ids.slice(450, 550);
  const hunt = (culprit: number) => {
    const searches = new Searches(git, open(git), ids[1000], ids[0]);
    const check = searches.testFor(ids[culprit]);
    return searches.withPlait((id) => (broken.includes(id) ? 'skip' : check(id)));
  };
  for (const culprit of [30, 300, 700, 1000]) {
    const { candidates, steps } = hunt(culprit);
    expect(candidates).toEqual([ids[culprit]]);
    expect(steps).toBeLessThanOrEqual(14);
  }
  expect(hunt(500).candidates).toEqual(ids.slice(450, 551).reverse());
});

test('the merge that brought a commit in, and the first tag that contains it', () => {
  const git = randomGraph(4, { size: 70 });
  git.git('tag', 'a-tree', 'main^{tree}');
  const repository = open(git);
  const ancestors = ancestorsByGit(git, 'main');
  const mainLine = git.git('rev-list', '--first-parent', '--reverse', 'main').split('\n');
  for (const id of ancestors.keys()) {
    const arrival = mainLine.find((it) => ancestors.get(it)!.has(id));
    expect(mergeThatBrought(repository, id, mainLine.at(-1)!)).toBe(
      arrival === id ? null : arrival,
    );
    expect(firstTagContaining(repository, id)?.commit).toBe(id);
  }
  expect(mainLine.length).toBeLessThan(ancestors.size);

  git.git('tag', '-d', ...git.git('tag').split('\n'));
  git.git('tag', '-am', 'Older', 'v9', mainLine[3]);
  git.git('tag', 'v10', mainLine[5]);
  const tags = [1, 3, 4, 6].map((nth) => firstTagContaining(open(git), mainLine[nth])?.name);
  expect(tags).toEqual(['v9', 'v9', 'v10', undefined]);
});
