import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { listObjects } from '../../core/history/objects/list-objects';
import { Role } from '../../core/store/packing/object-list';
import { withStoredView } from '../../core/store/packing/stored-view';
import { openRepository } from '../../core/store/repository';
import { plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { expectSound } from '../support/snapshot';
import { seededRandom } from '../support/random';
import { randomGraph } from '../support/random-graph';
import { sweep } from '../support/thorough';
import { bytesOf, editedProject, objectFiles, packByGit } from './support';

let project: TestRepository;
beforeAll(() => void (project = editedProject()));

async function packByPlait(
  repo: TestRepository,
  revisions: string,
  flags: string[] = [],
  settings: string[] = [],
) {
  const args = [
    ...settings.flatMap((it) => ['-c', it]),
    'pack-objects',
    '--revs',
    '--stdout',
    ...flags,
  ];
  const { stdout, stderr } = await plaitGit(repo, args, { input: revisions.replaceAll(' ', '\n') });
  expect(stderr).toBe('');
  return bytesOf(stdout);
}

/** What Git finds in a pack. */
function entriesOf(repo: TestRepository, pack: Buffer) {
  repo.write({ 'x.pack': pack });
  repo.git('index-pack', 'x.pack');
  const rows = repo
    .git('verify-pack', '-v', 'x.idx')
    .split('\n')
    .map((line) => line.split(/ +/));
  const entries = rows.filter(([id]) => id.length >= 40 && !id.includes('.'));
  return {
    ids: entries.map(([id]) => id).sort(),
    depth: Math.max(0, ...entries.map((row) => Number(row[5] ?? 0))),
  };
}

test.each([
  ['main v1 v2 key', []],
  ['main ^v2', ['--delta-base-offset']],
  ['main~7', ['--include-tag']],
  ['main:src main:README', ['--filter=blob:none']],
  ['main key', ['--filter=blob:limit=2k']],
  ['main', ['--filter=tree:0']],
  ['main', ['--filter=tree:3']],
  ['main', ['--filter=combine:tree:2+blob:limit=1k']],
  ['main', ['--filter=object:type=blob']],
])('packs the objects that Git does for %s %j', async (revisions, flags) => {
  const expected = entriesOf(project, packByGit(project, revisions, ...flags)).ids;
  expect(entriesOf(project, await packByPlait(project, revisions, flags)).ids).toEqual(expected);
});

test('what is listed and what is had make up all that is wanted, whatever the dates', () => {
  for (let seed = 0; seed < sweep(2, 40); seed++) {
    const repo = randomGraph(seed, { skew: seed % 2 === 1 });
    const random = seededRandom(seed);
    const commits = repo.git('rev-list', '--all').split('\n');
    const reached = (...args: string[]) =>
      repo.git('rev-list', '--objects', '--no-object-names', ...args).split('\n');
    withStoredView(openRepository(repo.path, { env: repo.env }), {}, (view) => {
      for (let round = 0; round < 6; round++) {
        const [wants, haves] = [0, 1].map(() => [random.pick(commits), random.pick(commits)]);
        const list = listObjects(view, { wants, haves: [...haves, '1'.repeat(40)] });
        const sent = list.rowsWith(Role.sent).map((row) => list.ids.idOf(row));
        const [wanted, had] = [reached(...wants), reached(...haves)];
        expect(wanted.filter((id) => !sent.includes(id) && !had.includes(id))).toEqual([]);
        expect(sent.filter((id) => !wanted.includes(id))).toEqual([]);
        if (seed % 2 === 0)
          expect(sent.filter((id) => commits.includes(id) && had.includes(id))).toEqual([]);
      }
    });
  }
});

test("new deltas are about as small as Git's, and keep to the depth asked for", async () => {
  const flags = ['--no-reuse-object', '--delta-base-offset'];
  const ours = await packByPlait(project, 'main', flags);
  expect(ours.length).toBeLessThan(packByGit(project, 'main', ...flags).length * 1.05);
  expect((await packByPlait(project, 'main', flags, ['pack.deltaCacheSize=1'])).equals(ours)).toBe(
    true,
  );
  expect(entriesOf(project, ours).depth).toBeGreaterThan(2);
  expect(
    entriesOf(project, await packByPlait(project, 'main', [...flags, '--depth=2'])).depth,
  ).toBe(2);
  expect(entriesOf(project, await packByPlait(project, 'main', ['--depth=1'])).depth).toBe(1);
  expect(
    entriesOf(project, await packByPlait(project, 'main', [...flags, '--window=0'])).depth,
  ).toBe(0);
});

test('a thin pack is smaller, and Git completes it', async () => {
  const receiver = TestRepository.init();
  receiver.gitWithInput(packByGit(project, 'main~4'), 'index-pack', '--stdin');
  for (const flags of [[], ['--no-reuse-delta']]) {
    const thin = await packByPlait(project, 'main ^main~4', ['--thin', ...flags]);
    expect(thin.length).toBeLessThan(
      (await packByPlait(project, 'main ^main~4', flags)).length / 2,
    );
    receiver.gitWithInput(thin, 'index-pack', '--stdin', '--fix-thin', '--strict');
  }
  receiver.git('update-ref', 'refs/heads/main', project.git('rev-parse', 'main'));
  expectSound(receiver);
});

test("a saved SHA-256 pack of loose and packed objects has Git's index, and ignores replace refs", async () => {
  const repo = editedProject('--object-format=sha256');
  repo.git('reset', '-q', '--hard');
  repo.commit('Loose', { README: 'changed' });
  const input = `${repo.git('rev-list', '--objects', 'main')}\n`;
  repo.git('replace', '--graft', 'main~2');
  for (const flags of [[], ['--revs']]) {
    const options = { input: flags.length > 0 ? 'main\n' : input };
    const name = (await plaitGit(repo, ['pack-objects', ...flags, 'out/p'], options)).stdout.trim();
    const stem = join(repo.path, `out/p-${name}`);
    expect(entriesOf(repo, readFileSync(`${stem}.pack`)).ids).toHaveLength(
      input.split('\n').length - 1,
    );
    expect(readFileSync(`${stem}.idx`).equals(readFileSync(join(repo.path, 'x.idx')))).toBe(true);
  }
});

test('damage in a stored pack is reported, never copied', async () => {
  const repo = editedProject();
  const stem = objectFiles(join(repo.path, '.git'))[0].replace('.idx', '');
  const path = join(repo.path, '.git/objects', `${stem}.pack`);
  const id = repo.git('rev-parse', 'v1:docs/guide.txt');
  const [, , , length, offset] = repo
    .git('verify-pack', '-v', path)
    .split('\n')
    .find((it) => it.startsWith(id))
    .split(/ +/);
  const bytes = readFileSync(path);
  bytes[Number(offset) + Number(length) - 6] ^= 1;
  chmodSync(path, 0o644);
  writeFileSync(path, bytes);
  const { status, stderr } = await plaitGit(repo, [
    'pack-objects',
    '--all',
    '.git/objects/pack/pack',
  ]);
  expect([status, stderr]).toEqual([
    128,
    expect.stringContaining('cannot be read from the damaged pack'),
  ]);
  expect(objectFiles(join(repo.path, '.git'))).toEqual([`${stem}.idx`, `${stem}.pack`]);
});
