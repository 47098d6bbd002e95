import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PlaitError } from '../../../core/format/errors';
import { forgetUnreachable, optimise } from '../../../core/operations/maintenance/optimise';
import { allReflogNames } from '../../../core/operations/maintenance/roots';
import { plaitGit } from '../../support/cli';
import { tempFolder, TestRepository } from '../../support/git';
import { opened } from '../../support/opened';
import { storedObjects } from '../../support/snapshot';
import { sample, undoIn } from '../journal/support';
import {
  age,
  ageObjects,
  alter,
  blob,
  buildProject,
  damagePacked,
  day,
  expectWhole,
  inGit,
  loosePath,
  now,
  ours,
  packFiles,
  project,
  stray,
} from './support';

const reachedFrom = (git: TestRepository, ...ids: string[]) =>
  git.git('--no-replace-objects', 'rev-list', '--objects', '--no-object-names', ...ids).split('\n');

function packOf(git: TestRepository, id: string) {
  const name = git.gitWithInput(`${id}\n`, 'pack-objects', '-q', '.git/objects/pack/pack');
  rmSync(loosePath(git, id));
  return inGit(git, `objects/pack/pack-${name}`);
}

test('gc --prune=now keeps all that anything holds, and nothing else', async () => {
  const git = project();
  const linked = new TestRepository(join(tempFolder(), 'linked'), git.env);
  git.git('worktree', 'add', '-q', '--detach', linked.path);
  const held = (name: string, hold: (id: string) => unknown) => {
    const id = stray(git, name);
    hold(id);
    return id;
  };
  const file = (name: string, text: string) => git.write({ [`.git/${name}`]: text });
  const commits = [
    held('reflog', (id) =>
      git.gitWithInput(
        `start\nupdate refs/heads/x ${id}\ncommit\nstart\nupdate refs/heads/x HEAD\ncommit\n`,
        'update-ref',
        '--stdin',
      ),
    ),
    held('linked-log', (id) => linked.git('update-ref', 'HEAD', id)),
    held('linked-head', (id) => file('worktrees/linked/HEAD', `${id}\n`)),
    held('linked-ref', (id) => linked.git('update-ref', 'refs/bisect/bad', id)),
    held('merging', (id) => file('worktrees/linked/MERGE_HEAD', `${id}\n`)),
    held('autostash', (id) => file('rebase-merge/autostash', `${id}\n`)),
    held('todo', (id) => file('sequencer/todo', `pick ${id.slice(0, 7)} todo\n`)),
    held('replaced', (id) => git.git('replace', id, stray(git, 'replacement'))),
  ];
  const hidden = stray(git, 'hidden');
  const [grafted, graft] = [stray(git, 'grafted', hidden), stray(git, 'graft')];
  git.git('tag', 'grafted', grafted);
  const [staged, resolved] = [blob(git, 'staged'), blob(git, 'resolved')];
  linked.gitWithInput(
    `100644 ${staged} 0\tnew/s\n100644 ${resolved} 2\tr\n`,
    'update-index',
    '--index-info',
  );
  linked.write({ r: 'resolution' });
  linked.git('add', 'r');
  const cached = linked.git('write-tree');
  const inKept = stray(git, 'kept');
  const keep = `${packOf(git, inKept)}.keep`;
  writeFileSync(keep, '');
  const wanted = reachedFrom(git, '--all', ...commits, graft, staged, resolved, cached, inKept);
  file('info/grafts', `${grafted} ${graft}\n`);
  packOf(git, stray(git, 'packed rubbish'));
  blob(git, 'loose rubbish');

  await ours(git, 'gc --prune=now');
  expect(storedObjects(git)).toEqual(wanted.sort());
  expect(git.git('count-objects')).toBe('0 objects, 0 kilobytes');
  expect(packFiles(git, '.pack')).toHaveLength(3);
  expect(packFiles(git)).toContain(keep.replace(/keep$/, 'pack'));
  expect(existsSync(inGit(git, 'gc.pid'))).toBe(false);
  rmSync(inGit(git, 'info/grafts'));
  expectWhole(git);
});

