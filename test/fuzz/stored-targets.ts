import { join } from 'node:path';
import { commitCachePath, writeCommitCache } from '../../core/history/table/commit-cache';
import { commitTableOf } from '../../core/history/table/commit-table';
import { generationsOf } from '../../core/history/table/generations';
import {
  deflated,
  hexOf,
  inflated,
  packed,
  resealed,
  resealedReftable,
  sha1Of,
  unpacked,
  withReftableLog,
  type Packed,
} from './containers';
import { mutateValue } from './mutate';
import { browse, type Target, type Trial } from './trial';

/** The files of a repository, each read by the commands that use it. */

const readersOfObjects = [
  'log --all --graph --stat --decorate --date=iso',
  'log --all -p --cc -M --notes --date=relative',
  'log --format=%an%aE%ad%cI%cs%s%f%b%e%(trailers)%(describe) --date=format-local:%c%j%U%z',
  'log --follow -Sedited -- src/c.c',
  'rev-list --all --topo-order --parents',
  'cat-file --batch-all-objects --batch',
  'for-each-ref --sort=creatordate --format=%(subject)%(*objectname)%(creatordate:rfc)%(*body)',
  ...['blame a.txt', 'describe --tags main', 'name-rev --all', 'shortlog --all', 'show outer'],
  ...['show-branch --all', 'merge-base --all main one two', 'branch -v --contains v1', 'fsck'],
  ...['ls-tree -rl main', 'archive main', 'archive --format=zip main', 'grep -n edited main'],
  ...[
    'format-patch --stdout v1',
    'fast-export --all --mark-tags',
    'pack-objects -q --all --stdout',
  ],
  ...['!switch -q --detach v1', '!merge-tree --write-tree main^ two', '!gc -q', '!revert main^^'],
  ...['!rebase --onto one v1 two', '!commit-graph write --reachable --changed-paths'],
];
const readersOfRefs = [
  ...['for-each-ref', 'show-ref -d --head', 'log -g --all --date=iso', 'rev-parse main main@{1}'],
  ...['rev-parse @{-1} HEAD@{2023-11-15}', 'branch -avv', 'tag -n', 'fsck', '!pack-refs --all'],
  ...['!branch -M main renamed', '!tag -d v1', '!reflog expire --expire=now --all', '!tag new'],
];
const readersOfIndex = [
  ...['ls-files -stv', 'ls-files --resolve-undo', '!status --porcelain=v2', 'diff HEAD', 'fsck'],
  ...['diff --cached --stat', '!write-tree', '!add -A', '!reset -q --hard', '!commit -qm x'],
  ...['!switch -q --detach HEAD^', '!stash -q', '!checkout-index -af', '!update-index --refresh'],
];

async function readObjects(trial: Trial) {
  if (trial.random.chance(0.3)) await browse(trial);
  await trial.runSome(3, readersOfObjects);
}

async function readRefs(trial: Trial) {
  if (trial.random.chance(0.3)) await browse(trial);
  await trial.runSome(3, readersOfRefs);
}

function change(trial: Trial, pattern: RegExp, how: (bytes: string) => string = trial.mutate) {
  const path = trial.find(pattern);
  trial.write(path, how(trial.read(path)));
}

let objectsInPack: Packed[] | undefined;

/** Packs the repository again with one object changed, and gives the pack. */
function changePacked(trial: Trial, type: Packed['type'], how: (it: Packed) => Partial<Packed>) {
  const [packPath, indexPath] = [/\.pack$/, /\.idx$/].map((pattern) => trial.find(pattern));
  objectsInPack ??= unpacked(trial.read(packPath), trial.read(indexPath));
  const victim = trial.random.pick(objectsInPack.filter((object) => object.type === type));
  const changed = { ...victim, ...how(victim) };
  const { pack, index } = packed(objectsInPack.map((it) => (it === victim ? changed : it)));
  trial.write(packPath, pack);
  trial.write(indexPath, index);
  return { pack, data: changed.data };
}

