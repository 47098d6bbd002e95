import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { hashObject } from '../../core/format/object';
import { formatPackEntry } from '../../core/format/packs/pack-entry';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { writeLongHistory } from '../support/long-history';

const objectsOf = (repo) => openRepository(repo.path, { env: repo.env }).objects;
const packFolder = (repo) => join(repo.path, '.git/objects/pack');
const packPath = (repo) =>
  join(
    packFolder(repo),
    fs.readdirSync(packFolder(repo)).find((name) => name.endsWith('.pack'))!,
  );
const listObjects = (repo) =>
  repo
    .git('cat-file', '--batch-all-objects', '--batch-check')
    .split('\n')
    .map((line) => line.split(' '));

async function packedRepository(...initFlags: string[]) {
  const repo = TestRepository.init(...initFlags);
  await writeLongHistory(repo, 80);
  repo.commit('Large', {
    large: Array.from({ length: 30_000 }, (_, nth) => nth ** 2).join('\n'),
    empty: '',
  });
  repo.git('tag', '-am', 'Annotated', 'annotated');
  repo.git('repack', '-adfq');
  return repo;
}

function expectEveryObject(repo, objects = objectsOf(repo)) {
  const listed = listObjects(repo);
  expect(listed.length).toBeGreaterThan(2);
  for (const [id, type, size] of listed) {
    const object = objects.read(id);
    expect(hashObject(object.type, object.data, objects.hash)).toBe(id);
    expect(objects.info(id)).toEqual({ type, size: Number(size) });
  }
}

describe.each(['sha1', 'sha256'])('%s', (format) => {
  test('reads deltas by offset and by id, under each index version', async () => {
    const repo = await packedRepository(`--object-format=${format}`);
    expectEveryObject(repo);
    repo.git('-c', 'repack.useDeltaBaseOffset=false', 'repack', '-adfq');
    for (const version of ['1', '2,4096']) {
      fs.rmSync(packPath(repo).replace(/pack$/, 'idx'));
      repo.git('index-pack', `--index-version=${version}`, packPath(repo));
      expectEveryObject(repo);
    }
  });

  test('writes objects that Git accepts, and mends an empty one', () => {
    const repo = TestRepository.init(`--object-format=${format}`);
    const id = objectsOf(repo).write('blob', Buffer.from('text\n'));
    expect(id).toBe(repo.gitWithInput('text\n', 'hash-object', '--stdin'));
    const path = join(repo.path, '.git/objects', id.slice(0, 2), id.slice(2));
    fs.rmSync(path);
    fs.writeFileSync(path, '');
    objectsOf(repo).write('blob', Buffer.from('text\n'));
    expect(repo.git('cat-file', 'blob', id)).toBe('text');
    expect(repo.run(['fsck', '--strict']).status).toBe(0);
  });
});

test('reads the end of a long chain of deltas first', () => {
  const repo = TestRepository.init();
  const lines = Array.from({ length: 3000 }, (_, nth) => `line ${nth ** 2}`);
  const versions = Array.from({ length: 45 }, (_, nth) => {
    lines.splice(nth * 60, 1, `version ${nth}`, 'added');
    return `blob\ndata <<END\n${lines.join('\n')}\nEND\n`;
  });
  repo.gitWithInput(versions.join(''), '-c', 'fastimport.unpackLimit=0', 'fast-import', '--quiet');
  expect(repo.git('verify-pack', '-s', packPath(repo))).toContain('chain length = 44');
  for (const [id] of listObjects(repo)) {
    const objects = objectsOf(repo);
    expect(hashObject('blob', objects.readBlob(id), objects.hash)).toBe(id);
  }
});

test('reads through alternates, and explains one that has gone', async () => {
  const origin = await packedRepository();
  const loose = origin.commit('Loose', { file: 'loose' });
  const clone = new TestRepository(tempFolder());
  clone.git('clone', '-q', '--shared', origin.path, '.');
  expectEveryObject(clone);
  fs.renameSync(origin.path, `${origin.path}-moved`);
  expect(() => objectsOf(clone).read(loose)).toThrow(/object folder .* does not exist/);
});

