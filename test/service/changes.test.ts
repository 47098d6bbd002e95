import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { undo } from '../../core/operations/journal/undo';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { expectSound, snapshotOf } from '../support/snapshot';
import { widePath, wideRepository } from '../support/wide-tree';
import { filesOf, scramble, seeds } from '../support/worktree';
import { windowOn } from './changes-support';

const letters = {
  staged: (it) => `${it} `,
  unstaged: (it) => ` ${it}`,
  untracked: () => '??',
  conflicted: () => 'UU',
};

function listing({ files }) {
  return Object.entries(letters)
    .flatMap(([section, code]) =>
      files[section].map(({ status, path }) => `${code(status)} ${path}`),
    )
    .sort();
}

function gitListing(git: TestRepository) {
  const records = git
    .git('--no-optional-locks', 'status', '-z', '-uall')
    .split('\0')
    .filter(Boolean);
  const apart = (it: string) =>
    /^(\?\?|UU| .|. )/.test(it) ? it : [`${it[0]} ${it.slice(2)}`, ` ${it.slice(1)}`];
  return records.flatMap(apart).sort();
}

test.each(seeds(3))(
  'told only what changed, the status stays that of Git (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const git = TestRepository.init();
    git.git('config', 'status.renames', 'false');
    scramble(git, random, 10);
    git.commit('first');
    const { call } = windowOn(git);
    for (let step = 0; step < 15; step++) {
      const before = filesOf(git);
      scramble(git, random, 2);
      if (random.chance(0.25)) git.write({ '.gitignore': random.pick(['*.o', 'b/', '']) });
      if (random.chance(0.3))
        git.run(
          random.pick([
            ['add', 'a'],
            ['reset', '-q'],
            ['commit', '-qam', 'next'],
          ]),
        );
      const after = filesOf(git);
      const paths = Object.keys({ ...before, ...after }).filter(
        (path) => before[path] !== after[path],
      );
      const snapshot = await call('changes.status', {
        reach: 'paths',
        paths: paths.map((it) => it.replace(/\/$/, '')),
      });
      expect(listing(snapshot)).toEqual(gitListing(git));
      expect(
        await call('changes.status', { reach: 'everything', fingerprint: snapshot.fingerprint }),
      ).toBeNull();
    }
  },
);

test('in a large tree, the look after an operation finds what it changed', async () => {
  const git = wideRepository(5100, { other: 1000 });
  const { call } = windowOn(git);
  git.write({ [widePath(1)]: 'one', [widePath(2)]: 'two', loose: 'new' });
  await call('changes.status', { reach: 'everything' });
  const steps = [
    () => call('changes.stage', { paths: [widePath(1)] }),
    () => call('changes.discard', { paths: [widePath(2), 'loose'] }),
    () => git.git('reset', '-q', 'other'),
  ];
  for (const step of steps) {
    await step();
    expect(listing(await call('changes.status', { reach: 'repository' }))).toEqual(gitListing(git));
  }
});

test('a saved file inside a submodule marks the submodule', async () => {
  const git = TestRepository.init();
  git.write({ 'sub/a': '1' });
  const inner = new TestRepository(join(git.path, 'sub'));
  inner.git('init', '-q');
  inner.commit('inner');
  git.commit('outer');
  const { call } = windowOn(git);
  expect((await call('changes.status', { reach: 'everything' })).count).toBe(0);
  git.write({ 'sub/a': '2' });
  const { files } = await call('changes.status', { reach: 'paths', paths: ['sub/a'] });
  expect(files.unstaged).toEqual([{ path: 'sub', status: 'M', isRepository: true, isDirty: true }]);
  await expect(call('changes.discard', { paths: ['sub'] })).rejects.toThrow(
    'repository of its own',
  );
});

