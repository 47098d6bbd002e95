import { basename } from 'node:path';
import { hasErrorCode } from '../../format/errors';
import { constant, either, flag, text } from '../../format/options';
import { parseExpiry, pruneExpiryOf } from '../../operations/maintenance/expiry';
import { needsOptimising, optimise } from '../../operations/maintenance/optimise';
import { takeInventory } from '../../store/objects/inventory';
import { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import { jobOf, quietOption } from '../packs/upkeep';

function keptPacksOf(repository: Repository, keepsLargest = false): string[] {
  const threshold = repository.config.getInteger('gc.bigPackThreshold') || Infinity;
  const packs = takeInventory(repository)
    .packs.filter(({ isCruft }) => !isCruft)
    .sort((a, b) => b.stats.size - a.stats.size);
  const kept = keepsLargest ? packs.slice(0, 1) : packs.filter((it) => it.stats.size >= threshold);
  return kept.map(({ pack }) => basename(pack.path));
}

export default defineCommand({
  summary: 'Pack objects and refs, and delete what has long been unreachable',
  usage: ['[<options>]'],
  options: {
    quiet: quietOption,
    prune: either(
      text('--prune[=<time>]', 'delete unreachable objects older than this'),
      constant('--no-prune', 'delete no object', 'never'),
    ),
    cruft: flag('--[no-]cruft', 'keep unreachable objects in a pack rather than loose'),
    aggressive: flag('--aggressive', 'search for every delta anew'),
    auto: flag('--auto', 'only if there are many loose objects or packs'),
    force: flag('--force', 'even if another gc seems to be running'),
    keepLargest: flag('--keep-largest-pack', 'leave the largest pack as it is'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const { repository } = context;
    const expiry = options.prune
      ? parseExpiry(repository, options.prune)
      : pruneExpiryOf(repository);
    if (options.auto) {
      if (!needsOptimising(repository)) return;
      const programs = new Programs(repository);
      const hook = programs.hook('pre-auto-gc');
      if (hook && programs.run(hook).status !== 0) return;
    }
    try {
      const keptPacks = keptPacksOf(repository, options.keepLargest);
      optimise(repository, { ...options, ...jobOf(context, options), expiry, keptPacks });
    } catch (error) {
      if (!options.auto || !hasErrorCode(error, 'in-use')) throw error;
    }
  },
});
