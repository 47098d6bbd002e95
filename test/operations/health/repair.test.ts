import { existsSync, readdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkRepository } from '../../../core/operations/health/check';
import { impactOf } from '../../../core/operations/health/impact';
import { findLostTips } from '../../../core/operations/health/lost-commits';
import {
  repairFromClone,
  repairFromRemote,
  repairFromWorkingFiles,
} from '../../../core/operations/health/repair';
import { salvage } from '../../../core/operations/health/salvage';
import { weighHistory } from '../../../core/operations/health/sizes';
import { withStoredView, type StoredView } from '../../../core/store/packing/stored-view';
import { Programs } from '../../../core/store/programs/programs';
import { Worktree } from '../../../core/worktree/worktree';
import type { TestRepository } from '../../support/git';
import { opened } from '../../support/opened';
import { storedObjects } from '../../support/snapshot';
import {
  alter,
  damagePacked,
  expectWhole,
  inGit,
  loosePath,
  packFiles,
  project,
  stray,
} from './support';

const viewing = <T>(git: TestRepository, work: (view: StoredView) => T) =>
  opened(git, (repository) => withStoredView(repository, {}, work));
const idsOf = (git: TestRepository, ...names: string[]) =>
  git.git('rev-parse', ...names).split('\n');
const lossesIn = (git: TestRepository) =>
  viewing(git, (view) => checkRepository(view).losses.map(({ id }) => id));

test('a lost blob is traced to its commits and paths, and comes back from a working file', () => {
  const git = project();
  git.commit('Convert', { '.gitattributes': '*.txt text\n', 'x/dos.txt': 'one\r\ntwo\r\n' });
  git.git('mv', 'x', 'y');
  git.commit('Move');
  const [text, edited, ...commits] = idsOf(git, 'HEAD:y/dos.txt', 'HEAD:a', 'HEAD', 'HEAD~');
  rmSync(loosePath(git, text));
  alter(loosePath(git, edited), () => Buffer.from('junk'));
  git.write({ a: 'edited since' });
  const wanted = viewing(git, (view) => {
    const { reach, losses } = checkRepository(view);
    return impactOf(view, reach, losses).map(({ commits, paths }, at) => ({
      id: losses[at].id,
      commits,
      paths: [...paths].sort(),
    }));
  });
  expect(wanted).toContainEqual({ id: text, commits, paths: ['x/dos.txt', 'y/dos.txt'] });
  const repair = () => opened(git, (it) => repairFromWorkingFiles(new Worktree(it), wanted));
  expect(repair()).toEqual([text]);
  expect(lossesIn(git)).toEqual([edited]);
  git.write({ a: '3\n' });
  repair();
  expectWhole(git);
});

test.each(['clone', 'remote', 'remote that gives only its refs'])(
  'objects come back from a %s, with those beneath them',
  (kind) => {
    const [git, other] = [project(), project()];
    git.git('remote', 'add', 'origin', other.path);
    if (kind.includes('refs')) git.git('config', 'protocol.version', '0');
    const unpushed = stray(git, 'unpushed');
    git.git('tag', 'unpushed', unpushed);
    const [tree, ...gone] = idsOf(git, 'HEAD:d', 'HEAD~2', 'HEAD~2:d', 'HEAD~2:a');
    alter(loosePath(git, tree), (bytes) => bytes.subarray(0, 20));
    const [refs, all] = [git.git('show-ref'), storedObjects(git)];
    for (const id of [...gone, unpushed]) rmSync(loosePath(git, id));
    const ids = lossesIn(git);
    const repaired = opened(git, (repository) =>
      kind === 'clone'
        ? repairFromClone(repository, other.path, ids)
        : repairFromRemote({ repository, programs: new Programs(repository) }, 'origin', ids),
    );
    expect(repaired.sort()).toEqual([tree, gone[0]].sort());
    expect(lossesIn(git)).toEqual([unpushed]);
    stray(git, 'unpushed');
    expect([git.git('show-ref'), storedObjects(git)]).toEqual([refs, all]);
    expectWhole(git);
  },
);

