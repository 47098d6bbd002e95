import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { numberedHistory } from '../support/regression';
import { Twins } from '../support/twins';

function bisectFiles({ path }: TestRepository) {
  const names = readdirSync(`${path}/.git`).filter((name) => /^BISECT_(?!RUN)/.test(name));
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(`${path}/.git/${name}`, 'utf8')]),
  );
}

/** Also compares the files of the bisect after each command. */
async function same(twins: Twins, ...commands: string[]) {
  for (const command of commands) {
    await twins.same(`bisect ${command}`);
    expect(bisectFiles(twins.ours), command).toEqual(bisectFiles(twins.judge));
  }
}

function withSideBranch() {
  const repo = numberedHistory();
  repo.git('switch', '-qc', 'side', 'c4');
  repo.commit('Aside', { side: 'side\n' });
  repo.git('switch', '-q', 'main');
  return repo;
}

const bisect = (repo: TestRepository, command: string) =>
  plaitGit(repo, ['bisect', ...command.split(' ')]);
const below = (limit: number) => ['sh', '-c', `test $(cat n) -lt ${limit}`];

test('a search by hand leaves the output and files of Git at every step', async () => {
  const twins = new Twins(numberedHistory());
  await same(
    twins,
    'log',
    'reset',
    'start',
    'terms',
    'good c1',
    'good c2',
    'bad',
    'terms',
    'terms --term-old',
  );
  await same(
    twins,
    'new',
    'bad c9 c10',
    'visualize --oneline',
    'good',
    'bad',
    'good',
    'log',
    'reset',
  );
  twins.expectSound();
});

test('other terms, paths, first parents and no checkout', async () => {
  const twins = new Twins(numberedHistory());
  await same(twins, 'start', 'new', 'old c1', 'old', 'reset c3');
  await same(
    twins,
    'start --no-checkout --first-parent --term-old=broken --term-new fixed c12 c1 -- even',
  );
  await same(twins, 'broken', 'fixed', 'reset');
});

test('a merge base is tested first', async () => {
  const twins = new Twins(withSideBranch());
  await same(
    twins,
    'start c12 side',
    'good',
    'reset',
    'start c12 side',
    'skip',
    'reset',
    'start c12 side',
  );
  expect(await twins.refused('bisect bad')).toContain('where the branches part, is already bad');
});

test('swapped ends and bad terms are refused, and no bisect is left', async () => {
  const twins = new Twins(numberedHistory());
  expect(await twins.refused('bisect start c1 c12')).toContain('swapped');
  for (const terms of ['--term-new=skip', '--term-old=bad --term-new=x', '--term-new=a..b']) {
    expect((await bisect(twins.ours, `start ${terms} c12 c1`)).stderr).toContain(
      'Choose another term',
    );
  }
  expect(bisectFiles(twins.ours)).toEqual({});
});

test('where only skipped commits are left, all candidates are listed', async () => {
  const twins = new Twins(numberedHistory());
  await same(twins, 'start c5 c1');
  const { actual, expected } = await twins.run('bisect skip c1..c4');
  expect(actual.stdout.split('\n').sort()).toEqual(expected.stdout.split('\n').sort());
  expect(bisectFiles(twins.ours)).toEqual(bisectFiles(twins.judge));
});

test('either tool goes on with the bisect of the other, and replays its log', async () => {
  const repo = numberedHistory(30);
  const log = `${tempFolder()}/log`;
  const tools = [
    (command) => bisect(repo, command),
    (command) => repo.run(['bisect', ...command.split(' ')]),
  ];
  for (const first of [0, 1]) {
    let { stdout } = await tools[first]('start --term-old=fast --term-new=slow HEAD c1');
    for (let turn = first + 1; stdout.startsWith('Bisecting'); turn++) {
      const isFast = Number(readFileSync(`${repo.path}/n`, 'utf8')) < 19;
      ({ stdout } = await tools[turn % 2](isFast ? 'fast' : 'slow'));
    }
    const found = `${repo.git('rev-parse', 'c19')} is the first slow commit`;
    expect(stdout).toContain(found);
    writeFileSync(log, (await tools[first]('log')).stdout);
    await tools[first]('reset');
    expect((await tools[1 - first](`replay ${log}`)).stdout).toContain(found);
    await tools[first]('reset');
    expect(repo.git('status', '-sb')).toBe('## main');
  }
});

test('a faulty log leaves the bisect in progress alone', async () => {
  const repo = numberedHistory();
  await bisect(repo, 'start c12 c1');
  const before = bisectFiles(repo);
  for (const text of ['nonsense\n', 'git bisect start\ngit bisect good nowhere\n']) {
    repo.write({ log: text });
    expect((await bisect(repo, 'replay log')).status).toBe(1);
    expect(bisectFiles(repo)).toEqual(before);
  }
});

test('run follows the exit status, and a missing command blames no one', async () => {
  const twins = new Twins(numberedHistory());
  await same(twins, 'start c12 c1');
  const { actual, expected } = await twins.run(['bisect', 'run', ...below(9)]);
  expect(actual.stdout.trimEnd()).toBe(expected.stdout.trimEnd());

  const repo = twins.ours;
  await bisect(repo, 'start c12 c1');
  const before = bisectFiles(repo);
  expect((await bisect(repo, 'run no-such-command')).stderr).toContain(
    'is missing or cannot be run',
  );
  expect((await plaitGit(repo, ['bisect', 'run', 'sh', '-c', 'exit 200'])).status).toBe(56);
  expect(bisectFiles(repo)).toEqual(before);
  const skipping = 'test $(cat n) = 6 && exit 125; test $(cat n) -lt 9';
  await plaitGit(repo, ['bisect', 'run', 'sh', '-c', skipping]);
  expect(repo.git('bisect', 'log')).toMatch(
    /# skip: .* Step 6\n[^]*# first bad commit: .* Step 9$/,
  );
});

test('a blocked checkout keeps the answer and the changes', async () => {
  const repo = numberedHistory();
  await bisect(repo, 'start c12 c1');
  repo.write({ n: 'mine\n' });
  expect((await bisect(repo, 'good')).status).toBe(1);
  expect((await bisect(repo, 'reset')).status).toBe(1);
  expect(readFileSync(`${repo.path}/n`, 'utf8')).toBe('mine\n');
  repo.git('restore', 'n');
  expect((await bisect(repo, 'next')).stdout).toContain('Step 9');
});

test('a bare repository is bisected without a checkout', async () => {
  const bare = new TestRepository(tempFolder());
  bare.git('clone', '-q', '--bare', numberedHistory().path, '.');
  await bisect(bare, 'start c12 c1');
  await plaitGit(bare, ['bisect', 'run', 'sh', '-c', 'test $(git show BISECT_HEAD:n) -lt 4']);
  expect(bare.git('rev-parse', 'refs/bisect/bad')).toBe(bare.git('rev-parse', 'c4'));
});

test('rev-list --bisect', async () => {
  const repo = numberedHistory();
  for (let nth = 1; nth <= 12; nth++) await expectSameAsGit(repo, `rev-list --bisect c${nth} ^c1`);
  await expectSameAsGit(repo, 'rev-list --bisect main -- even');
  repo.git('bisect', 'start', 'c12', 'c7');
  await expectSameAsGit(repo, 'rev-list --bisect');
});
