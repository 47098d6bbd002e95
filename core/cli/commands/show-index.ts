import { PlaitError } from '../../format/errors';
import { sha1, sha256 } from '../../format/hash';
import { choice } from '../../format/options';
import { fanoutLength, packIndexMagic } from '../../format/packs/pack-index-format';
import { defineCommand, expectOperands } from '../command';
import { hashInUse } from '../packs/upkeep';

/** Throws a `RangeError` where the index is cut short. */
function* linesOf(index: Buffer, idLength: number): Generator<string> {
  const isVersion1 = index.readUInt32BE(0) !== packIndexMagic;
  if (!isVersion1 && index.readUInt32BE(4) !== 2) throw new RangeError('unknown version');
  const start = (isVersion1 ? 0 : 8) + fanoutLength;
  const count = index.readUInt32BE(start - 4);
  if (index.length < start + count * (idLength + 4)) throw new RangeError('cut short');
  const idAt = (at: number) => index.toString('hex', at, at + idLength);
  const crcs = start + count * idLength;
  for (let nth = 0; nth < count; nth++) {
    if (isVersion1) {
      const at = start + nth * (idLength + 4);
      yield `${index.readUInt32BE(at)} ${idAt(at + 4)}`;
      continue;
    }
    const small = index.readUInt32BE(crcs + (count + nth) * 4);
    const offset =
      small < 2 ** 31 ? small : index.readBigUInt64BE(crcs + (count + small - 2 ** 31) * 8);
    const crc = index.toString('hex', crcs + nth * 4, crcs + nth * 4 + 4);
    yield `${offset} ${idAt(start + nth * idLength)} (${crc})`;
  }
}

export default defineCommand({
  summary: "List a pack's index, read from input",
  usage: ['[--object-format <hash>] < <pack>.idx'],
  options: {
    format: choice('--object-format <hash>', 'for use outside a repository', ['sha1', 'sha256']),
  },
  run(context, { options: { format }, operands }) {
    expectOperands(operands, 0);
    const hash = format ? { sha1, sha256 }[format] : hashInUse(context);
    const index = Buffer.concat(Array.from(context.stdin.chunks(), (chunk) => Buffer.from(chunk)));
    try {
      for (const line of linesOf(index, hash.byteLength)) context.stdout.line(line);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new PlaitError(
        'corrupt-pack',
        'The input is not a whole pack index of version 1 or 2.',
      );
    }
  },
});
