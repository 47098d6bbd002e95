import { flag, integer } from '../../format/options';
import { unpackObjects } from '../../operations/health/unpack';
import { defineCommand, expectOperands } from '../command';
import { inputOf } from '../packs/streams';
import { jobOf, quietOption } from '../packs/upkeep';

export default defineCommand({
  summary: 'Store the objects of a pack, read from input, as loose files',
  usage: ['[-n] [-q] [-r] [--strict] < <pack>'],
  options: {
    dryRun: flag('-n', 'only check the pack'),
    quiet: quietOption,
    recovers: flag('-r', 'take what can be saved of a damaged pack'),
    strict: flag('--strict', 'refuse malformed objects and broken links'),
    maxSize: integer('--max-input-size <bytes>', 'refuse a larger pack'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const settings = {
      ...options,
      maxSize: options.maxSize || undefined,
      ...jobOf(context, options),
    };
    const { count, isWhole } = unpackObjects(context.repository, inputOf(context), settings);
    if (isWhole) return 0;
    context.report('error', `The pack is damaged. Objects that could be saved: ${count}.`);
    return 1;
  },
});