test('each action on files does what it says, and undoing them all restores the start', async () => {
  const git = TestRepository.init();
  git.commit('first', { a: '1', b: '1', c: '1', d: '1', '*': '1', '.gitignore': 'x\r\ny' });
  git.write({
    a: '2',
    b: null,
    '*': '2',
    'n[1]': 'n',
    'logs/a.log': 'l',
    'tmp/t': 't',
    x: 'x',
    loose: 'l',
  });
  const start = snapshotOf(git);
  const { call, repository } = windowOn(git);
  const steps: [string, object, string[]][] = [
    ['stage', { paths: ['*', 'b'] }, ['M  *', ' M a', 'D  b']],
    ['unstage', { paths: ['b'] }, ['M  *', ' D b']],
    ['discard', { paths: ['a', 'b', 'loose'] }, []],
    ['ignore', { kind: 'path', names: ['n[1]'] }, [' M .gitignore']],
    ['ignore', { kind: 'extension', names: ['.log'], isPrivate: true }, ['?? tmp/t']],
    ['move', { from: 'c', to: 'new/place' }, ['R  new/place']],
    ['remove', { paths: ['d'], keepFiles: true }, ['D  d', '?? d']],
    ['clean', { paths: ['tmp/', 'x'], ignoredToo: true }, []],
  ];
  for (const [name, input, expected] of steps) {
    await call(`changes.${name}`, input);
    expect(gitListing(git), name).toEqual(expect.arrayContaining(expected));
  }
  expect(git.git('status', '-s', '--ignored').split('\n').sort()).toEqual(
    ['M  *', ' M .gitignore', 'D  d', 'R  c -> new/place', '?? d', '!! logs/', '!! n[1]'].sort(),
  );
  expect(filesOf(git)['.gitignore']).toBe('x\r\ny\r\n/n\\[1]\r\n');
  for (let left = steps.length; left > 0; left--) undo(repository);
  expect(snapshotOf(git)).toEqual(start);
});

test.each(['../outside', '.git/config'])('refuses the path %s', async (path) => {
  const git = TestRepository.init();
  git.commit('first', { a: '1' });
  const { call } = windowOn(git);
  const input = {
    paths: [path],
    path,
    from: 'a',
    to: path,
    editor: 'true',
    section: 'unstaged',
    files: [{ path, status: 'M' }],
  };
  for (const name of ['stage', 'discard', 'move', 'edit', 'open']) {
    await expect(call(`changes.${name}`, input), name).rejects.toMatchObject({
      code: 'unsafe-path',
    });
  }
});

test('a conflict is marked resolved with its markers only on purpose', async () => {
  const git = TestRepository.init();
  git.commit('base', { a: '0\n' });
  git.git('checkout', '-qb', 'side');
  git.commit('side', { a: '1\n' });
  git.git('checkout', '-q', 'main');
  const head = git.commit('main', { a: '2\n' });
  git.run(['merge', 'side']);
  const { call } = windowOn(git);
  expect(listing(await call('changes.status', { reach: 'everything' }))).toEqual(['UU a']);
  const { concludes, suggestion } = await call('commit.setup');
  expect([concludes, suggestion.text.trim()]).toEqual(['merge', "Merge branch 'side'"]);
  await expect(call('changes.stage', { paths: ['a'] })).rejects.toMatchObject({
    code: 'unmerged-paths',
  });
  await call('changes.stage', { paths: ['a'], evenWithMarkers: true });
  await call('commit.create', { head, message: '#1 is fixed' });
  expect(git.git('log', '-1', '--format=%s %P')).toBe(
    `#1 is fixed ${head} ${git.git('rev-parse', 'side')}`,
  );
  await expect(call('commit.create', { head, message: 'late', amend: true })).rejects.toMatchObject(
    { code: 'changed-meanwhile' },
  );
  expectSound(git);
});

test('hooks wait for trust, are heard as they run, and can be cancelled', async () => {
  const git = TestRepository.init();
  const head = git.commit('first');
  git.write({ a: '1' });
  git.git('add', 'a');
  git.addHook('post-commit', 'touch ran');
  const input = { head, message: 'second' };
  await expect(
    windowOn(git, { isTrusted: false }).call('commit.create', input),
  ).rejects.toMatchObject({ code: 'untrusted' });
  git.addHook('pre-commit', 'echo started; sleep 600');
  let heard = '';
  const context = {
    report: ({ output }) => (heard += output),
    throwIfCancelled() {
      if (heard) throw new PlaitError('cancelled', 'Cancelled.');
    },
  };
  await expect(windowOn(git).call('commit.create', input, context)).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect([heard, git.git('rev-parse', 'HEAD'), git.git('status', '-s')]).toEqual([
    'started\n',
    head,
    'A  a',
  ]);
});

test('the editor is given the file, which is never run itself', async () => {
  const git = TestRepository.init();
  const path = '-a $(b).sh';
  const [copy, mark] = [join(git.path, 'copy'), join(git.path, 'ran')];
  git.write({ [path]: `#!/bin/sh\ntouch '${mark}'\n` });
  chmodSync(join(git.path, path), 0o755);
  const { call } = windowOn(git);
  await call('changes.edit', { path, editor: `sh -c 'cp "$0" "${copy}"'` });
  await expect
    .poll(() => existsSync(copy) && readFileSync(copy, 'utf8'), { timeout: 20_000 })
    .toContain('touch');
  await expect(call('changes.edit', { path, editor: '$NO_SUCH_EDITOR' })).rejects.toThrow(
    'was not found',
  );
  expect(existsSync(mark)).toBe(false);
});
