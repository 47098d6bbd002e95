import fc from 'fast-check';
import { createCipheriv, createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { sha1 } from '../../core/format/hash';
import { hashObject } from '../../core/format/object';
import { DeltaEncoder, DeltaIndex } from '../../core/format/packs/delta-encoder';
import { formatPackEntry, formatPackHeader } from '../../core/format/packs/pack-entry';
import { formatTree, Mode } from '../../core/format/tree';
import { isConnected } from '../../core/history/objects/connectivity';
import { openRepository } from '../../core/store/repository';
import { receivePack } from '../../core/transport/packs/incoming';
import { plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { expectSound } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { craftedPack, editedProject, inChunks, objectFiles, packByGit } from './support';

let project: TestRepository;
let whole: Buffer;
let tip: string;
beforeAll(() => {
  project = editedProject();
  whole = packByGit(project, 'main', '--delta-base-offset', '--no-reuse-delta');
  tip = project.git('rev-parse', 'main');
});

function emptyRepository() {
  const git = TestRepository.init();
  const repository = openRepository(git.path, { env: git.env });
  const take = (pack: Buffer, options = {}, tips: string[] = []) => {
    const incoming = receivePack(repository, inChunks(pack), options);
    try {
      incoming.checkConnected(tips);
      incoming.accept();
      return join(repository.objectsFolder, `pack/pack-${incoming.checksum}`);
    } finally {
      incoming.close();
    }
  };
  return { git, repository, take, files: () => objectFiles(repository.gitDir) };
}

async function expectIndexLikeGits(repo: TestRepository, pack: Buffer, ...flags: string[]) {
  repo.write({ 'x.pack': pack });
  const expected = repo.git('index-pack', ...flags, '-o', 'git.idx', 'x.pack');
  expect(await plaitGit(repo, ['index-pack', ...flags, 'x.pack'])).toEqual({
    status: 0,
    stdout: `${expected}\n`,
    stderr: '',
  });
  expect(
    readFileSync(join(repo.path, 'x.idx')).equals(readFileSync(join(repo.path, 'git.idx'))),
  ).toBe(true);
}

const idOf = (data: Buffer, type = 'blob' as const) => hashObject(type, data, sha1);
const rawIdOf = (data: Buffer) => Buffer.from(idOf(data), 'hex');
const deltaFrom = (base: Buffer, target: Buffer) => ({
  kind: rawIdOf(base),
  data: new DeltaEncoder().encode(new DeltaIndex().load(base), target),
});
const incompressible = (length: number) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));

test("the index is Git's, byte for byte", async () => {
  await expectIndexLikeGits(project, whole);
  await expectIndexLikeGits(project, whole, '--index-version=2,4000');
  await expectIndexLikeGits(project, packByGit(project, 'main v1 key'));
  await expectIndexLikeGits(project, craftedPack([]));
  const modern = editedProject('--object-format=sha256');
  await expectIndexLikeGits(modern, packByGit(modern, 'main v2'));
  expect((await plaitGit(modern, ['index-pack', '--verify', 'x.pack'])).status).toBe(0);
  modern.write({ 'x.pack': packByGit(modern, 'side') });
  expect((await plaitGit(modern, ['index-pack', '--verify', 'x.pack'])).stderr).toContain(
    'is not the index of',
  );
});

test('objects larger than the buffers, at their edges, and bases that come after their deltas', async () => {
  const large = incompressible(3 << 20);
  const edges = [0, 1 << 20, (1 << 20) - 1, 2 << 20].map((length) => Buffer.alloc(length, 'x'));
  const rewritten = Buffer.concat([large.subarray(0, 1 << 20), Buffer.alloc(2 << 20, 'y')]);
  const message = Buffer.concat([Buffer.from(project.git('cat-file', 'commit', 'main')), edges[1]]);
  const blobs = [large, ...edges].map((data) => ({ kind: 'blob', data }));
  await expectIndexLikeGits(
    project,
    craftedPack([deltaFrom(large, rewritten), ...blobs, { kind: 'commit', data: message }]),
  );
});

