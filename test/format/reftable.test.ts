import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toFailure } from '../../core/format/errors';
import { sha1, sha256 } from '../../core/format/hash';
import { Reftable } from '../../core/format/refs/reftable';
import { defaultReftableLayout, formatReftable } from '../../core/format/refs/reftable-writer';
import { newFormatRepository } from '../support/fixtures';

function fixtureTables(name: string) {
  const folder = join(newFormatRepository(name).path, '.git/reftable');
  const files = readdirSync(folder).filter((file) => file.endsWith('.ref'));
  return files.map((file) => readFileSync(join(folder, file)));
}

/** Two builds of zlib may deflate differently, so log blocks are compared inflated. */
function sections(data: Buffer) {
  const positions = [0, 1, 2, 3, 4].map((nth) =>
    Number(data.readBigUInt64BE(data.length - 44 + 8 * nth)),
  );
  const logBlocks = [];
  let at = positions[3];
  while (data[at] === 'g'.charCodeAt(0)) {
    const { buffer, engine } = inflateSync(data.subarray(at + 4), { info: true });
    logBlocks.push(data.toString('hex', at, at + 4) + buffer.toString('hex'));
    at += 4 + engine.bytesWritten;
  }
  const beforeLogs = data.toString('hex', 0, positions[3]);
  return {
    beforeLogs,
    logBlocks,
    positions: positions.slice(0, 4),
    logIndexFollows: positions[4] === at,
  };
}

test.each([
  ['reftable', sha1],
  ['reftable-sha256', sha256],
])('the tables Git wrote in %s are written again byte for byte', (name, hash) => {
  const tables = fixtureTables(name);
  expect(tables).toHaveLength(2);
  for (const data of tables) {
    const table = new Reftable(data, hash, name);
    const { minUpdateIndex, maxUpdateIndex } = table;
    const content = { minUpdateIndex, maxUpdateIndex, refs: table.refs(), logs: table.logs() };
    expect(sections(formatReftable(content, hash, defaultReftableLayout))).toEqual(sections(data));
  }
});

const idOf = (seed: number, hash) => createHash(hash.name).update(String(seed)).digest('hex');

function sampleContent(count: number, hash, hasRefs: boolean, hasLogs: boolean) {
  const names = Array.from({ length: count }, (_, at) => `refs/heads/\xe9${at * 7}`).sort();
  const values = (at) => [
    null,
    { target: 'refs/heads/main' },
    { id: idOf(at, hash), peeled: null },
    { id: idOf(at, hash), peeled: idOf(0, hash) },
  ];
  const entry = (at) => ({
    oldId: idOf(at, hash),
    newId: idOf(at + 1, hash),
    who: { name: 'N', email: 'e', time: 2 ** 33 + at, zone: at % 2 ? '-0830' : '+0545' },
    message: 'm'.repeat(at % 40),
  });
  const refs = names.map((name, at) => ({ name, updateIndex: 5 + at, value: values(at)[at % 4] }));
  const logs = names.flatMap((name, at) => [
    { name, updateIndex: 300, entry: entry(at) },
    { name, updateIndex: 2, entry: null },
  ]);
  return {
    minUpdateIndex: 5,
    maxUpdateIndex: 900,
    refs: hasRefs ? refs : [],
    logs: hasLogs ? logs : [],
  };
}

test('any table reads back whole, and by name, whatever its layout', () => {
  const layout = fc.record({
    blockSize: fc.constantFrom(256, 300, 1024, 4096),
    restartInterval: fc.constantFrom(1, 3, 16),
    indexObjects: fc.boolean(),
  });
  const check = (count, hash, hasRefs, hasLogs, layout) => {
    const content = sampleContent(count, hash, hasRefs, hasLogs);
    const table = new Reftable(formatReftable(content, hash, layout), hash, 't');
    expect(table.refs()).toEqual(content.refs);
    expect(table.logs()).toEqual(content.logs);
    expect(content.refs.map(({ name }) => table.refs(name, 1)[0])).toEqual(content.refs);
    const name = content.logs.at(-1)?.name ?? 'none';
    expect(table.logs(name)).toEqual(content.logs.slice(-2));
  };
  const hash = fc.constantFrom(sha1, sha256);
  fc.assert(fc.property(fc.nat(300), hash, fc.boolean(), fc.boolean(), layout, check), {
    numRuns: 60,
  });
});

test('an index of several levels leads from its root to every ref block', () => {
  const layout = { blockSize: 256, restartInterval: 1, indexObjects: true };
  const data = formatReftable(sampleContent(600, sha1, true, true), sha1, layout);
  const leaves = (position: number, depth: number) => {
    if (data[position || 24] === 'r'.charCodeAt(0)) return [{ position, depth }];
    const end = position + data.readUIntBE(position + 1, 3);
    const count = data.readUInt16BE(end - 2);
    return Array.from({ length: count }, (_, nth) => {
      let at = position + data.readUIntBE(end - 2 - 3 * (count - nth), 3) + 1;
      const varint = () => {
        let value = data[at] & 0x7f;
        while (data[at++] & 0x80) value = ((value + 1) << 7) | (data[at] & 0x7f);
        return value;
      };
      const keyLength = varint() >> 3;
      at += keyLength;
      return leaves(varint(), depth + 1);
    }).flat();
  };
  const found = leaves(Number(data.readBigUInt64BE(data.length - 44)), 0);
  expect(found[0].depth).toBeGreaterThan(1);
  expect(found.map(({ position }) => position)).toEqual(found.map((_, nth) => nth * 256));
  expect(data[found.length * 256]).toBe('i'.charCodeAt(0));
});

test('a damaged table is reported by name, never as a bug', () => {
  const [data] = fixtureTables('reftable').sort((a, b) => a.length - b.length);
  const failures = [];
  for (let at = 0; at < data.length; at++) {
    const flipped = Buffer.from(data);
    flipped[at] ^= 0xa5;
    for (const damaged of [flipped, data.subarray(0, at)]) {
      try {
        const table = new Reftable(damaged, sha1, 'the.ref');
        table.refs();
        table.logs();
      } catch (error) {
        failures.push(toFailure(error));
      }
    }
  }
  expect(failures.length).toBeGreaterThan(data.length * 1.5);
  expect(
    failures.filter(({ code, message }) => code !== 'corrupt-refs' || !message.includes('the.ref')),
  ).toEqual([]);
});