test.each([[[]], [['--object-format=sha256']]])(
  'unreachable objects get their grace period, once, in a cruft pack that Git reads %j',
  async (flags) => {
    const git = flags.length > 0 ? buildProject(...flags) : project();
    const [old, parent, tenDays] = [stray(git, 'old'), stray(git, 'parent'), blob(git, 'ten')];
    const recent = stray(git, 'recent', parent);
    const spared = [...reachedFrom(git, recent), tenDays];
    ageObjects(git, 30);
    age([loosePath(git, tenDays)], 10);
    age([loosePath(git, recent)], 1);
    const used = reachedFrom(git, '--all');
    await ours(git, 'gc');
    expect(storedObjects(git)).toEqual([...used, ...spared].sort());
    expect(storedObjects(git)).not.toContain(old);
    expect(packFiles(git, '.mtimes')).toHaveLength(1);

    await ours(git, 'gc');
    git.git('gc', '-q', '--cruft', '--prune=12.days.ago');
    expect(storedObjects(git)).toContain(tenDays);
    await ours(git, 'gc --prune=5.days.ago');
    expect(storedObjects(git)).toEqual([...used, ...spared.slice(0, -1)].sort());

    const renewed = (await ours(git, 'hash-object -w --stdin', 'parent')).trim();
    await ours(git, 'gc --no-cruft --prune=2.hours.ago');
    expect(storedObjects(git)).toEqual([...used, renewed].sort());
    expect(existsSync(loosePath(git, renewed))).toBe(true);
    expectWhole(git);
  },
);

test('what undo needs stays, until it is to be forgotten for good', async () => {
  const git = project();
  const secret = stray(git, 'secret');
  git.git('branch', 'one', secret);
  git.git('branch', 'other', secret);
  await ours(git, 'branch -D one');
  git.git('reset', '-q', '--soft', secret);
  git.git('reset', '-q', '--soft', 'HEAD@{1}');
  git.git('commit-graph', 'write', '--reachable', '--split');
  git.git('branch', '-qD', 'other');
  opened(git, (repository) =>
    optimise(repository, { expiry: Infinity, emptiedReflogs: allReflogNames(repository) }),
  );
  expect(storedObjects(git)).toContain(secret);
  opened(git, (repository) => forgetUnreachable(repository, []));
  expect(storedObjects(git)).toEqual(reachedFrom(git, '--all').sort());
  expectWhole(git);
});

const refusals: Record<string, [(git: TestRepository) => unknown, RegExp]> = {
  'a broken ref': [(git) => git.write({ '.git/refs/heads/x': 'junk' }), /refs\/heads\/x is broken/],
  'a ref to nothing': [
    (git) => git.write({ '.git/refs/heads/x': '1'.repeat(40) }),
    /is missing.*The ref refs\/heads\/x needs it/,
  ],
  'a missing blob': [
    (git) => rmSync(loosePath(git, git.git('rev-parse', 'HEAD~2:a'))),
    /is missing/,
  ],
  'a damaged index': [(git) => alter(inGit(git, 'index'), (it) => it.subarray(0, 40)), /index/],
  'a damaged packed blob': [
    (git) => {
      git.git('repack', '-adq');
      damagePacked(git, git.git('rev-parse', 'HEAD:d/b'));
    },
    /damaged/,
  ],
  'precious objects': [
    (git) => git.git('config', 'extensions.preciousObjects', 'true'),
    /precious/,
  ],
  'another gc': [(git) => git.write({ '.git/gc.pid': `${process.pid} ${hostname()}` }), /already/],
};

test.each(Object.keys(refusals))('gc refuses %s, and deletes nothing', async (name) => {
  const git = project();
  const [spoil, message] = refusals[name];
  const rubbish = loosePath(git, blob(git, 'rubbish'));
  spoil(git);
  const packs = packFiles(git);
  const { status, stderr } = await plaitGit(git, ['gc', '--prune=now']);
  expect([status, stderr]).toEqual([128, expect.stringMatching(message)]);
  expect(existsSync(rubbish)).toBe(true);
  expect(packFiles(git)).toEqual(packs);
});

test('what Git writes, names or claims while gc runs stays', () => {
  const git = project();
  const [named, parent, doomed] = ['named', 'parent', 'doomed'].map((name) => stray(git, name));
  const claimed = blob(git, 'claimed');
  packOf(git, named);
  packOf(git, parent);
  ageObjects(git, 30);
  let wanted: string[] | undefined;
  const meanwhile = () => {
    expect(git.run(['gc']).stderr).toContain('gc is already running');
    git.git('branch', 'rescued', named);
    git.commit('Meanwhile', { new: 'file' });
    const fetched = stray(git, 'fetched', parent);
    packOf(git, fetched);
    expect(blob(git, 'claimed')).toBe(claimed);
    return reachedFrom(git, '--all', fetched, claimed);
  };
  opened(git, (repository) =>
    optimise(repository, {
      expiry: Infinity,
      onProgress: ({ label }) => label === 'Verifying objects' && (wanted ??= meanwhile()),
    }),
  );
  expect(storedObjects(git)).toEqual(wanted!.sort());
  expect(storedObjects(git)).not.toContain(doomed);
  expectWhole(git);
});