test('bases that do not fit in memory together are rebuilt', async () => {
  const versions = [0, 1, 2, 3, 4, 5].map((nth) => incompressible(500 + nth));
  // Each version has the next one as its first delta, and another that must wait for it.
  const deltas = versions.flatMap((base, nth) =>
    [versions[nth + 1], base.subarray(100)]
      .filter(Boolean)
      .map((target) => deltaFrom(base, target)),
  );
  const repo = TestRepository.init();
  repo.git('config', 'core.deltaBaseCacheLimit', '1100');
  await expectIndexLikeGits(repo, craftedPack([{ kind: 'blob', data: versions[0] }, ...deltas]));
});

test('a pack is read the same however it is cut into chunks, and nothing is asked for after it', () => {
  const { repository } = emptyRepository();
  for (const longest of sweep([9, 5000], [1, 9, 5000])) {
    const random = seededRandom(longest);
    const chunks = inChunks(whole, () => 1 + random.below(longest));
    const incoming = receivePack(
      repository,
      () => chunks() ?? expect.unreachable('read past the end'),
    );
    expect(incoming.checksum).toBe(whole.subarray(-20).toString('hex'));
    incoming.close();
  }
});

test('objects are hidden until accepted, and guarded until the refs have moved', () => {
  const { git, repository, files } = emptyRepository();
  const labels = new Set();
  const incoming = receivePack(repository, inChunks(whole), {
    onProgress: ({ label }) => labels.add(label),
  });
  const stem = `pack/pack-${incoming.checksum}`;
  incoming.checkConnected([tip]);
  expect([incoming.view.objects.has(tip), git.run(['cat-file', '-e', tip]).status]).toEqual([
    true,
    1,
  ]);
  incoming.accept();
  expect(files()).toContain(`${stem}.keep`);
  git.git('update-ref', 'refs/heads/main', tip);
  incoming.close();
  expect(files()).toEqual([`${stem}.idx`, `${stem}.pack`]);
  expect([...labels]).toEqual(['Receiving objects', 'Resolving deltas']);
  expectSound(git);
});

test('a thin pack is completed into one that Git indexes the same', async () => {
  const { git, take, files } = emptyRepository();
  const thin = packByGit(project, 'main ^main~4', '--thin', '--no-reuse-delta');
  expect(() => take(thin)).toThrow(/a delta on \w+, which is nowhere to be found/);
  expect(files()).toEqual([]);
  git.git(
    'update-ref',
    'refs/heads/main',
    (take(packByGit(project, 'main~4')), project.git('rev-parse', 'main~4')),
  );
  expect((await plaitGit(git, ['index-pack', '--stdin'], { input: thin })).status).toBe(128);
  const stem = take(thin, {}, [tip]);
  const completed = readFileSync(`${stem}.pack`);
  expect(completed.readUInt32BE(8)).toBeGreaterThan(thin.readUInt32BE(8));
  await expectIndexLikeGits(git, completed);
  expect(readFileSync(`${stem}.idx`).equals(readFileSync(join(git.path, 'git.idx')))).toBe(true);
  git.git('update-ref', 'refs/heads/main', tip);
  expectSound(git);
});

test('index-pack --stdin stores what Git stores', async () => {
  const [ours, theirs] = [TestRepository.init(), TestRepository.init()];
  const args = [
    '-c',
    'pack.writeReverseIndex=false',
    'index-pack',
    '--stdin',
    '--keep=why',
    '--promisor',
  ];
  const { stdout } = await plaitGit(ours, args, { input: whole });
  expect(stdout).toBe(theirs.run(args, { input: whole }).stdout);
  const contents = ({ path }) =>
    objectFiles(join(path, '.git')).map((name) => [
      name,
      readFileSync(join(path, '.git/objects', name), 'latin1'),
    ]);
  expect(contents(ours)).toEqual(contents(theirs));
});

