import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { toBuffer, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { sha1, sha256 } from '../../format/hash';
import {
  badOptionValue,
  choice,
  flag,
  integer,
  option,
  text,
  UsageError,
  type OptionValues,
} from '../../format/options';
import { formatPackIndex } from '../../format/packs/pack-index-format';
import { readFileIfPresent } from '../../store/disk/files';
import { movePackFile, placeFile, temporaryPackPath } from '../../store/packing/pack-files';
import { indexArrivingPack, indexPackFile } from '../../store/packing/pack-indexer';
import { readFrom } from '../../store/packing/pack-input';
import { StoredView } from '../../store/packing/stored-view';
import { receivePack } from '../../transport/packs/incoming';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { inputOf, metersOf } from '../packs/streams';

const options = {
  verbose: flag('-v', 'show progress'),
  indexFile: text('-o <index-file>', 'where to write the index'),
  stdin: flag('--stdin', 'read the pack from input, and store it'),
  fixThin: flag('--fix-thin', 'append the bases that a thin pack lacks'),
  keep: text('--keep[=<why>]', 'write a .keep file'),
  promisor: text('--promisor[=<text>]', 'write a .promisor file'),
  verify: flag('--verify', 'compare the index with the pack, and write nothing'),
  maxSize: integer('--max-input-size <bytes>', 'refuse a larger pack'),
  threads: integer('--threads <n>', 'accepted; one thread is used'),
  format: choice('--object-format <hash>', 'for use outside a repository', ['sha1', 'sha256']),
  largestSmallOffset: option('--index-version <2[,offset]>', 'force 64-bit offsets', (use) => {
    const match = /^2(?:,(\d+|0x[0-9a-f]+))?$/i.exec(use.value ?? '');
    if (!match) throw badOptionValue(use, '2 or 2,<offset>');
    return Math.min(Number(match[1] ?? Infinity), 2 ** 31 - 1);
  }),
};
type Options = OptionValues<typeof options>;

const asLine = (words: string) => words && `${words}\n`;

function indexOptionsOf(context: Context, given: Options) {
  const { verbose, fixThin = false, maxSize } = given;
  return { ...metersOf(context, verbose), completesThin: fixThin, maxSize: maxSize || undefined };
}

function storeInRepository(context: Context, given: Options): string {
  const promisor = given.promisor && asLine(given.promisor);
  const settings = { ...indexOptionsOf(context, given), promisor };
  const incoming = receivePack(context.repository, inputOf(context), settings);
  try {
    incoming.accept({ keepFor: given.keep && toDisplayText(given.keep) });
    return incoming.checksum;
  } finally {
    incoming.close();
  }
}

function viewIfInRepository(context: Context): StoredView | undefined {
  const repository = context.repositoryIfAny;
  return repository ? new StoredView(repository) : undefined;
}

function indexAt(context: Context, path: string, given: Options): string {
  const stem = path.replace(/\.pack$/, '');
  if (stem === path && given.indexFile === undefined) {
    throw new PlaitError('bad-argument', `${path} does not end in .pack. Name the index with -o.`);
  }
  const indexPath = given.indexFile ? context.resolvePath(given.indexFile) : `${stem}.idx`;
  const view = viewIfInRepository(context);
  const arriving = temporaryPackPath(dirname(path));
  try {
    const hash = given.format ? { sha1, sha256 }[given.format] : (view?.hash ?? sha1);
    const settings = {
      ...indexOptionsOf(context, given),
      view: view?.hash === hash ? view : undefined,
    };
    const pack = given.stdin
      ? readFrom(inputOf(context), indexArrivingPack(arriving, hash, settings))
      : indexPackFile(path, hash, settings);
    const index = formatPackIndex(pack, hash, given.largestSmallOffset);
    if (given.verify && !readFileIfPresent(indexPath)?.equals(index)) {
      const message = `${indexPath} is not the index of ${path}. Run index-pack without --verify to write it anew.`;
      throw new PlaitError('corrupt-pack', message);
    }
    if (given.verify) return '';
    for (const kind of ['keep', 'promisor'] as const) {
      if (given[kind] !== undefined) placeFile(`${stem}.${kind}`, toBuffer(asLine(given[kind])));
    }
    if (given.stdin) movePackFile(arriving, path);
    placeFile(indexPath, index);
    return pack.checksum.toString('hex');
  } finally {
    view?.close();
    rmSync(arriving, { force: true });
  }
}

export default defineCommand({
  summary: 'Check a pack and build its index',
  usage: ['[<options>] <pack-file>', '--stdin [--fix-thin] [<options>] [<pack-file>]'],
  options,
  run(context, { options: given, operands }) {
    expectOperands(operands, given.stdin ? 0 : 1, 1);
    if (given.fixThin && !given.stdin) throw new UsageError('--fix-thin needs --stdin.');
    if (given.verify && given.stdin) throw new UsageError('--verify does not go with --stdin.');
    const needsFile = given.indexFile ?? given.largestSmallOffset ?? given.format;
    if (operands.length === 0 && needsFile !== undefined) {
      throw new UsageError('-o, --index-version and --object-format need a <pack-file>.');
    }
    const name = operands[0]
      ? indexAt(context, context.resolvePath(operands[0]), given)
      : storeInRepository(context, given);
    const prefix = !given.stdin ? '' : given.keep === undefined ? 'pack\t' : 'keep\t';
    if (!given.verify) context.stdout.line(prefix + name);
  },
});
