import { TestRepository } from './git';
import { seededRandom } from './random';

const graphPaths = ['a.txt', 'b.txt', 'dir/c.txt', 'dir/sub/d.txt', 'other/e.txt'];

/**
 * A tangled history made by Git: merges, octopuses, several roots, equal dates and, on request, dates
 * that run backwards. Commit n is tagged `cn`; `main`, `b1` and `b2` are its tips.
 */
export function randomGraph(
  seed: number,
  { size = 60, skew = false, initFlags = [] as string[] } = {},
) {
  const random = seededRandom(seed);
  const repo = TestRepository.init(...initFlags);
  const trees: Record<string, string>[] = [];
  let stream = '';
  let time = 1_600_000_000;
  for (let nth = 0; nth < size; nth++) {
    const wanted = nth === 0 || random.chance(0.03) ? 0 : random.pick([1, 1, 1, 1, 1, 2, 2, 2, 3]);
    const nearby = () => nth - 1 - random.below(Math.min(nth, random.pick([2, 6, 20])));
    const parents = [...new Set(Array.from({ length: wanted }, nearby))];
    const tree: Record<string, string> = {};
    for (const path of graphPaths) tree[path] = trees[random.pick(parents)]?.[path];
    if (random.chance(parents.length > 1 ? 0.2 : 0.9))
      tree[random.pick(graphPaths)] = `v${random.below(4)}`;
    trees.push(tree);

    time += random.pick([0, 60, 60, 600]);
    const date = skew && random.chance(0.15) ? time - random.below(5000) : time;
    stream += `commit refs/tags/c${nth}\nmark :${nth + 1}\n`;
    stream += `author Test Author <author@example.com> ${time - random.below(3000)} +0000\n`;
    stream += `committer Test Committer <committer@example.com> ${date} +0000\n`;
    stream += `data <<END\nCommit ${nth}\nEND\n`;
    stream += parents.map((parent, at) => `${at ? 'merge' : 'from'} :${parent + 1}\n`).join('');
    stream += 'deleteall\n';
    for (const path of graphPaths.filter((name) => tree[name])) {
      stream += `M 100644 inline ${path}\ndata <<END\n${tree[path]}\nEND\n`;
    }
  }
  for (const [at, branch] of ['main', 'b1', 'b2'].entries()) {
    stream += `reset refs/heads/${branch}\nfrom :${size - at * 3}\n`;
  }
  repo.gitWithInput(stream, '-c', 'fastimport.unpackLimit=0', 'fast-import', '--quiet');
  return repo;
}