test('a repository with no commit has nothing to collect or to complain of', async () => {
  const git = TestRepository.init();
  const staged = blob(git, 'staged');
  git.git('update-index', '--add', '--cacheinfo', `100644,${staged},file`);
  git.write({ later: 'intended' });
  git.git('add', '-N', 'later');
  await ours(git, 'gc --auto');
  expect(packFiles(git)).toEqual([]);
  await ours(git, 'gc --prune=now --aggressive');
  expect(storedObjects(git)).toContain(staged);
  expect(await ours(git, 'fsck')).toBe('');
  expect(git.run(['fsck']).status).toBe(0);
});

test('a cancelled gc leaves the objects as they were', () => {
  const git = project();
  const before = storedObjects(git);
  const onProgress = ({ label }) => {
    if (label === 'Verifying objects') throw new PlaitError('cancelled', 'Cancelled.');
  };
  expect(() => opened(git, (it) => optimise(it, { onProgress }))).toThrow('Cancelled');
  expect([storedObjects(git), packFiles(git)]).toEqual([before, []]);
  expect(existsSync(inGit(git, 'gc.pid'))).toBe(false);
});

test('what describes deleted packs and commits goes with them', async () => {
  const git = project();
  git.git('tag', 'gone', stray(git, 'gone'));
  git.git('-c', 'pack.writeReverseIndex=true', 'repack', '-adqb');
  git.git('multi-pack-index', 'write', '--bitmap');
  git.git('commit-graph', 'write', '--reachable');
  git.git('tag', '-d', 'gone');
  git.write({ '.git/objects/pack/tmp_pack_old': '', '.git/objects/pack/pack-1.pack': 'no index' });
  ageObjects(git, 30);
  git.write({ '.git/objects/pack/tmp_pack_in_use': '' });
  await ours(git, '-c gc.writeCommitGraph=false gc --prune=now');
  const names = packFiles(git).map((path) => path.replace(/.*[/\\]/, '').replace(/\w{40}/, 'new'));
  expect(names.sort()).toEqual(['pack-1.pack', 'pack-new.idx', 'pack-new.pack', 'tmp_pack_in_use']);
  expect(existsSync(inGit(git, 'objects/info/commit-graph'))).toBe(false);
  expectWhole(git);
});

test('shallow, partial and borrowing clones stay what they are', async () => {
  const origin = project();
  origin.git('config', 'uploadpack.allowFilter', 'true');
  for (const kind of ['--depth=1', '--filter=tree:0', '--shared']) {
    const git = new TestRepository(tempFolder(), origin.env);
    git.git('clone', '-q', kind, kind === '--shared' ? origin.path : `file://${origin.path}`, '.');
    git.commit('Local', { local: 'work' });
    const [before, promisors] = [storedObjects(git), packFiles(git, '.promisor')];
    await ours(git, 'gc --prune=now');
    expect([storedObjects(git), packFiles(git, '.promisor')], kind).toEqual([before, promisors]);
    expect(await ours(git, 'fsck'), kind).toBe('');
    expectWhole(git, kind);
    if (kind !== '--shared') continue;
    expect(git.git('count-objects', '-v')).toContain('in-pack: 3\n');
    await ours(git, 'repack -ad');
    rmSync(inGit(git, 'objects/info/alternates'));
    expectWhole(git, 'after taking in what was borrowed');
  }
});

test('gc compacts reftables, and keeps what their logs hold', async () => {
  const git = new TestRepository(tempFolder());
  git.time = now();
  await ours(git, 'init -q --ref-format=reftable');
  await ours(git, 'commit -q --allow-empty -m First');
  const first = await ours(git, 'rev-parse HEAD');
  await ours(git, 'commit -q --allow-empty --amend -m Second');
  for (const name of 'abc') await ours(git, `tag ${name}`);
  rmSync(inGit(git, 'plait-undo'), { recursive: true });
  await ours(git, 'gc --prune=now');
  expect(readFileSync(inGit(git, 'reftable/tables.list'), 'utf8').trim()).not.toContain('\n');
  expect(await ours(git, 'fsck --no-reflogs')).toBe(`dangling commit ${first}`);
});

