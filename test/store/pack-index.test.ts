import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PackIndex } from '../../core/store/objects/pack-index';
import { tempFolder } from '../support/git';

/** An index whose ids all start with one byte, so that a few thousand fill a bucket. */
function indexOf(ids: Buffer[]) {
  ids.sort(Buffer.compare);
  const words = (values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const path = join(tempFolder(), 'pack.idx');
  const fanout = Array.from({ length: 256 }, (_, byte) => (byte < 7 ? 0 : ids.length));
  const offsets = words(ids.map((_, nth) => 12 + nth * 3));
  const crcs = Buffer.alloc(offsets.length);
  const head = words([0xff744f63, 2, ...fanout]);
  writeFileSync(path, Buffer.concat([head, ...ids, crcs, offsets, Buffer.alloc(40)]));
  return path;
}

test.each([
  ['evenly', (byte) => byte],
  ['low', (byte) => byte >> 3],
  ['high', (byte) => byte | 0xe0],
])('first look-ups in a large bucket are right, with ids spread %s', (_, skew) => {
  const ids = Array.from({ length: 3000 }, (_, nth) => {
    const id = createHash('sha1').update(String(nth)).digest();
    return Buffer.from([7, skew(id[1]), ...id.subarray(2)]);
  });
  const path = indexOf(ids);
  const listed = execFileSync('git', ['show-index'], { input: readFileSync(path) }).toString();
  const rows = listed.trimEnd().split('\n');
  for (const row of [...rows.filter((_, nth) => nth % 29 === 0), rows.at(-1)!]) {
    const [offset, hex] = row.split(' ');
    const index = new PackIndex(path, 20);
    const id = Buffer.from(hex, 'hex');
    expect(index.find(id, 0)).toBe(Number(offset));
    id[19] ^= 1;
    expect(index.find(id, 0)).toBe(-1);
    index.close();
  }
});
