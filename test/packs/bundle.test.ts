import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound, storedObjects } from '../support/snapshot';
import { editedProject, objectFiles } from './support';

let project: TestRepository;
beforeAll(() => void (project = editedProject()));

const headerOf = (repo: TestRepository, name: string) =>
  readFileSync(join(repo.path, name), 'latin1').split('\n\n')[0];

async function expectBundleLikeGits(repo: TestRepository, words: string) {
  const argsFor = (file: string) => ['bundle', 'create', ...words.replace('FILE', file).split(' ')];
  repo.git(...argsFor('git.bundle'));
  expect((await plaitGit(repo, argsFor('plait.bundle'))).status).toBe(0);
  expect(headerOf(repo, 'plait.bundle')).toBe(headerOf(repo, 'git.bundle'));
  await expectSameAsGit(repo, 'bundle verify plait.bundle');
  return join(repo.path, 'plait.bundle');
}

test.each([
  'FILE v1..main side',
  'FILE -3 main',
  'FILE --since=@1600000600 --branches',
  '--version=3 FILE v2 ^side',
  'FILE --filter=blob:none main',
])(
  "the header and the description are Git's for %s",
  async (words) => void (await expectBundleLikeGits(project, words)),
);

test.each(['sha1', 'sha256'])('Git clones a whole %s bundle', async (format) => {
  const source = editedProject(`--object-format=${format}`);
  const path = await expectBundleLikeGits(source, 'FILE --all');
  await expectSameAsGit(source, 'bundle list-heads git.bundle refs/heads/side HEAD');
  const clone = new TestRepository(tempFolder());
  clone.git('clone', '-q', '--mirror', path, '.');
  expect(storedObjects(clone)).toEqual(storedObjects(source));
  expectSound(clone);
});

test('a bundle that builds on commits is taken only by a repository that has them', async () => {
  const receiver = TestRepository.init();
  const [early, late] = ['early.bundle', 'late.bundle'].map((name) => join(project.path, name));
  project.git('bundle', 'create', early, 'v2');
  project.git('bundle', 'create', late, 'v2..main');
  const refused = await plaitGit(receiver, ['bundle', 'unbundle', late]);
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${project.git('rev-parse', 'v2^{}')} Commit 24`),
  });
  await plaitGit(receiver, ['bundle', 'unbundle', early]);
  const { stdout } = await plaitGit(receiver, ['bundle', 'unbundle', late]);
  expect(stdout).toBe(`${project.git('rev-parse', 'main')} refs/heads/main\n`);
  receiver.git('update-ref', 'refs/heads/main', stdout.slice(0, 40));
  expectSound(receiver);
});

test("a shallow clone's bundle says what it lacks", async () => {
  const shallow = new TestRepository(tempFolder());
  shallow.git('clone', '-q', '--bare', '--depth=2', `file://${project.path}`, '.');
  await plaitGit(shallow, ['bundle', 'create', 'x.bundle', 'main']);
  expect(headerOf(shallow, 'x.bundle')).toContain(`\n-${project.git('rev-parse', 'main~2')} \n`);
  project.git('fetch', '-q', join(shallow.path, 'x.bundle'), 'main');
});

test('bad bundles are explained, and a failure keeps the earlier file', async () => {
  const repo = TestRepository.init();
  const whole = Buffer.from(
    (await plaitGit(project, ['bundle', 'create', '-', 'main'])).stdout,
    'latin1',
  );
  const files = {
    'does not start as a bundle does': 'hello\n',
    'it is cut short': whole.subarray(0, 30),
    'its header holds the line': '# v2 git bundle\nabc refs/heads/main\n\n',
    'which Plait does not know': '# v3 git bundle\n@future\n\n',
    'has sha256 ids': '# v3 git bundle\n@object-format=sha256\n\n',
    'its checksum is wrong': whole.subarray(0, -100),
  };
  for (const [reason, content] of Object.entries(files)) {
    repo.write({ x: content });
    expect((await plaitGit(repo, ['bundle', 'verify', 'x'])).stderr).toContain(reason);
  }
  expect((await plaitGit(repo, ['bundle', 'unbundle', 'x'])).stderr).toContain(
    'The pack ended early',
  );
  expect(objectFiles(join(repo.path, '.git'))).toEqual([]);
  expect(
    (await plaitGit(project, ['bundle', 'create', join(repo.path, 'x'), 'main..main'])).stderr,
  ).toContain('would be empty');
  expect([readdirSync(repo.path), readFileSync(join(repo.path, 'x')).length]).toEqual([
    ['.git', 'x'],
    whole.length - 100,
  ]);
});