test.each([
  'repack -q',
  'repack -dq',
  'repack -adq',
  'repack -Adq',
  'repack -adkqf --window=2 --depth=1',
  'repack -dq --cruft',
  'prune',
  'prune --expire=2.days.ago',
  'prune-packed',
])('%s leaves the objects where Git leaves them', async (command) => {
  const [git, twin] = [project(), project()].map((it) => {
    packOf(it, blob(it, 'packed rubbish'));
    age([loosePath(it, blob(it, 'old rubbish'))], 3);
    blob(it, 'new rubbish');
    it.gitWithInput('HEAD~2\n', 'pack-objects', '-q', '--revs', '.git/objects/pack/pack');
    return it;
  });
  await ours(git, command);
  twin.git(...command.split(' '));
  const placesIn = (it: TestRepository) =>
    storedObjects(it).map((id) => [id, existsSync(loosePath(it, id))]);
  if (command.includes('k')) expect(storedObjects(git)).toEqual(storedObjects(twin));
  else expect(placesIn(git)).toEqual(placesIn(twin));
  expect(packFiles(git, '.pack').length).toBe(packFiles(twin, '.pack').length);
});

test('a loose object is not given up for a damaged packed copy', async () => {
  const git = project();
  const id = git.git('rev-parse', 'HEAD:a');
  git.git('repack', '-aq');
  damagePacked(git, id);
  await ours(git, 'prune-packed');
  expect(git.git('count-objects')).toMatch(/^1 objects/);
  expect(statSync(loosePath(git, id)).isFile()).toBe(true);
});

test('reflog expire drops the entries that Git drops', async () => {
  const git = project();
  const [tip, behind] = git.git('rev-parse', 'HEAD', 'HEAD~').split('\n');
  const abandoned = stray(git, 'abandoned');
  const moves = [
    [100, behind],
    [60, abandoned],
    [50, behind],
    [40, tip],
    [10, abandoned],
    [5, '1'.repeat(40)],
    [2, tip],
  ] as const;
  const log = moves
    .map(
      ([days, id], at) =>
        `${moves[at - 1]?.[1] ?? '0'.repeat(40)} ${id} A <a@b> ${now() - days * day} +0000\t${days} days\n`,
    )
    .join('');
  const names = ['HEAD', 'refs/heads/main', 'refs/stash'];
  git.git('update-ref', 'refs/stash', tip);
  git.git('config', 'gc.reflogExpire', '90 days ago');
  git.git('config', 'gc.reflogExpireUnreachable', '30 days ago');
  const after = async (run: () => unknown) => {
    for (const name of names) git.write({ [`.git/logs/${name}`]: log });
    const output = await run();
    return [output, ...names.map((name) => readFileSync(inGit(git, 'logs', name), 'utf8'))];
  };
  for (const command of [
    'reflog expire --all',
    'reflog expire --rewrite --expire=45.days.ago main',
    'reflog expire --expire=never --expire-unreachable=now --all',
    'reflog expire --expire=never --expire-unreachable=never --stale-fix main',
    'reflog expire --verbose HEAD',
    'reflog expire --dry-run --all',
    '-c gc.refs/heads/*.reflogExpire=now reflog expire --all',
  ]) {
    const expected = await after(() => git.run(command.split(' ')).stdout);
    expect(await after(() => ours(git, command)), command).toEqual(expected);
  }
});

test('stashes that reflog expire takes can be brought back, also after a prune', async () => {
  const git = sample();
  for (const text of ['older', 'newer']) {
    git.write({ 'a.txt': text });
    git.git('stash', '-q');
  }
  const stashes = git.git('stash', 'list', '--format=%H %gs');
  const { stderr } = await plaitGit(git, ['reflog', 'expire', '--expire=now', '--all']);
  expect(stderr).toContain('Stashes have expired');
  expect(git.git('stash', 'list') + git.git('reflog')).toBe('');
  git.git('gc', '-q', '--prune=now');
  undoIn(git);
  expect(git.git('stash', 'list', '--format=%H %gs')).toBe(stashes);
  expect(git.git('show', 'stash@{1}:a.txt')).toBe('older');
});
