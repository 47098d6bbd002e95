import { expect, test } from 'vitest';
import { TestRepository } from '../../support/git';
import { seededRandom } from '../../support/random';
import { expectSound } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { isRebasing, Pair, resolveAll, withList, type Tool } from './support';

const usual = ['pick', 'pick', 'pick', 'reword', 'edit', 'fixup', 'fixup'];
/**
 * After a squash that conflicted, Git 2.39 leaves a file behind that makes the next `fixup -C` open
 * the editor. So the two meet only in lists that cannot conflict.
 */
const kinds = [
  { verbs: [...usual, 'squash', 'squash', 'fixup -C', 'fixup -C', 'fixup -c'], disorder: 0 },
  { verbs: [...usual, 'squash', 'squash', 'drop'], disorder: 0.3 },
  { verbs: [...usual, 'fixup -C', 'fixup -C', 'drop'], disorder: 0.3 },
];
const subjects = ['Plain', 'Plain', 'squash! Plain', 'fixup! Plain', 'amend! Plain'];

/** Commits of which some share a file, so that many orders conflict. */
function history() {
  const git = TestRepository.init();
  git.git('config', 'core.editor', `sh -c 'sed -i "1i Edited" "$0"'`);
  // Git's own `--root` names the empty tree without storing it, which fsck would report.
  git.git('mktree');
  git.commit('Base', { shared: 'base\n' });
  git.git('checkout', '-qb', 'topic');
  const ids = Array.from({ length: 7 }, (_, nth) =>
    git.commit(`${subjects[nth % 5]} ${nth}\n\nBody ${nth}\n#${nth} is meant.`, {
      [`own-${nth}`]: `${nth}\n`,
      ...(nth % 3 === 1 && { shared: `${nth}\n` }),
    }),
  );
  git.git('checkout', '-q', 'main');
  git.commit('Upstream', { upstream: 'new\n' });
  git.git('checkout', '-q', 'topic');
  return { git, ids };
}

test('random lists give the ids that Git does, whichever tool takes each turn', async () => {
  const { git, ids } = history();
  let stops = 0;
  for (let seed = 0; seed < sweep(12, 300); seed++) {
    const random = seededRandom(seed);
    const { verbs, disorder } = kinds[seed % kinds.length];
    const order = ids.map((id, at) => ({
      id,
      place: at + (random.chance(disorder) ? random.below(9) - 4 : 0),
    }));
    const list = order
      .sort((a, b) => a.place - b.place)
      .map(
        ({ id }, at) => `${at === 0 ? random.pick(['pick', 'edit']) : random.pick(verbs)} ${id}`,
      );
    const pair = new Pair(git);
    const context = `seed ${seed}\n${list.join('\n')}`;
    let tool: Tool = random.chance(0.8) ? 'plait' : 'git';
    await pair.same(
      ['-i', random.pick(['main', 'main~', '--root'])],
      withList(...list),
      tool,
      context,
    );
    for (; isRebasing(pair.judge); stops++) {
      tool = tool === 'git' || random.chance(0.6) ? 'plait' : 'git';
      pair.both(resolveAll);
      await pair.same(random.chance(0.2) ? '--skip' : '--continue', {}, tool, context);
    }
    if (seed % 7 === 0) expectSound(pair.ours);
  }
  expect(stops).toBeGreaterThan(10);
}, 600_000);