test('reads hundreds of packs, and goes on when gc replaces them', () => {
  const repo = TestRepository.init();
  const stream = Array.from(
    { length: 200 },
    (_, nth) =>
      `commit refs/heads/main\ncommitter T <t@example.com> ${nth + 1} +0000\ndata 0\nM 644 inline f\ndata <<E\n${nth}\nE\ncheckpoint\n`,
  );
  repo.gitWithInput(
    stream.join(''),
    '-c',
    'fastimport.unpackLimit=0',
    '-c',
    'core.fsync=none',
    'fast-import',
    '--quiet',
  );
  expect(fs.readdirSync(packFolder(repo)).length).toBeGreaterThanOrEqual(400);
  expectEveryObject(repo);

  const objects = objectsOf(repo);
  objects.read(repo.git('rev-parse', 'HEAD'));
  repo.git('config', 'gc.auto', '0');
  repo.commit('After opening', { f: 'new' });
  repo.git('gc', '-q', '--prune=now');
  expectEveryObject(repo, objects);
});

test('abbreviates as Git does', async () => {
  const repo = await packedRepository();
  const blobs = Array.from({ length: 1500 }, (_, nth) => `blob\ndata <<E\n${nth}\nE\n`);
  repo.gitWithInput(blobs.join(''), 'fast-import', '--quiet');
  const objects = objectsOf(repo);
  const ours = repo
    .git('log', '--format=%H%n%T')
    .split('\n')
    .map((id) => objects.abbreviate(id, 4));
  expect(ours).toEqual(repo.git('log', '--format=%h%n%t', '--abbrev=4').split('\n'));
  expect(ours.some((short) => short.length > 4)).toBe(true);
});

test('a partial clone says why a blob is missing', () => {
  const origin = TestRepository.init();
  origin.commit('One', { file: 'content' });
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const clone = new TestRepository(tempFolder());
  clone.git('clone', '-qn', '--filter=blob:none', `file://${origin.path}`, '.');
  expect(() => objectsOf(clone).read(origin.git('rev-parse', 'HEAD:file'))).toThrow(
    'partial clone',
  );
});

/** Writes a pack and its index from entries at chosen offsets, as no Git would. */
function craftPack(repo, entries: { id: string; offset: number; bytes: Buffer }[]) {
  const path = join(packFolder(repo), `pack-${'0'.repeat(40)}.pack`);
  const file = fs.openSync(path, 'w');
  fs.writeSync(
    file,
    Buffer.from(`PACK\0\0\0\x02\0\0\0${String.fromCharCode(entries.length)}`, 'latin1'),
  );
  for (const { offset, bytes } of entries) fs.writeSync(file, bytes, 0, bytes.length, offset);
  fs.writeSync(file, Buffer.alloc(20, 7), 0, 20, fs.fstatSync(file).size);
  fs.closeSync(file);
  const sorted = [...entries].sort((a, b) => (a.id < b.id ? -1 : 1));
  const large = sorted.map(({ offset }) => offset).filter((offset) => offset >= 2 ** 31);
  const hex = (value, digits) => value.toString(16).padStart(digits, '0');
  const fanout = Array.from(
    { length: 256 },
    (_, byte) => sorted.filter(({ id }) => id.slice(0, 2) <= hex(byte, 2)).length,
  );
  const index = Buffer.from(
    [
      'ff744f6300000002',
      ...fanout.map((count) => hex(count, 8)),
      ...sorted.map(({ id }) => id),
      '00000000'.repeat(sorted.length),
      ...sorted.map(({ offset }) =>
        hex(offset < 2 ** 31 ? offset : 2 ** 31 + large.indexOf(offset), 8),
      ),
      ...large.map((offset) => hex(offset, 16)),
      '07'.repeat(20),
    ].join(''),
    'hex',
  );
  fs.writeFileSync(
    path.replace(/pack$/, 'idx'),
    Buffer.concat([index, createHash('sha1').update(index).digest()]),
  );
}

