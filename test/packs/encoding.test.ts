import fc from 'fast-check';
import { crc32 as nativeCrc } from 'node:zlib';
import { expect, test } from 'vitest';
import { crc32 } from '../../core/format/compression/crc32';
import { sha1 } from '../../core/format/hash';
import { parseObjectFilter } from '../../core/format/object-filter';
import { applyDelta } from '../../core/format/packs/delta';
import { DeltaEncoder, DeltaIndex } from '../../core/format/packs/delta-encoder';
import { formatPackEntry, parsePackEntry } from '../../core/format/packs/pack-entry';
import { formatTree, Mode } from '../../core/format/tree';
import { visitNewEntries } from '../../core/format/tree-novelty';
import { seededRandom } from '../support/random';
import { sweep } from '../support/thorough';

const runs = { numRuns: sweep(150, 5000) };
const noise = (seed: number, length: number, alphabet = 256) => {
  const random = seededRandom(seed);
  return Buffer.from(Uint8Array.from({ length }, () => random.below(alphabet)));
};

test('a delta rebuilds its target, and respects its limit', () => {
  const [index, encoder] = [new DeltaIndex(), new DeltaEncoder()];
  const piece = fc.record({
    from: fc.nat(6000),
    length: fc.nat(3000),
    insert: fc.uint8Array({ maxLength: 300, size: 'max' }),
  });
  const property = fc.property(
    fc.nat(),
    fc.nat(6000),
    fc.constantFrom(1, 2, 256),
    fc.array(piece),
    fc.nat(400),
    (seed, length, alphabet, pieces, limit) => {
      const base = noise(seed, length, alphabet);
      const target = Buffer.concat(
        pieces.flatMap((it) => [base.subarray(it.from, it.from + it.length), it.insert]),
      );
      expect(applyDelta(base, encoder.encode(index.load(base), target)).equals(target)).toBe(true);
      const short = encoder.encode(index, target, limit);
      if (!short) return;
      expect(short.length).toBeLessThanOrEqual(limit);
      expect(applyDelta(base, short).equals(target)).toBe(true);
    },
  );
  fc.assert(property, runs);
});

test('a small edit of a large file makes a small delta, also beyond 16 MiB', () => {
  const block = noise(1, 70_000);
  const base = Buffer.concat([Buffer.alloc(17 << 20), block]);
  const target = Buffer.concat([
    block.subarray(0, 65_536),
    Buffer.from('edit'),
    block.subarray(65_536),
    Buffer.alloc(200_000),
  ]);
  const delta = new DeltaEncoder().encode(new DeltaIndex().load(base), target);
  expect(delta.length).toBeLessThan(50);
  expect(applyDelta(base, delta).equals(target)).toBe(true);
});

test('entry headers survive a round trip, with sizes and distances beyond 32 bits', () => {
  const large = fc.integer({ min: 1, max: 2 ** 45 });
  const kind = fc.oneof(
    fc.constantFrom('commit', 'tree', 'blob', 'tag'),
    large,
    fc.uint8Array({ minLength: 20, maxLength: 20 }),
  );
  const property = fc.property(kind, fc.oneof(fc.nat(300), large), (written, size) => {
    const bytes = formatPackEntry(written, size);
    const entry = parsePackEntry(bytes, 0, 20);
    expect([
      entry.type ?? entry.baseId ?? entry.baseDistance,
      entry.size,
      entry.headerLength,
    ]).toEqual([written, size, bytes.length]);
  });
  fc.assert(property, runs);
});

test("a CRC taken in two parts is zlib's", () => {
  const property = fc.property(
    fc.uint8Array({ maxLength: 99, size: 'max' }),
    fc.nat(99),
    (data, cut) => {
      const at = Math.min(cut, data.length);
      expect(crc32(data, crc32(data, 0, 0, at), at)).toBe(nativeCrc(data));
    },
  );
  fc.assert(property, runs);
});

test('skipping what an earlier tree held never skips an entry that it lacked', () => {
  const entry = fc.record({
    name: fc.stringMatching(/^[ab.-]{1,3}$/),
    mode: fc.constantFrom(Mode.file, Mode.tree),
    id: fc.constantFrom('00', '20', '31').map((byte) => byte.repeat(20)),
    inVersions: fc.constantFrom(1, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7),
  });
  const property = fc.property(fc.array(entry, { maxLength: 30, size: 'max' }), (entries) => {
    const seen = new Set();
    let earlier;
    for (const version of [1, 2, 4]) {
      const held = entries.filter(({ inVersions }) => inVersions & version);
      earlier = visitNewEntries(formatTree(held), sha1.nullId, earlier, (it) =>
        seen.add(`${it.mode} ${it.name} ${it.id}`),
      );
      expect(held.filter((it) => !seen.has(`${it.mode} ${it.name} ${it.id}`))).toEqual([]);
      expect(earlier.starts).toHaveLength(held.length + 1);
    }
  });
  fc.assert(property, runs);
});

test('filters are read, or refused by name', () => {
  expect(parseObjectFilter('combine:blob%3Alimit=2k+tree:3')).toMatchObject({
    blobLimit: 2048,
    depthLimit: 3,
  });
  for (const spec of [
    '',
    'blob:nonesuch',
    'blob:limit=',
    'tree:-1',
    'sparse:oid=main:x',
    'combine:',
    'object:type=x',
  ]) {
    expect(() => parseObjectFilter(spec), spec).toThrow('is not a filter that Plait knows');
  }
});