const anyId = (trial: Trial) => trial.random.pick(objectsInPack!).id;

/** Sometimes points a link at another object, which makes wrong types and cycles. */
function objectTarget(type: 'commit' | 'tree' | 'tag', tokens: string[]): Target {
  const spelled = type === 'tree' ? (id: string) => id : hexOf;
  return {
    repository: 'packed',
    async attempt(trial) {
      const { random } = trial;
      const { data } = changePacked(trial, type, ({ id, data }) => {
        const link = random.pick(objectsInPack!.filter((it) => data.includes(spelled(it.id))));
        if (!link || random.chance(0.8)) return { data: trial.mutate(data, tokens) };
        return {
          data: data.replace(spelled(link.id), () => spelled(random.pick([id, anyId(trial)]))),
        };
      });
      await trial.run(['hash-object', '-t', type, '--stdin'], data);
      await readObjects(trial);
    },
  };
}

const takersOfPacks = [
  '!index-pack --stdin --fix-thin',
  '!unpack-objects -q',
  '!unpack-objects -qr',
];

const indexTarget = (repository: Target['repository'], names: string[]): Target => ({
  repository,
  async attempt(trial) {
    const index = trial.samples[trial.random.pick(names)] ?? trial.read('.git/index');
    const tokens = ['TREE', 'REUC', 'link', 'sdir', '.git/', 'a/', '\0\0\x40\0', '\0\0\xe0\0'];
    const mutated = (file: string) => resealed(file, (body) => trial.mutate(body, tokens));
    const changesBase = index === trial.samples['index-split'] && trial.random.chance(0.3);
    if (changesBase) change(trial, /sharedindex/, mutated);
    trial.write('.git/index', changesBase ? index : mutated(index));
    await trial.runSome(2, readersOfIndex);
    await trial.opened((it) => trial.call(it, 'changes.status', { reach: 'everything' }));
  },
});