// The pack is a sparse file, which Windows would fill.
test.skipIf(process.platform === 'win32')('reads beyond 4 GiB in a pack', async () => {
  const repo = TestRepository.init();
  const commits = ['near', 'near and far'].map((file) => repo.commit(file, { file }));
  const [near, far] = repo.git('rev-parse', 'HEAD^:file', 'HEAD:file').split('\n');
  const objects = objectsOf(repo);
  const whole = (id: string, offset: number) => {
    const { type, data } = objects.read(id);
    return {
      id,
      offset,
      bytes: Buffer.concat([formatPackEntry(type, data.length), deflateSync(data)]),
    };
  };
  const [nearTree, farTree] = commits.map((id) => objects.readCommit(id).tree);
  const delta = Buffer.from('\x04\x0c\x90\x04\x08 and far', 'latin1');
  const distance = 5 * 2 ** 30;
  // The file is sparse. A commit lies across each of the bounds of a 32-bit offset.
  const entries = [
    whole(near, 12),
    whole(nearTree, 100),
    whole(commits[0], 2 ** 31 - 40),
    whole(commits[1], 2 ** 32 - 40),
    whole(farTree, 2 ** 32 + 1000),
    {
      id: far,
      offset: 12 + distance,
      bytes: Buffer.concat([formatPackEntry(distance, delta.length), deflateSync(delta)]),
    },
  ];
  craftPack(repo, entries);
  for (const { id } of entries) repo.write({ [`.git/objects/${id.replace(/^../, '$&/')}`]: null });
  for (const command of ['log -p', 'rev-list --parents main', 'blame main file', 'log -Sfar']) {
    expect((await expectSameAsGit(repo, command)).status).toBe(0);
  }
});

describe('damage', () => {
  test('a delta cycle and a false size are refused, naming the object', () => {
    const repo = TestRepository.init();
    const [a, b, huge] = ['aa', 'bb', 'cc'].map((byte) => byte.repeat(20));
    const deltaOn = (base) =>
      Buffer.concat([
        Buffer.of(0x74),
        Buffer.from(base, 'hex'),
        deflateSync(Buffer.of(1, 1, 1, 65)),
      ]);
    craftPack(repo, [
      { id: a, offset: 12, bytes: deltaOn(b) },
      { id: b, offset: 100, bytes: deltaOn(a) },
      {
        id: huge,
        offset: 200,
        bytes: Buffer.concat([Buffer.of(0xbf, 255, 255, 255, 255, 127), deflateSync('x')]),
      },
    ]);
    expect(() => objectsOf(repo).read(a)).toThrow(new RegExp(`${a}.*cycle`));
    expect(() => objectsOf(repo).info(b)).toThrow(new RegExp(`${b}.*cycle`));
    expect(() => objectsOf(repo).read(huge)).toThrow(new RegExp(`${huge}.*at most 2 GiB`));
  });

  test.each([
    ['overwritten', (data) => data.fill(0x55, data.length >> 1, (data.length >> 1) + 200)],
    ['cut short', (data) => data.subarray(0, data.length >> 1)],
  ])(
    'a pack that is %s gives each object right or an error, and most stay readable',
    async (_, damage) => {
      const repo = await packedRepository();
      const listed = listObjects(repo);
      const path = packPath(repo);
      const damaged = damage(fs.readFileSync(path));
      fs.rmSync(path);
      fs.writeFileSync(path, damaged);
      const objects = objectsOf(repo);
      const failed = listed.filter(([id]) => {
        try {
          const { type, data } = objects.read(id);
          return hashObject(type, data, objects.hash) !== id && expect.fail(`${id} was misread`);
        } catch (error) {
          expect(error).toMatchObject({ code: 'corrupt-pack', data: { id, path } });
          return true;
        }
      });
      expect(failed.length).toBeGreaterThan(0);
      expect(failed.length).toBeLessThan(listed.length - 80);
    },
  );

  test('a damaged index is named when an object cannot be found', async () => {
    const repo = await packedRepository();
    const head = repo.git('rev-parse', 'HEAD');
    const index = packPath(repo).replace(/pack$/, 'idx');
    fs.chmodSync(index, 0o644);
    fs.truncateSync(index, 2000);
    expect(() => objectsOf(repo).read(head)).toThrow(`${index} is damaged`);
  });

  test('a loose file that holds another object is not believed', () => {
    const repo = TestRepository.init();
    const [one, two] = ['one', 'two'].map((text) =>
      repo.gitWithInput(text, 'hash-object', '-w', '--stdin'),
    );
    const pathOf = (id) => join(repo.path, '.git/objects', id.slice(0, 2), id.slice(2));
    fs.renameSync(pathOf(one), pathOf(two));
    expect(() => objectsOf(repo).read(two)).toThrow('another object');
  });
});
