import { hasErrorCode, PlaitError } from '../../format/errors';
import { sha1, sha256, type HashAlgorithm } from '../../format/hash';
import { choice, flag } from '../../format/options';
import { counted } from '../../format/text/plural';
import { verifyPack } from '../../operations/health/storage-check';
import { unlessAbsent } from '../../store/disk/files';
import { idsIn } from '../../store/objects/inventory';
import { Pack, PackCaches } from '../../store/objects/pack';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { hashInUse } from '../packs/upkeep';

function describeEntries({ stdout }: Context, pack: Pack, listsEach: boolean): void {
  const entries = [...idsIn(pack)]
    .map((id) => ({ id, offset: pack.index.find(Buffer.from(id, 'hex'), 0) }))
    .sort((a, b) => a.offset - b.offset);
  const ids = new Map(entries.map(({ id, offset }) => [offset, id]));
  const baseOf = (offset: number) => {
    const { type, baseId, baseDistance } = pack.entryAt(offset);
    return type ? null : baseId ? pack.index.find(baseId, 0) : offset - baseDistance;
  };
  const chains: number[] = [];
  for (const [nth, { id, offset }] of entries.entries()) {
    let depth = 0;
    for (let at = baseOf(offset); at !== null; at = baseOf(at)) depth++;
    chains[depth] = (chains[depth] ?? 0) + 1;
    if (!listsEach) continue;
    const length = (entries.at(nth + 1)?.offset ?? pack.entriesEnd) - offset;
    const base = depth > 0 ? ` ${depth} ${ids.get(baseOf(offset)!)}` : '';
    const type = pack.info(offset, id).type.padEnd(6);
    stdout.line(`${id} ${type} ${pack.entryAt(offset).size} ${length} ${offset}${base}`);
  }
  chains.forEach((count, depth) => {
    const kind = depth === 0 ? 'non delta' : `chain length = ${depth}`;
    stdout.line(`${kind}: ${counted(count, 'object')}`);
  });
}

function openPack(path: string, hash: HashAlgorithm): Pack {
  const pack = unlessAbsent(() => new Pack(path, hash, new PackCaches()));
  if (pack) return pack;
  throw new PlaitError('not-found', `There is no pack ${path} with an index beside it.`);
}

export default defineCommand({
  summary: 'Check packs against their indexes',
  usage: ['[-v] [-s] <pack>.idx...'],
  options: {
    verbose: flag('-v, --verbose', 'list the objects'),
    statOnly: flag('-s, --stat-only', 'only show how long the chains of deltas are'),
    format: choice('--object-format <hash>', 'for use outside a repository', ['sha1', 'sha256']),
  },
  run(context, { options: { verbose, statOnly, format }, operands }) {
    expectOperands(operands, 1, Infinity);
    const hash = format ? { sha1, sha256 }[format] : hashInUse(context);
    let status = 0;
    for (const name of operands.map((it) => `${it.replace(/\.(idx|pack)$/, '')}.pack`)) {
      let pack: Pack | undefined;
      let verdict = 'ok';
      try {
        pack = openPack(context.resolvePath(name), hash);
        verifyPack(pack, hash, {});
        if (verbose || statOnly) describeEntries(context, pack, !statOnly);
      } catch (error) {
        if (!hasErrorCode(error, 'corrupt-pack', 'not-found', 'limit-exceeded')) throw error;
        context.report('error', error.message);
        [verdict, status] = ['bad', 1];
      } finally {
        pack?.close();
      }
      if (verdict === 'ok' ? verbose && !statOnly : verbose || statOnly)
        context.stdout.line(`${name}: ${verdict}`);
    }
    return status;
  },
});
