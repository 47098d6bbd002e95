import fc from 'fast-check';
import { constants, deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inflateExactly, inflateStart } from '../../core/format/compression/inflate';
import { MalformedData } from '../../core/format/malformed-data';
import { applyDelta } from '../../core/format/packs/delta';

const pieces = fc.oneof(
  fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes)),
  fc
    .tuple(fc.string({ minLength: 1 }), fc.nat(400))
    .map(([text, times]) => Buffer.from(text.repeat(times))),
  fc.lorem({ maxCount: 200 }).map((text) => Buffer.from(text)),
);
const content = fc.array(pieces, { maxLength: 6 }).map((parts) => Buffer.concat(parts));
const settings = fc.record({
  level: fc.nat(9),
  memLevel: fc.integer({ min: 1, max: 9 }),
  strategy: fc.constantFrom(0, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE),
});

test('inflates whatever zlib deflates, whole or just its start', () => {
  fc.assert(
    fc.property(content, settings, fc.nat(3000), (data, options, wanted) => {
      const stream = Buffer.concat([Buffer.from('xyz'), deflateSync(data, options)]);
      expect(inflateExactly(stream, 3, data.length).equals(data)).toBe(true);
      const start = Buffer.alloc(wanted);
      expect(
        start.subarray(0, inflateStart(stream, 3, start)).equals(data.subarray(0, wanted)),
      ).toBe(true);
    }),
    { numRuns: 1500 },
  );
});

test('a damaged stream is refused, or still gives the right bytes', () => {
  fc.assert(
    fc.property(content, settings, fc.nat(), fc.boolean(), (data, options, where, cuts) => {
      const sound = deflateSync(data, options);
      const stream = Buffer.from(cuts ? sound.subarray(0, where % sound.length) : sound);
      if (!cuts) stream[(where >> 3) % stream.length] ^= 1 << (where & 7);
      let result;
      try {
        result = inflateExactly(stream, 0, data.length);
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedData);
        return;
      }
      expect([cuts, result.equals(data)]).toEqual([false, true]);
    }),
    { numRuns: 2000 },
  );
});

test.each([10, 100_000])('a bomb that declares %i bytes is stopped there', (declared) => {
  const bomb = deflateSync(Buffer.alloc(20_000_000));
  expect(() => inflateExactly(bomb, 0, declared)).toThrow('not the size it declares');
});

test('any delta gives the size that it declares, or is refused', () => {
  const instruction = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.tuple(fc.constant(0x91), fc.nat(20), fc.nat(5)),
  );
  let applied = 0;
  fc.assert(
    fc.property(fc.nat(8), fc.array(instruction, { maxLength: 3 }), (size, instructions) => {
      const delta = Buffer.from([20, size, ...instructions.flatMap((bytes) => [...bytes])]);
      let result;
      try {
        result = applyDelta(Buffer.alloc(20, 1), delta);
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedData);
        return;
      }
      applied++;
      expect(result).toHaveLength(size);
    }),
    { numRuns: 3000 },
  );
  expect(applied).toBeGreaterThan(30);
});
