import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { parseObjectFilter } from '../../format/object-filter';
import {
  badOptionValue,
  constant,
  either,
  flag,
  integer,
  option,
  readInteger,
  text,
  UsageError,
} from '../../format/options';
import { listObjects } from '../../history/objects/list-objects';
import { worktreeHeads } from '../../history/revisions/ref-selection';
import { expandRange } from '../../history/revisions/revision-range';
import { ObjectList, Role } from '../../store/packing/object-list';
import { writePack } from '../../store/packing/pack-writer';
import { nameKeyOf, pathKeyOf } from '../../store/packing/path-keys';
import { savePack } from '../../store/packing/save-pack';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import { defineCommand, expectOperands } from '../command';
import { metersOf } from '../packs/streams';

function idIn(view: StoredView, line: ByteString): ObjectId {
  const [id] = line.split(' ', 1);
  if (isObjectId(id, view.hash)) return id;
  throw new PlaitError(
    'bad-argument',
    `'${toDisplayText(line)}' does not start with an object id.`,
  );
}

/** Lines as `rev-list --objects` prints them. An edge, marked by a dash, is passed over. */
function readObjectList(view: StoredView, lines: Iterable<ByteString>): ObjectList {
  const list = new ObjectList(view.hash.byteLength);
  for (const line of lines) {
    if (line.startsWith('-')) continue;
    const id = idIn(view, line);
    const type = view.objects.info(id)?.type;
    if (!type) throw view.objects.missing(id);
    const path = Buffer.from(line.slice(id.length + 1), 'latin1');
    const nameKey = nameKeyOf(path, path.lastIndexOf('/') + 1, path.length);
    list.add(
      Buffer.from(id, 'hex'),
      0,
      type,
      Role.sent,
      nameKey,
      pathKeyOf(0, path, 0, path.length),
    );
  }
  return list;
}

function readRevisions(view: StoredView, lines: Iterable<ByteString>) {
  const [wants, haves, shallow]: ObjectId[][] = [[], [], []];
  let isInverted = false;
  for (const line of lines) {
    if (line === '') break;
    if (line === '--not') isInverted = !isInverted;
    else if (line.startsWith('--shallow ')) shallow.push(idIn(view, line.slice(10)));
    else {
      for (const { id, exclude } of expandRange(view, line)) {
        (exclude === isInverted ? wants : haves).push(id);
      }
    }
  }
  return { wants, haves, shallow };
}

export default defineCommand({
  summary: 'Write objects into a pack',
  usage: ['[<options>] <base-name> < <objects>', '[<options>] --stdout < <objects>'],
  options: {
    stdout: flag('--stdout', 'write the pack to output, with no index'),
    revs: flag('--revs', 'input holds revisions, not objects'),
    all: flag('--all', 'add every ref; implies --revs'),
    includeTag: flag('--include-tag', 'with --revs, add the tags of what is packed'),
    filter: text('--filter <filter>', 'with --revs, leave objects out as a partial clone does'),
    thin: flag('--thin', 'allow deltas on excluded objects; implies --revs'),
    offsetDeltas: flag('--delta-base-offset', 'name bases by offset'),
    window: integer('--window <n>', 'compare each object with this many'),
    depth: integer('--depth <n>', 'the longest chain of deltas'),
    reuseDeltas: flag('--[no-]reuse-delta', 'copy stored deltas'),
    reuseObjects: flag('--[no-]reuse-object', 'copy stored objects'),
    compression: option('--compression <n>', "zlib's level", (use) => {
      const level = readInteger(use);
      if (level < -1 || level > 9) throw badOptionValue(use, 'a number from -1 to 9');
      return level;
    }),
    nonEmpty: flag('--non-empty', 'write nothing if there are no objects'),
    threads: integer('--threads <n>', 'accepted; one thread is used'),
    progress: either(
      constant('-q, --quiet', 'show no progress', false),
      constant('--progress, --all-progress', 'show progress', true),
    ),
  },
  run(context, { options, operands }) {
    expectOperands(operands, options.stdout ? 0 : 1);
    if (options.thin && !options.stdout) throw new UsageError('--thin needs --stdout.');
    const readsRevisions = options.revs ?? options.all ?? options.thin;
    if (!readsRevisions && (options.filter ?? options.includeTag) !== undefined) {
      throw new UsageError('--filter and --include-tag need --revs.');
    }
    const job = metersOf(context, options.progress);
    const settings = { ...options, ...job, offsetDeltas: options.offsetDeltas ?? false };
    const listRevisions = (view: StoredView) => {
      const { wants, ...rest } = readRevisions(view, context.stdin.lines());
      const everything = options.all ? [...view.refs.list(), ...worktreeHeads(view)] : [];
      return listObjects(view, {
        ...{ ...job, ...rest },
        wants: wants.concat(everything.map(({ id }) => id)),
        filter: options.filter === undefined ? undefined : parseObjectFilter(options.filter),
        tags: options.includeTag ? view.refs.list('refs/tags/') : [],
      });
    };
    withStoredView(context.repository, {}, (view) => {
      const list = readsRevisions
        ? listRevisions(view)
        : readObjectList(view, context.stdin.lines());
      if (options.nonEmpty && !list.roles.includes(Role.sent)) return;
      if (options.stdout) {
        for (const piece of writePack(view, list, settings)) context.stdout.write(piece);
        return;
      }
      const { checksum } = savePack(view, list, context.resolvePath(operands[0]), settings);
      context.stdout.line(checksum.toString('hex'));
    });
  },
});