test('a pack that is cut or damaged anywhere is refused, and leaves nothing', () => {
  const { take, files } = emptyRepository();
  const property = fc.property(
    fc.nat(whole.length - 1),
    fc.integer({ min: 1, max: 255 }),
    (at, bits) => {
      expect(() => take(whole.subarray(0, at))).toThrow('The pack ended early');
      const damaged = Buffer.from(whole);
      damaged[at] ^= bits;
      expect(() => take(damaged)).toThrow(PlaitError);
      expect(files()).toEqual([]);
    },
  );
  fc.assert(property, { numRuns: sweep(40, 3000) });
});

test('a cancel or a failing source leaves nothing', () => {
  const { take, files, repository } = emptyRepository();
  const stop = () => {
    throw new PlaitError('cancelled', 'Cancelled.');
  };
  const onProgress = ({ label }) => label === 'Resolving deltas' && stop();
  expect(() => take(whole, { throwIfCancelled: stop })).toThrow('Cancelled.');
  expect(() => take(whole, { onProgress })).toThrow('Cancelled.');
  const start = inChunks(whole.subarray(0, 900));
  expect(() => receivePack(repository, () => start() ?? stop())).toThrow('Cancelled.');
  expect(files()).toEqual([]);
});

test('malformed and oversized entries are refused by name', () => {
  const { take, files } = emptyRepository();
  const base = Buffer.alloc(65536);
  const blob = { kind: 'blob', data: base };
  // 2 GiB less a little, as 32,767 copies of the base.
  const bomb = Buffer.concat([
    Buffer.from('808004' + '8080fcff07', 'hex'),
    Buffer.alloc(32767, 0x80),
  ]);
  const cases = {
    'not the size it declares': [{ kind: 'blob', data: Buffer.alloc(4 << 20), size: 5 }],
    'is not the size': [{ kind: 'blob', data: base, size: 2 ** 40 }],
    'the limit is 256 MiB': [{ kind: 'tree', data: base, size: 2 ** 30 }],
    'as only a bomb does': [blob, { kind: rawIdOf(base), data: bomb }],
    'where no object starts': [blob, { kind: 3, data: bomb }],
    'is a delta on itself': [blob, deltaFrom(base, base)],
    'for another base': [blob, { ...deltaFrom(base.subarray(1), base), kind: rawIdOf(base) }],
  };
  for (const [reason, entries] of Object.entries(cases))
    expect(() => take(craftedPack(entries))).toThrow(reason);
  expect(() => take(whole, { maxSize: 2000 })).toThrow('larger than the limit of 2000 bytes');
  expect(files()).toEqual([]);
});

test('an object may not replace a different one with its id', () => {
  const { take, repository } = emptyRepository();
  const [here, arriving] = [Buffer.from('here'), Buffer.from('arriving')];
  // No colliding pair is at hand, so the index of a stored pack is made to claim the other id.
  const stem = take(craftedPack([{ kind: 'blob', data: here }]));
  const index = readFileSync(`${stem}.idx`);
  for (let byte = 0; byte < 256; byte++)
    index.writeUInt32BE(+(byte >= rawIdOf(arriving)[0]), 8 + byte * 4);
  index.set(rawIdOf(arriving), 1032);
  writeFileSync(`${stem}-copy.idx`, index);
  writeFileSync(`${stem}-copy.pack`, readFileSync(`${stem}.pack`));
  expect(() => take(craftedPack([{ kind: 'blob', data: arriving }]))).toThrow(
    'differs from the one here',
  );

  const folder = join(repository.objectsFolder, idOf(Buffer.from('mended')).slice(0, 2));
  mkdirSync(folder);
  writeFileSync(join(folder, idOf(Buffer.from('mended')).slice(2)), deflateSync('damage'));
  take(craftedPack([{ kind: 'blob', data: Buffer.from('mended') }]));
  expect(repository.objects.readBlob(idOf(Buffer.from('mended'))).toString()).toBe('mended');
});

