import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mergeCommits } from '../../core/merge/commits';
import { setupForMerge, setupForPrediction } from '../../core/operations/merge-setup';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { inTestWorktree } from '../support/worktree';
import { importHistory, twoBranches } from './scenarios';

const name = "it's a file";

function conflicting(attributes: string, config: Record<string, string> = {}) {
  const test = twoBranches({ [name]: 'a\nb\n' }, { [name]: 'a\nours' }, { [name]: 'a\ntheirs\n' });
  test.write({ '.gitattributes': `* ${attributes}\n` });
  for (const [key, value] of Object.entries(config)) test.git('config', key, value);
  return test;
}

describe('attributes', () => {
  test.each([
    ['merge=union', {}],
    ['-merge', {}],
    ['binary', {}],
    ['merge=binary', {}],
    ['merge=unknown', {}],
    ['conflict-marker-size=12', {}],
    ['conflict-marker-size=-1', {}],
    ['text', { 'merge.default': 'union' }],
    ['merge', { 'merge.default': 'union' }],
    ['merge=mine', { 'merge.mine.driver': 'true' }],
    ['merge=mine', { 'merge.mine.driver': 'cat %O %B >>%A; echo %L %P 5%% %Q >>%A' }],
    ['merge=mine', { 'merge.mine.driver': 'cp %B %A; exit 3' }],
    ['merge=union', { 'merge.union.driver': 'cp %O %A' }],
  ])('%s with %j', async (attributes, config) => {
    const test = conflicting(attributes, config);
    await expectSameAsGit(test, 'merge-tree --messages ours theirs');
    expect(readdirSync(test.path).sort()).toEqual(['.git', '.gitattributes']);
  });

  test.each(['binary', 'text', 'mine'])(
    'a virtual base is made with the driver %s',
    async (inner) => {
      const test = TestRepository.init();
      const commit = (text: string, ...parents: string[]) => ({
        parents,
        files: { a: `${text}\n` },
      });
      importHistory(test, {
        root: commit('root'),
        left: commit('left', 'root'),
        right: commit('right', 'root'),
        ours: commit('ours', 'left', 'right'),
        theirs: commit('theirs', 'right', 'left'),
      });
      test.write({ '.gitattributes': '* merge=mine\n' });
      test.git('config', 'merge.mine.driver', 'cat %O %B >>%A; echo %L >>%A');
      test.git('config', 'merge.mine.recursive', inner);
      await expectSameAsGit(test, 'merge-tree ours theirs');
    },
  );

  test('a driver is told the labels, and a crash is an error', async () => {
    const test = conflicting('merge=mine', { 'merge.mine.driver': 'echo %X %Y %S >%A' });
    const { stdout } = await plaitGit(test, ['merge-tree', 'ours', 'theirs']);
    const base = test.git('rev-parse', '--short', 'base');
    expect(test.git('show', `${stdout.trim()}:${name}`)).toBe(`ours theirs ${base}`);
    test.git('config', 'merge.mine.driver', 'exit 139');
    const crashed = await plaitGit(test, ['merge-tree', 'ours', 'theirs']);
    expect(crashed).toMatchObject({
      status: 128,
      stderr: expect.stringContaining('merge.mine.driver'),
    });
  });

  test('nothing runs in a prediction, or in a repository that is not trusted', () => {
    const test = conflicting('merge=mine filter=mine', {
      'merge.mine.driver': 'touch ran',
      'filter.mine.smudge': 'touch ran; cat',
      'merge.renormalize': 'true',
    });
    const [ours, theirs] = test.git('rev-parse', 'ours', 'theirs').split('\n');
    const merge = (setupOf, options = {}) =>
      inTestWorktree(test, (it) => mergeCommits(it.repository, ours, theirs, setupOf(it)), options);
    const { notes } = merge(({ repository }) => setupForPrediction(repository));
    expect(notes).toContainEqual({ kind: 'content', path: name, clash: 'driver-not-run' });
    const unfiltered = (worktree) => ({ ...setupForMerge(worktree), renormalize: false });
    expect(() => merge(unfiltered, { policy: { isTrusted: () => false } })).toThrow(/Trust/);
    expect(existsSync(join(test.path, 'ran'))).toBe(false);
    expect(merge(unfiltered).isClean).toBe(true);
    expect(existsSync(join(test.path, 'ran'))).toBe(true);
  });
});

test('submodules fast-forward, or say why not', async () => {
  const outer = TestRepository.init();
  outer.git('init', '-q', 'sub');
  const inner = new TestRepository(join(outer.path, 'sub'), outer.baseEnv);
  const parents = { a: [], b: ['a'], c: ['b'], d: ['a'], e: ['a'], f: ['a'] };
  const merges = { be: ['b', 'e'], later: ['be', 'c'], bf: ['b', 'f'], fb: ['f', 'b'] };
  const commits = Object.entries({ ...parents, ...merges });
  importHistory(
    inner,
    Object.fromEntries(commits.map(([id, parents]) => [id, { parents, files: {} }])),
  );
  inner.git('checkout', '-q', 'a');
  const at = (commit: string) => {
    const content =
      commit === '?' ? 'f'.repeat(40) : commit === '-' || inner.git('rev-parse', commit);
    return content === true ? {} : { sub: { mode: '160000', content } };
  };
  const said: string[] = [];
  for (const story of ['abc', 'acb', 'abd', 'abe', 'abf', 'bca', 'ab?', '-bc']) {
    const [base, ours, theirs] = [...story].map(at);
    const id = said.length;
    importHistory(outer, {
      [`base${id}`]: { files: base },
      [`ours${id}`]: { parents: [`base${id}`], files: ours },
      [`theirs${id}`]: { parents: [`base${id}`], files: theirs },
    });
    const args = ['merge-tree', '-z', '--messages', `ours${id}`, `theirs${id}`];
    const { stdout } = await plaitGit(outer, args);
    expect(stdout, story).toBe(outer.run(args).stdout.replace(/Recursive merging with[^]*/, ''));
    said.push(stdout);
  }
  expect(said[0]).toContain('Fast-forwarding');
  expect(said[3]).toContain('a possible merge resolution');
  expect(said[4]).toContain('multiple possible merges');
});
