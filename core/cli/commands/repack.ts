import { toDisplayText } from '../../format/bytes';
import { flag, integer, list, text, UsageError } from '../../format/options';
import { expireAll, expireNothing, parseExpiry } from '../../operations/maintenance/expiry';
import { repack } from '../../operations/maintenance/repack';
import { defineCommand, expectOperands } from '../command';
import { deltaOptions, jobOf, quietOption } from '../packs/upkeep';

export default defineCommand({
  summary: 'Pack loose objects, or everything anew',
  usage: ['[-a | -A | --cruft] [-d] [<options>]'],
  options: {
    all: flag('-a', 'pack all that is reachable; with -d, unreachable packed objects go'),
    loosens: flag('-A', 'as -a, but unreachable objects become loose'),
    cruft: flag('--cruft', 'as -a, but unreachable objects get a pack of their own'),
    keeps: flag('-k, --keep-unreachable', 'with -a, pack unreachable objects too'),
    cruftExpiry: text('--cruft-expiration <time>', 'with --cruft, leave out older ones'),
    looseExpiry: text('--unpack-unreachable <time>', 'with -A, leave out older ones'),
    deletes: flag('-d', 'delete what the new pack makes redundant'),
    newDeltas: flag('-f', 'search for every delta anew'),
    newObjects: flag('-F', 'also compress everything anew'),
    local: flag('-l, --local', 'leave out what is borrowed from alternates'),
    keptPacks: list('--keep-pack <name>', 'leave this pack as it is'),
    ...deltaOptions,
    threads: integer('--threads <n>', 'accepted; one thread is used'),
    quiet: quietOption,
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const { repository } = context;
    const { cruft, keeps, deletes, window, depth } = options;
    const loosens = options.loosens ?? options.looseExpiry !== undefined;
    if ([cruft, keeps, loosens].filter(Boolean).length > 1) {
      throw new UsageError('Give only one of -A, -k and --cruft.');
    }
    const limit = cruft ? options.cruftExpiry : options.looseExpiry;
    const unlimited = cruft || keeps || loosens ? expireNothing : expireAll;
    const count = repack(repository, {
      ...{ deletes, window, depth, ...jobOf(context, options) },
      all: options.all ?? cruft ?? loosens,
      unreachable: cruft ? 'cruft' : keeps ? 'packed' : 'loose',
      expiry: limit === undefined ? unlimited : parseExpiry(repository, limit),
      reuseDeltas: !options.newDeltas,
      reuseObjects: !options.newObjects,
      copiesBorrowed: !options.local,
      keptPacks: options.keptPacks?.map(toDisplayText),
    });
    if (count === 0 && !options.quiet) context.stdout.line('Nothing new to pack.');
  },
});