test('history with anything missing or of the wrong type is not let in', () => {
  const { take, files, repository, git } = emptyRepository();
  const objects = project
    .git('rev-list', '--objects', 'main')
    .split('\n')
    .map((line) => line.slice(0, 40));
  for (const lost of ['main~7', 'main~9:src/deep', 'v1:src/a.c'].map((it) =>
    project.git('rev-parse', it),
  )) {
    const input = objects.filter((id) => id !== lost).join('\n') + '\n';
    const pack = Buffer.from(
      project.run(['pack-objects', '-q', '--stdout'], { input }).stdout,
      'latin1',
    );
    expect(() => take(pack, {}, [tip])).toThrow(`needs object ${lost}, which was not sent`);
  }
  const inner = formatTree([{ mode: Mode.submodule, name: 'a', id: tip }]);
  const outer = formatTree([
    { mode: Mode.file, name: 'file', id: hashObject('tree', inner, sha1) },
  ]);
  const mistyped = craftedPack([inner, outer].map((data) => ({ kind: 'tree', data })));
  expect(() => take(mistyped, {}, [hashObject('tree', outer, sha1)])).toThrow(
    'it is a tree, used as a blob',
  );
  expect(files()).toEqual([]);

  const partial = packByGit(project, 'main', '--filter=blob:none');
  expect(() => take(partial, {}, [tip])).toThrow('which was not sent');
  expect(existsSync(`${take(partial, { promisor: '' }, [tip])}.promisor`)).toBe(true);
  expect(isConnected(repository, [tip])).toBe(true);
  const unpromised = git.gitWithInput(`100644 blob ${'1'.repeat(40)}\tx\n`, 'mktree', '--missing');
  expect(isConnected(repository, [unpromised])).toBe(false);
});

test.runIf(sweep(false, true))(
  'a pack of over 4 GiB is indexed in little memory',
  { timeout: 900_000 },
  async () => {
    const { git, repository } = emptyRepository();
    const [base, target] = [incompressible(900), incompressible(1000)];
    const block = Buffer.concat([Buffer.from('00ffff0000', 'hex'), Buffer.alloc(0xffff)]);
    const digest = createHash('sha1');
    function* pieces() {
      yield formatPackHeader(5);
      for (const blockCount of [22_000, 22_001, 22_002]) {
        const size = blockCount * 0xffff;
        yield Buffer.concat([formatPackEntry('blob', size), Buffer.from('7801', 'hex')]);
        for (let nth = 0; nth < blockCount; nth++) yield block;
        // An empty last block, and the Adler checksum of so many zeros.
        yield Buffer.from(`010000ffff${(size % 65521).toString(16).padStart(4, '0')}0001`, 'hex');
      }
      yield craftedPack([{ kind: 'blob', data: base }, deltaFrom(base, target)]).subarray(12, -20);
    }
    const stream = pieces();
    const before = process.resourceUsage().maxRSS;
    const incoming = receivePack(repository, () => {
      const { value } = stream.next();
      return value ? (digest.update(value), value) : digest.digest();
    });
    incoming.accept();
    incoming.close();
    expect(incoming.byteCount).toBeGreaterThan(2 ** 32);
    expect(process.resourceUsage().maxRSS - before).toBeLessThan(100 * 1024);
    expect(git.run(['cat-file', 'blob', idOf(target)]).stdout).toBe(target.toString('latin1'));
    const input = `${idOf(base)}\n${idOf(target)}\n`;
    const { stdout } = await plaitGit(git, ['pack-objects', '--stdout'], { input });
    await expectIndexLikeGits(git, Buffer.from(stdout, 'latin1'));
  },
);
