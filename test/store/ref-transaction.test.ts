import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeObservers } from '../../core/store/disk/write-observer';
import { initRepository } from '../../core/store/init';
import { packRefs, renameRef } from '../../core/store/refs/ref-maintenance';
import { RefTransaction, updateRef, updateRefs } from '../../core/store/refs/ref-transaction';
import { newFormatRepository } from '../support/fixtures';
import { tempFolder, TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { sweep } from '../support/thorough';
import { failureOf, gitRefLines, open, refFiles, refLines, twinOf } from './support';

const base = TestRepository.init();
const [one, two, three] = ['one', 'two', 'three'].map((message) => base.commit(message));
base.git('tag', '-am', 'tag', 'v1', one);
const tag = base.git('rev-parse', 'v1');
const main = 'refs/heads/main';
const gitDirOf = (repo: TestRepository) => join(repo.path, '.git');

/** The same objects, refs and logs as `base`. */
function copyIn(refFormat: string) {
  if (refFormat === 'files') return twinOf(base);
  const repo = new TestRepository(tempFolder('repo'), base.baseEnv);
  repo.time = base.time;
  initRepository(repo.path, { env: repo.env, refFormat, initialBranch: 'main' });
  cpSync(join(gitDirOf(base), 'objects'), join(gitDirOf(repo), 'objects'), { recursive: true });
  const { refs } = open(base);
  updateRefs(open(repo), [
    { name: main, to: three, reflog: refs.reflog(main) },
    { name: 'HEAD', reflog: refs.reflog('HEAD') },
    { name: 'refs/tags/v1', to: tag },
  ]);
  return repo;
}

function stateOf(repo: TestRepository) {
  const { refs } = open(repo);
  // Git logs even the deletion of an unborn branch, from nothing to nothing.
  const isMove = ({ oldId, newId }) => /[^0]/.test(oldId + newId);
  const logs = refs.reflogNames().map((name) => [name, refs.reflog(name).filter(isMove)]);
  return { head: refs.read('HEAD')?.target ?? refs.resolve('HEAD'), ...refs.survey(), logs };
}

function randomStep(random) {
  const branches = ['main', 'a', 'a/b', 'a/b/c', 'z'];
  const branch = () => `refs/heads/${random.pick(branches)}`;
  const name = random.pick([
    'HEAD',
    'refs/tags/t',
    'refs/remotes/o/x',
    'ORIG_HEAD',
    branch(),
    branch(),
    branch(),
  ]);
  const to = random.pick([one, two, three, three, tag]);
  const message = random.pick(['why', ' two\n lines ']);
  const [from, target] = [random.pick([one, two, three]), branch()];
  const old = random.pick(branches);
  const renamed = random.pick(branches.filter((other) => other !== old));
  const updating = (update) => (repository) => updateRef(repository, { name, message, ...update });
  const updateRefWith = (...args) => ['update-ref', '-m', message, ...args];
  const renaming = { message: `Branch: renamed refs/heads/${old} to refs/heads/${renamed}` };
  return random.pick([
    [updateRefWith(name, to), updating({ to })],
    [updateRefWith(name, to, ''), updating({ to, from: null })],
    [updateRefWith(name, to, from), updating({ to, from })],
    [updateRefWith('--create-reflog', name, to), updating({ to, createReflog: true })],
    [updateRefWith('--no-deref', name, from), updating({ to: from, noDeref: true })],
    [updateRefWith('-d', target), updating({ name: target, to: null })],
    [['symbolic-ref', '-m', message, 'HEAD', target], updating({ name: 'HEAD', to: { target } })],
    [['pack-refs', '--all'], packRefs],
    [
      ['branch', '-m', old, renamed],
      (it) => renameRef(it, `refs/heads/${old}`, `refs/heads/${renamed}`, renaming),
    ],
  ]);
}

test.each(sweep([1], [1, 2, 3]))(
  'random updates end as in Git, in both formats (seed %i)',
  (seed) => {
    const random = seededRandom(seed);
    const [byGit, files, reftable] = ['files', 'files', 'reftable'].map(copyIn);
    const repositories = [files, reftable].map((repo) => open(repo));
    for (let step = 0; step < 60; step++) {
      const [args, act] = randomStep(random);
      const { status, stderr } = byGit.run(args);
      const label = `step ${step}: ${args.join(' ')}\n${stderr}`;
      for (const repository of repositories) {
        if (status === 0) expect(() => act(repository), label).not.toThrow();
        else
          expect(() => act(repository), label).toThrow(
            expect.objectContaining({ name: 'PlaitError' }),
          );
      }
      expect(stateOf(files), label).toEqual(stateOf(byGit));
      expect(stateOf(reftable), label).toEqual(stateOf(byGit));
    }
    expect(gitRefLines(files)).toEqual(gitRefLines(byGit));
    expect(
      Object.keys(refFiles(gitDirOf(files))).filter((path) => /\.(lock|new)$/.test(path)),
    ).toEqual([]);
    files.git('fsck', '--strict');
  },
);

describe.each(['files', 'reftable'])('%s', (format) => {
  test.each([
    ['changed-meanwhile', { name: main, from: one, to: two }],
    ['changed-meanwhile', { name: 'HEAD', from: { target: 'refs/heads/other' } }],
    ['already-exists', { name: 'refs/heads/main/below', to: one }],
    ['already-exists', { name: 'refs/heads/new/below', to: one }],
    ['already-exists', { name: 'refs/tags', to: one }],
    ['already-exists', { name: 'refs/heads/main/unborn', from: null }],
    ['bad-argument', { name: 'refs/heads/new', to: two }],
    ['bad-argument', { name: 'HEAD', to: null, noDeref: true }],
    ['wrong-object-type', { name: main, to: tag }],
    ['missing-object', { name: 'refs/x', to: '1'.repeat(40) }],
    ['invalid-name', { name: 'refs/../config', to: null }],
    ['invalid-name', { name: 'config', to: one }],
  ])('one update refused (%s: %j) stops them all', (code, refused) => {
    const repo = copyIn(format);
    const before = refFiles(gitDirOf(repo));
    const updates = [
      { name: 'refs/heads/new', to: one },
      { name: 'refs/remotes/o/x', to: one },
      refused,
    ];
    expect(failureOf(() => updateRefs(open(repo), updates)).code).toBe(code);
    expect(refFiles(gitDirOf(repo))).toEqual(before);
  });

  test('a prepared transaction keeps others out, shows nothing, and can be dropped', () => {
    const repo = copyIn(format);
    const before = refFiles(gitDirOf(repo));
    const prepared = new RefTransaction(open(repo), [{ name: main, to: one }]);
    const failure = failureOf(() => updateRef(open(repo), { name: main, to: two }));
    expect(failure.code).toBe('locked');
    expect(existsSync(failure.data.lockPath)).toBe(true);
    expect(open(repo).refs.resolve(main)).toBe(three);
    prepared.abort();
    expect(refFiles(gitDirOf(repo))).toEqual(before);
  });

  test('an observer hears of every change first, and can stop them', () => {
    const repo = copyIn(format);
    const [repository, before, heard] = [open(repo), refFiles(gitDirOf(repo)), []];
    const beforeRefs = (changes) => {
      heard.push(...changes.map(({ name }) => name));
      throw new Error('no');
    };
    writeObservers.set(repository, { beforeRefs });
    expect(() => updateRef(repository, { name: main, to: one })).toThrow('no');
    expect([heard, refFiles(gitDirOf(repo))]).toEqual([['HEAD', main], before]);
  });

  test('a whole log can be replaced, emptied and removed', () => {
    const repository = open(copyIn(format));
    const { refs } = repository;
    const [first, , last] = refs.reflog(main);
    const headLog = refs.reflog('HEAD');
    updateRef(repository, { name: main, from: three, to: one, reflog: [first, last, first] });
    expect([refs.resolve(main), refs.reflog(main), refs.reflog('HEAD')]).toEqual([
      one,
      [first, last, first],
      headLog,
    ]);
    updateRef(repository, { name: main, reflog: [] });
    expect([refs.hasReflog(main), refs.reflog(main)]).toEqual([true, []]);
    updateRef(repository, { name: main, reflog: null });
    expect([refs.hasReflog(main), refs.resolve(main)]).toEqual([false, one]);
  });

  test('a branch is renamed into its own folder and back, and to another case', () => {
    const repository = open(copyIn(format), { configOverrides: ['core.ignoreCase=true'] });
    const names = [main, `${main}/old`, main, 'refs/heads/Main'];
    for (const [at, name] of names.slice(1).entries()) {
      renameRef(repository, names[at], name, { message: 'renamed' });
      expect(refLines(repository, 'refs/heads/')).toEqual([`${name} ${three} `]);
      expect(repository.refs.head().branch).toBe(name);
      expect(repository.refs.reflog(name)).toHaveLength(4 + at);
    }
  });

  test('a thousand refs come and go at once', () => {
    const repo = copyIn(format);
    const repository = open(repo);
    const names = Array.from({ length: 1000 }, (_, at) => `refs/tags/many/${at}`).sort();
    updateRefs(
      repository,
      names.map((name) => ({ name, from: null, to: tag })),
    );
    expect(repository.refs.list('refs/tags/many/')).toEqual(
      names.map((name) => ({ name, id: tag, peeled: one })),
    );
    if (format === 'files')
      expect(repo.git('show-ref', '-d').match(/many.*\^\{\}/g)).toHaveLength(1000);
    updateRefs(
      repository,
      names.map((name) => ({ name, from: tag, to: null })),
    );
    expect(refLines(repository)).toEqual(gitRefLines(base));
  });

  test('core.sharedRepository opens every new file and folder to the group', () => {
    const repo = copyIn(format);
    const list = () => readdirSync(gitDirOf(repo), { recursive: true });
    const before = list();
    updateRef(open(repo, { configOverrides: ['core.sharedRepository=0660'] }), {
      name: 'refs/heads/x/y',
      to: one,
    });
    const made = list()
      .filter((path) => !before.includes(path))
      .map((path) => statSync(join(gitDirOf(repo), path)));
    expect(made.length).toBeGreaterThan(0);
    for (const stats of made) expect(stats.mode & 0o7777).toBe(stats.isFile() ? 0o660 : 0o2770);
  });
});

describe('files', () => {
  test.runIf(existsSync('/dev/full'))(
    'a full disk at the last log takes back the earlier ones',
    () => {
      const repo = copyIn('files');
      const before = refFiles(gitDirOf(repo));
      symlinkSync('/dev/full', join(gitDirOf(repo), 'logs/refs/heads/full'));
      const updates = [main, 'refs/heads/new', 'refs/heads/full'].map((name) => ({
        name,
        to: one,
      }));
      expect(failureOf(() => updateRefs(open(repo), updates)).message).toContain(
        'The disk is full',
      );
      expect(refFiles(gitDirOf(repo))).toEqual(before);
    },
  );

  test('deleting a ref that is both loose and packed leaves the packed file as Git does', () => {
    const repo = copyIn('files');
    repo.git('branch', 'deep/er', one);
    repo.git('pack-refs', '--all');
    repo.git('branch', '-f', 'deep/er', two);
    const twin = twinOf(repo);
    twin.git('update-ref', '-d', 'refs/heads/deep/er');
    updateRef(open(repo), { name: 'refs/heads/deep/er', to: null });
    expect(refFiles(gitDirOf(repo))).toEqual(refFiles(gitDirOf(twin)));
    expect(existsSync(join(gitDirOf(repo), 'refs/heads/deep'))).toBe(false);
  });

  test('a packed file that is a link is changed where it really is', () => {
    const repo = copyIn('files');
    repo.write({ '../shared-refs': `${one} refs/heads/a\n` });
    symlinkSync('../../shared-refs', join(gitDirOf(repo), 'packed-refs'));
    updateRef(open(repo), { name: 'refs/heads/a', from: one, to: null });
    expect(readFileSync(join(repo.path, '../shared-refs'), 'utf8')).not.toContain(one);
  });

  test('a broken ref is never overwritten, but can be left and deleted', () => {
    const repo = copyIn('files');
    repo.write({ '.git/refs/heads/main': 'junk', '.git/refs/heads/bad name': `${one}\n` });
    const repository = open(repo);
    expect(failureOf(() => updateRef(repository, { name: 'HEAD', to: one })).code).toBe(
      'corrupt-refs',
    );
    updateRef(repository, { name: 'HEAD', to: one, noDeref: true });
    updateRefs(
      repository,
      repository.refs.survey().broken.map(({ name }) => ({ name, to: null })),
    );
    expect(repository.refs.survey().broken).toEqual([]);
    repo.git('fsck');
  });

  test('a damaged packed file is not rewritten, and a torn log line swallows nothing', () => {
    const repo = copyIn('files');
    const packed = `${one} refs/heads/a\n${two.slice(1)} refs/heads/b\n`;
    repo.write({ '.git/packed-refs': packed, '.git/logs/refs/heads/main': one });
    expect(failureOf(() => updateRef(open(repo), { name: 'refs/heads/a', to: null })).code).toBe(
      'corrupt-refs',
    );
    expect(readFileSync(join(gitDirOf(repo), 'packed-refs'), 'utf8')).toBe(packed);
    updateRef(open(repo), { name: main, to: one, message: 'kept' });
    expect(open(repo).refs.reflog(main)).toMatchObject([{ message: 'kept' }]);
  });
});

describe.each(['reftable', 'reftable-sha256'])('a stack that Git began: %s', (name) => {
  test('stays short as it grows, and loses nothing', () => {
    const repo = new TestRepository(newFormatRepository(name).path);
    const [repository, reader] = [open(repo), open(repo)];
    const before = refLines(reader);
    const { id } = repository.refs.head();
    const folder = join(gitDirOf(repo), 'reftable');
    const listed = () => readFileSync(join(folder, 'tables.list'), 'utf8').trim().split('\n');
    updateRef(repository, { name: 'refs/heads/late', to: null });
    for (let at = 0; at < 40; at++) {
      updateRef(repository, {
        name: `refs/heads/zz/${at}`,
        to: id,
        message: 'm'.repeat(at === 20 ? 9000 : at),
      });
      expect(listed().length).toBeLessThanOrEqual(6);
      expect(refLines(reader, 'refs/heads/zz/')).toHaveLength(at + 1);
    }
    expect(listed()[0], 'the large table is not rewritten').toMatch(/-0x00000000000f-/);
    expect(readdirSync(folder).sort()).toEqual([...listed(), 'tables.list']);
    packRefs(repository);
    expect(listed()).toEqual([
      expect.stringMatching(/^0x000000000001-0x00000000003b-[0-9a-f]{8}\.ref$/),
    ]);
    expect(refLines(reader).filter((line) => !line.includes('/zz/'))).toEqual(before.slice(1));
    expect(reader.refs.hasReflog('refs/heads/late')).toBe(false);
  });

  test("another process's compaction lock delays only compaction", () => {
    const repo = new TestRepository(newFormatRepository(name).path);
    const tables = readFileSync(join(gitDirOf(repo), 'reftable/tables.list'), 'utf8')
      .trim()
      .split('\n');
    repo.write({ [`.git/reftable/${tables[1]}.lock`]: '' });
    const repository = open(repo);
    const { id } = repository.refs.head();
    for (const branch of 'abcd') updateRef(repository, { name: `refs/heads/${branch}`, to: id });
    expect(repository.refs.resolve('refs/heads/d')).toBe(id);
    expect(readdirSync(join(gitDirOf(repo), 'reftable'))).toEqual(
      expect.arrayContaining([tables[1], `${tables[1]}.lock`]),
    );
  });
});
