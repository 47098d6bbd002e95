import { toByteString } from '../../format/bytes';
import { flag } from '../../format/options';
import { counted } from '../../format/text/plural';
import { countObjects } from '../../operations/health/sizes';
import { takeInventory } from '../../store/objects/inventory';
import { defineCommand, expectOperands } from '../command';

function humanSize(bytes: number): string {
  const power = [3, 2, 1].find((it) => bytes > 1024 ** it);
  if (!power) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** power).toFixed(2)} ${'KMG'[power - 1]}iB`;
}

export default defineCommand({
  summary: 'Count objects and the space that they take',
  usage: ['[-v] [-H]'],
  options: {
    verbose: flag('-v, --verbose', 'also packs and stray files'),
    human: flag('-H, --human-readable', 'sizes with units'),
  },
  run(context, { options: { verbose, human }, operands }) {
    expectOperands(operands, 0);
    const { repository, stdout } = context;
    const inventory = takeInventory(repository);
    const counts = countObjects(inventory);
    const size = (bytes: number) => (human ? humanSize(bytes) : Math.floor(bytes / 1024));
    if (!verbose) {
      return stdout.line(
        `${counts.looseCount} objects, ${size(counts.looseBytes)}${human ? '' : ' kilobytes'}`,
      );
    }
    const { packs, folders } = repository.objects.sources;
    const isPacked = (id: string) =>
      packs.some(({ index }) => index.find(Buffer.from(id, 'hex'), 0) >= 0);
    for (const { path } of inventory.garbage) context.warn(`garbage found: ${path}`);
    const facts = {
      count: counts.looseCount,
      size: size(counts.looseBytes),
      'in-pack': counts.packedCount,
      packs: counts.packCount,
      'size-pack': size(counts.packBytes),
      'prune-packable': [...inventory.loose.keys()].filter(isPacked).length,
      garbage: counts.garbageCount,
      'size-garbage': size(counts.garbageBytes),
    };
    for (const [name, value] of Object.entries(facts)) stdout.line(`${name}: ${value}`);
    for (const { folder } of folders.slice(1)) stdout.line(`alternate: ${toByteString(folder)}`);
  },
});