export const storedTargets: Record<string, Target> = {
  commit: objectTarget('commit', [
    ...['encoding utf-16\n', 'encoding x\n', 'gpgsig a\n b\n', 'mergetag object\n type tag\n'],
    ...[' <> ', ' +9999', 'Key: value\n', 'parent ', 'author '],
  ]),
  tree: objectTarget('tree', ['40000 ', '120000 ', '160000 ', '100664 ', '.git', '..', 'a/']),
  tag: objectTarget('tag', ['tree', 'blob', 'tag', '\n-----BEGIN PGP SIGNATURE-----\n']),
  'loose object': {
    repository: 'loose',
    attempt(trial) {
      change(trial, /objects\/..\//, (file) =>
        trial.random.chance(0.4) ? trial.mutate(file) : deflated(trial.mutate(inflated(file))),
      );
      return readObjects(trial);
    },
  },
  delta: {
    repository: 'packed',
    async attempt(trial) {
      const { random } = trial;
      const { pack } = changePacked(trial, null, ({ id, data }) =>
        random.pick([
          { data: trial.mutate(data) },
          { data: trial.mutate(data.slice(0, 4)) + data.slice(4) },
          random.pick([{ base: random.pick([id, anyId(trial)]) }, { size: 2 ** random.below(50) }]),
        ]),
      );
      await readObjects(trial);
      await trial.runSome(1, takersOfPacks, pack);
    },
  },
  pack: {
    repository: 'packed',
    async attempt(trial) {
      const path = trial.find(/\.pack$/);
      const pack = resealed(trial.read(path), trial.mutate);
      await trial.runSome(1, takersOfPacks, pack);
      trial.write(path, pack);
      change(trial, /\.idx$/, (it) => resealed(it, (body) => body.slice(0, -20) + pack.slice(-20)));
      await trial.run(['verify-pack', '-v', path]);
      await readObjects(trial);
    },
  },
  'pack index': {
    repository: 'packed',
    async attempt(trial) {
      const path = trial.find(/\.idx$/);
      // Most of a small index is its table of first bytes, where any change is caught at once.
      const kept = trial.random.pick([0, 1028, trial.read(path).length - 200]);
      const index = resealed(
        trial.read(path),
        (body) =>
          (body.slice(0, kept) + trial.mutate(body.slice(kept, -20))).padEnd(
            body.length - 20,
            '\xff',
          ) + body.slice(-20),
      );
      trial.write(path, index);
      await trial.runSome(1, ['show-index', `verify-pack -v ${path}`, 'count-objects -v'], index);
      await readObjects(trial);
    },
  },
  'commit-graph': {
    repository: 'graph',
    async attempt(trial) {
      change(trial, /commit-graph$/, (file) => {
        const kept = trial.random.pick([0, 1100, 1100]);
        return resealed(file, (body) => body.slice(0, kept) + trial.mutate(body.slice(kept)));
      });
      await trial.runSome(1, ['commit-graph verify', 'log --oneline -- src/c.c']);
      await readObjects(trial);
    },
  },
  index: indexTarget('packed', ['index-2', 'index-3', 'index-4', 'index-split']),
  'sparse index': indexTarget('sparse-index', []),
  reftable: {
    repository: 'reftable',
    attempt(trial) {
      trial.random.pick([
        () => change(trial, /\.ref$/, (file) => resealedReftable(file, trial.mutate)),
        () => change(trial, /\.ref$/, (file) => withReftableLog(file, trial.mutate)),
        () => change(trial, /\.ref$|tables\.list$/),
      ])();
      return readRefs(trial);
    },
  },
  'packed-refs': {
    repository: 'packed',
    attempt: (trial) => (change(trial, /packed-refs$/), readRefs(trial)),
  },
  'loose refs and reflogs': {
    repository: 'packed',
    attempt: (trial) => (
      change(trial, /^\.git\/(HEAD|refs\/|logs\/.*(HEAD|main))/),
      readRefs(trial)
    ),
  },
  'commit cache': {
    repository: 'packed',
    prepare: (trial) =>
      trial.opened((repository) => {
        const table = commitTableOf(repository);
        generationsOf(table, [table.rowOf(repository.refs.resolve('HEAD')!)]);
        const path = commitCachePath(repository, join(trial.path, '.git/cache'));
        writeCommitCache(path, table.columns);
      }),
    attempt(trial) {
      // The rows come first, and then a table that is nearly all zeros.
      change(trial, /cache\/commits/, (file) =>
        resealed(file, (body) => {
          const end = trial.random.pick([330, 330, body.length]);
          const changed = trial.mutate(body.slice(0, end));
          return changed.padEnd(end, changed.at(-1)).slice(0, end) + body.slice(end);
        }),
      );
      return browse(trial);
    },
  },
  'undo journal': {
    repository: 'packed',
    async prepare(trial) {
      trial.write('a.txt', 'Work that only the journal keeps\n');
      for (const line of ['reset -q --hard v1', 'branch -m renamed'])
        await trial.run(line.split(' '));
    },
    attempt(trial) {
      if (trial.random.chance(0.2)) change(trial, /\/kept-/);
      else
        change(trial, /\/(summary|changes)$/, (file) => {
          const json = file.slice(file.indexOf('\n') + 1);
          const body = trial.random.chance(0.1)
            ? trial.mutate(json)
            : (JSON.stringify(mutateValue(JSON.parse(json), trial.random)) ?? '');
          return `plait-undo 1 ${hexOf(sha1Of(body))}\n${body}`;
        });
      trial.willWrite();
      return trial.opened(async (repository) => {
        const { steps = [] } = (await trial.call(repository, 'undo.list')) ?? {};
        for (const { id } of steps) {
          await trial.call(repository, 'undo.describe', { id });
          await trial.call(repository, 'undo.undo', { id });
        }
        if (steps.length > 0) await trial.call(repository, 'undo.redo', { id: steps.at(-1).id });
      });
    },
  },
};