test('a damaged pack gives up all but what the damage touches', () => {
  const spoilers: Record<string, (git: TestRepository) => string[]> = {
    'a whole object': (git) => (damagePacked(git, idsOf(git, 'HEAD~:a')[0]), idsOf(git, 'HEAD~:a')),
    'a base': (git) => (
      damagePacked(git, idsOf(git, 'HEAD:d/b')[0]),
      idsOf(git, 'HEAD:d/b', 'HEAD~:d/b', 'HEAD~2:d/b')
    ),
    'a base that is also loose': (git) => {
      const [id] = idsOf(git, 'HEAD:d/b');
      damagePacked(git, id);
      opened(git, (it) => repairFromWorkingFiles(new Worktree(it), [{ id, paths: ['d/b'] }]));
      return [];
    },
    'the index': (git) => (alter(packFiles(git, '.idx')[0], (it) => it.subarray(0, 100)), []),
    'its end': (git) => (alter(packFiles(git, '.pack')[0], (it) => it.subarray(0, -5)), []),
  };
  for (const [name, spoil] of Object.entries(spoilers)) {
    const git = project();
    git.git('repack', '-adq');
    const all = storedObjects(git);
    const lost = spoil(git);
    const { folder } = opened(git, salvage);
    expect(storedObjects(git), name).toEqual(all.filter((id) => !lost.includes(id)));
    expect(readdirSync(folder!), name).toHaveLength(2);
    if (lost.length > 0) opened(git, (it) => repairFromClone(it, project().path, lossesIn(git)));
    expectWhole(git, name);
    expect(() => opened(git, salvage)).toThrow('No object file');
  }
});

test('a pack that is mended in place is not moved away', () => {
  const git = project();
  git.git('repack', '-adq', '--window=0');
  alter(packFiles(git, '.idx')[0], () => Buffer.from('junk'));
  expect(opened(git, salvage)).toEqual({ savedCount: 16, folder: null });
  expect(existsSync(inGit(git, 'plait-damaged'))).toBe(false);
  expectWhole(git);
});

test('lost branches and stashes are found without a reflog, and named with one', () => {
  const git = project();
  git.git('switch', '-qc', 'topic');
  git.commit('One');
  const tip = git.commit('Two');
  git.git('switch', '-q', 'main');
  git.git('branch', '-qD', 'topic');
  for (const a of ['listed', 'listed too', 'dropped']) {
    git.write({ a });
    git.tick();
    git.git('stash', '-q');
  }
  const [stash] = idsOf(git, 'stash');
  git.git('stash', 'drop', '-q');
  expect(viewing(git, findLostTips)).toMatchObject([
    { id: stash, isStash: true },
    { id: tip, isStash: false, branch: 'topic' },
  ]);
  git.git('reflog', 'expire', '--expire=now', 'HEAD');
  git.git('gc', '-q', '--cruft');
  expect(viewing(git, findLostTips)).toMatchObject([{ id: stash }, { id: tip, branch: null }]);
});

test('files weigh what Git says that their versions take on disk', () => {
  const git = project();
  git.git('repack', '-adq');
  git.commit('Remove', { a: null, 'd/b': 'short' });
  const sizes = git.gitWithInput(
    git.git('rev-list', '--objects', '--all'),
    'cat-file',
    '--batch-check=%(rest) %(objectsize:disk)',
  );
  const storedBytes = (path: string) =>
    [...sizes.matchAll(new RegExp(`^${path} (\\d+)$`, 'gm'))].reduce((sum, it) => sum + +it[1], 0);
  expect(viewing(git, (view) => weighHistory(view, 5)).files).toEqual([
    {
      path: 'd/b',
      storedBytes: storedBytes('d/b'),
      versionCount: 4,
      largestVersion: +git.git('cat-file', '-s', 'HEAD~:d/b'),
      isInHead: true,
    },
    {
      path: 'a',
      storedBytes: storedBytes('a'),
      versionCount: 3,
      largestVersion: 2,
      isInHead: false,
    },
  ]);
});
