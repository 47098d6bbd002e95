import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { expectSameAsGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { startDaemon, startHttp, stopServers } from '../support/servers';
import { ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { cloned, cloneSite, fail, Pair, succeed } from './pair';

const root = tempFolder('served');
const project = new ServedProject(root).withHistory();
const urls = { file: `file://${root}`, git: '', http: '', http0: '', dumb: '' };

beforeAll(async () => {
  urls.git = (await startDaemon(root)).url;
  urls.http = (await startHttp(root, { gzip: true })).url;
  urls.http0 = (await startHttp(root, { version0: true })).url;
  urls.dumb = (await startHttp(root, { dumb: true })).url;
});
afterAll(stopServers);

/** What does not depend on the transport is compared over the cheapest. */
const usual = sweep<'file' | 'git'>('file', 'git');

/** Git 2.39 makes no `origin/HEAD` in a fetch. */
const likeOldGit = '-c remote.origin.followRemoteHEAD=never';

describe('each transport gives what Git gets', () => {
  const ways = [
    ...sweep([], [['file', 2] as const, ['file', 0] as const]),
    ['git', 2],
    ['git', 0],
    ['http', 2],
    ['http0', 2],
    ['dumb', 2],
  ] as const;
  test.each(ways)('%s, asking for version %i', async (way, version) => {
    const served = new ServedProject(root, `${way}-${version}.git`).withHistory();
    if (way === 'dumb') served.git('repack', '-q', '-a', '-d');
    served.git('update-server-info');
    const pair = await Pair.clone(`-c protocol.version=${version} ${urls[way]}/${served.name}`);
    // Enough commits that the server does not know to need several rounds.
    const own = Array.from(
      { length: 60 },
      (_, at) =>
        `commit refs/heads/own\ncommitter A <a@example.com> ${1_800_000_000 + at} +0000\ndata 0\n` +
        (at === 0 ? 'from refs/heads/main\n' : ''),
    );
    pair.both((it) => it.gitWithInput(own.join('\n'), 'fast-import', '--quiet'));
    served.grow('main', 2);
    served.grow('topic', 1, 'main~5');
    served.grow('fresh', 1, 'main');
    served.git('tag', '-a', '-m', 'Two', 'v2', 'main~1');
    served.git('tag', '-a', '-m', 'Old', 'old', 'main~6');
    served.git('update-server-info');
    await pair.same('fetch');
    expectSound(pair.ours);
    const packs = readdirSync(join(pair.ours.path, '.git/objects/pack'));
    const counts = packs
      .filter((name) => name.endsWith('.pack'))
      .map((name) => readFileSync(join(pair.ours.path, '.git/objects/pack', name)).readUInt32BE(8));
    // 52 objects in the clone. Negotiation keeps them from coming again.
    if (way !== 'dumb') expect(Math.min(...counts)).toBeLessThan(35);
  });
});

describe('clone', () => {
  test.each([
    '--bare',
    '--mirror',
    '-b topic -o upstream --no-tags',
    '-b v1',
    '--single-branch -b topic',
    '--depth 2',
    '--depth 1 --no-single-branch -n',
    '--bare --depth 5',
    '--shallow-exclude v1',
    '--shallow-since @1700000400',
  ])('%s', async (options) => {
    await Pair.clone(`${options} ${urls[usual]}/project.git`);
  });

  test('of an empty repository, a detached one, and one with SHA-256 ids', async () => {
    const served = new ServedProject(root, 'long.git', '--object-format=sha256').withHistory();
    const pair = await Pair.clone(`${urls.git}/long.git`);
    served.grow('main');
    await pair.same('pull');
    expect(await fail(await cloned(project.path), `fetch ${served.path}`)).toContain('sha256');
    served.git('update-ref', '--no-deref', 'HEAD', 'main~1');
    await Pair.clone(`${urls[usual]}/long.git`);
    new ServedProject(root, 'empty.git', '-b', 'trunk');
    await Pair.clone(`${urls[usual]}/empty.git`);
  });

  test('of a path links its files, and can borrow or take a bundle instead', async () => {
    const { ours } = await Pair.clone(project.path);
    const head = project.git('rev-parse', 'main').replace(/../, 'objects/$&/');
    expect(statSync(join(ours.path, '.git', head)).ino).toBe(
      statSync(join(project.path, head)).ino,
    );
    const alternates = (it: TestRepository) => join(it.path, '.git/objects/info/alternates');
    const shared = await cloned(project.path, '--shared');
    expect(readFileSync(alternates(shared), 'utf8')).toBe(`${project.path}/objects\n`);
    const old = await cloned(`${urls[usual]}/project.git`, '--single-branch', '-b', 'topic');
    const borrowing = await cloned(`${urls[usual]}/project.git`, '--reference', old.path);
    expect(borrowing.git('count-objects', '-v')).toContain('in-pack: 2');
    const alone = await cloned(
      `${urls[usual]}/project.git`,
      '--reference',
      old.path,
      '--dissociate',
    );
    expect(existsSync(alternates(alone))).toBe(false);
    for (const it of [shared, borrowing, alone]) expectSound(it);
    project.git('bundle', 'create', '-q', `${root}/all.bundle`, '--all');
    await Pair.clone(`${root}/all.bundle`);
  });

  test('names its folder, keeps a Git folder apart, and leaves a full folder alone', async () => {
    const { outside } = cloneSite();
    await succeed(outside, `clone --separate-git-dir apart --ref-format files ${project.path}/`);
    const made = new TestRepository(join(outside.path, 'project'), outside.baseEnv);
    expect(made.git('rev-parse', '--git-dir')).toBe(join(outside.path, 'apart'));
    expect(made.git('status', '--short')).toBe('');
    expect(await fail(outside, `clone ${project.path}`)).toContain('not an empty folder');
    expect(made.git('rev-parse', 'HEAD')).toBe(project.git('rev-parse', 'main'));
    expect(await fail(outside, `clone -b nowhere ${project.path} a/b/c`)).toContain('nowhere');
    expect(readdirSync(outside.path).sort()).toEqual(['apart', 'project']);
    symlinkSync(join(made.path, 'main.txt'), join(outside.path, 'apart/objects/pack/pack-1.pack'));
    expect(await fail(outside, 'clone project linked')).toContain('is a symbolic link');
    const { stderr } = await succeed(outside, `clone --progress file://${project.path} metered`);
    const meters = stderr.split('\n').flatMap((line) => /^\r([\w ]+)/.exec(line)?.[1] ?? []);
    expect(meters).toContain('Receiving objects');
    expect(meters).toEqual([...new Set(meters)]);
    expect(meters).not.toContain('Writing objects');
    const tables = await cloned(project.path, '--ref-format=reftable');
    expect((await succeed(tables, 'show-ref')).stdout).toBe(`${made.git('show-ref')}\n`);
  });
});

test('refspecs, tags and pruning', async () => {
  const served = new ServedProject(root, 'specs.git').withHistory();
  const url = `${urls[usual]}/specs.git`;
  const pair = await Pair.clone(`${likeOldGit} ${url}`);
  served.grow('main');
  served.grow('side', 1, 'main~3');
  served.git('update-ref', 'refs/pull/1/head', 'side');
  await pair.same(
    'fetch --dry-run',
    'fetch origin main',
    'fetch -v origin side:mine refs/pull/1/head tag v1',
    'fetch origin topic:mine',
    'fetch -a origin +topic:mine',
    'fetch origin refs/heads/*:refs/copies/* ^refs/heads/topic',
    `fetch ${url}`,
    `fetch origin ${served.git('rev-parse', 'main~2')}`,
  );
  await fail(pair.ours, 'fetch --atomic origin main:mine topic:other');
  expect(pair.ours.git('branch', '--list', 'other')).toBe('');
  expect(await fail(pair.ours, 'fetch origin main:main')).toContain('is checked out');
  expect(await fail(pair.ours, 'fetch origin absent')).toContain('no ref absent');
  await succeed(pair.ours, 'fetch origin main');
  await fail(pair.ours, 'fetch origin absent');
  expect(readFileSync(join(pair.ours.path, '.git/FETCH_HEAD'), 'utf8')).toBe('');
  served.git('tag', '-f', 'light', 'main');
  served.git('branch', '-m', 'topic', 'topic/one');
  served.git('tag', '-d', 'v1');
  await pair.same('fetch --prune', 'fetch --tags', 'fetch --tags -f', 'fetch -p -P');
  expectSound(pair.ours);
  pair.ours.git('remote', 'set-head', 'origin', '-d');
  await succeed(pair.ours, '-c remote.origin.followRemoteHEAD=create fetch');
  expect(pair.ours.git('symbolic-ref', 'refs/remotes/origin/HEAD')).toBe(
    'refs/remotes/origin/main',
  );
});

test.each([usual, 'http0'] as const)('a shallow clone deepens over %s', async (way) => {
  // Over HTTP in version 0, Git overlooks the tags of the commits that deepening brings.
  const tags = way === 'http0' ? '--no-tags ' : '';
  const pair = await Pair.clone(`--depth 1 ${tags}${urls[way]}/project.git`);
  await pair.same('fetch --deepen 2', ...(tags ? [] : ['fetch --depth 2', 'fetch --depth 6']));
  expectSound(pair.ours);
  const shallow = `file://${pair.ours.path}`;
  expectSound(await cloned(shallow));
  expect(await fail(TestRepository.init(), `fetch ${shallow} main:x`)).toContain(
    '--update-shallow',
  );
  await pair.same('fetch --unshallow');
  expectSound(pair.ours);
});

test('several remotes are fetched at once, and a pull keeps merges', async () => {
  const [first, second] = ['first', 'second'].map((name) =>
    new ServedProject(root, `${name}.git`).withHistory(),
  );
  const pair = await Pair.clone(`${likeOldGit} ${urls[usual]}/first.git`);
  pair.git(`remote add second ${urls[usual]}/second.git`);
  pair.git('config remote.second.followRemoteHEAD never');
  // Git's logs would quote the commands that it runs for each remote.
  pair.git('config core.logAllRefUpdates false');
  pair.both((git) => git.write({ '.git/logs': null }));
  await pair.same('fetch --all');
  second.grow('main');
  second.git('branch', '-D', 'topic');
  await pair.same('remote update -p');
  first.grow('main');
  pair.both((git) => {
    git.git('checkout', '-qb', 'aside');
    git.commit('Aside', { aside: 'aside\n' });
    git.git('checkout', '-q', 'main');
    git.git('merge', '--no-ff', '-m', 'Join', 'aside');
  });
  await pair.same('pull --rebase=merges');
});

test('ls-remote', async () => {
  const repository = await cloned(project.path);
  for (const options of ['', '--symref', '--heads --tags --refs', '--get-url']) {
    await expectSameAsGit(repository, `ls-remote ${options} origin`.replace('  ', ' '));
  }
  await expectSameAsGit(
    repository,
    `-c protocol.version=1 ls-remote ${urls.git}/project.git v* main`,
  );
  await expectSameAsGit(cloneSite().outside, `ls-remote --exit-code ${project.path} nothing`);
});

test('remotes are added, changed, renamed and removed', async () => {
  const pair = await Pair.clone(`${likeOldGit} ${project.path}`);
  pair.git(`config url.${root}/.insteadOf short:`);
  pair.git(`config url.${root}/push/.pushInsteadOf short:`);
  pair.git('config remote.pushDefault origin');
  pair.git('update-ref refs/remotes/origin/gone HEAD');
  const commands = [
    'remote add -f -t topic --no-tags second short:project.git',
    'remote add second again',
    'remote add --mirror=push backup short:backup.git',
    'remote set-url --add second short:other.git',
    'remote set-url second short:third.git other',
    'remote -v',
    'remote get-url --push --all second',
    'remote set-url --delete second third',
    'remote set-branches --add second main',
    'remote set-head second topic',
    'remote set-head second -d',
    'remote prune origin',
    'remote set-head origin -a',
    'remote remove second',
    'remote remove second',
    'remote',
  ];
  for (const command of commands) {
    const { actual, expected, label } = await pair.same(command);
    expect(actual.stdout, label).toBe(expected.stdout);
  }
  const { ours, judge } = pair;
  const shown = (await succeed(ours, 'remote show origin')).stdout;
  expect(shown).toBe(judge.git('remote', 'show', 'origin').replace(/ {2}Local ref conf.*/s, ''));
  judge.git('remote', 'rename', 'origin', 'first');
  await succeed(ours, 'remote rename origin first');
  for (const view of ['config --local -l', 'branch -avv', 'reflog first/topic']) {
    expect(ours.git(...view.split(' '))).toBe(judge.git(...view.split(' ')));
  }
  ours.git('remote', 'add', 'private', 'https://ann:secret@example.invalid/a.git');
  expect((await succeed(ours, 'remote show -n private')).stdout).toContain(
    'Fetch URL: https://example.invalid/a.git\n  Push  URL: https://example.invalid/a.git\n',
  );
  expectSound(ours);
});
