import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PlaitError } from '../../../core/format/errors';
import { literalPathspec } from '../../../core/format/patterns/pathspec';
import { filterHistory, previewFilter } from '../../../core/operations/filtering/filter-history';
import { forgetPurged, surveyPurge } from '../../../core/operations/filtering/forget';
import { Selection } from '../../../core/operations/filtering/selection';
import { journalled } from '../../../core/operations/journal/journalled';
import { listEntries, undo } from '../../../core/operations/journal/undo';
import { openRepository } from '../../../core/store/repository';
import { Worktree } from '../../../core/worktree/worktree';
import { leakyProject, signature } from '../../support/filtered-project';
import { tempFolder, TestRepository } from '../../support/git';
import { seededRandom } from '../../support/random';
import { expectSound, pruneEverything, snapshotOf } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { gitFilters, resultIn } from './support';

function open(git: TestRepository) {
  const repository = openRepository(git.path, { env: git.env });
  const scope = { repository, worktree: new Worktree(repository) };
  const filter = (options, job = {}) =>
    journalled(scope.worktree, 'Filter', () => filterHistory(scope, options, job));
  return { repository, filter, preview: (options) => previewFilter(scope, options) };
}

const usual = { prunesEmpty: true, movesTags: true, keepsOriginals: true };
const purge = { ...usual, paths: ['secret.env'] };
const remove = (paths: string) => [
  '--index-filter',
  `git rm -qr --cached --ignore-unmatch ${paths}`,
];

test.each([
  [
    'paths',
    { paths: ['secret.env', '*.zip', '"docs/\\303\\251.txt"'] },
    remove('secret.env "*.zip" docs'),
  ],
  [
    'a subfolder',
    { subfolder: 'lib/', paths: ['deep/'] },
    ['--subdirectory-filter', 'lib', ...remove('deep')],
  ],
  [
    'people and messages',
    {
      person: { find: 'OLD@example.com', name: 'Zoë New', email: '' },
      text: { find: 'TICKET-(\\d+)', replacement: '№$1', isPattern: true },
    },
    [
      ...['--env-filter', '[ $GIT_AUTHOR_EMAIL != old@example.com ] || GIT_AUTHOR_NAME="Zoë New"'],
      ...['--msg-filter', 'sed s/TICKET-/№/'],
    ],
  ],
])('filtering %s gives the ids that Git gives, as previewed, and is undone', (_, rules, args) => {
  const [ours, theirs] = [leakyProject(), leakyProject()];
  gitFilters(theirs, ...args, '--prune-empty', '--tag-name-filter', 'cat', '--', '--all');
  const before = snapshotOf(ours);
  const { repository, filter, preview } = open(ours);
  const packs = () => readdirSync(join(ours.path, '.git/objects/pack'));
  const { moves } = preview({ ...usual, ...rules }).rewrite;
  expect(packs()).toEqual([]);
  expect(filter({ ...usual, ...rules }).moves).toEqual(moves);
  expect(packs()).toHaveLength(2);
  expect(resultIn(ours)).toEqual(resultIn(theirs));
  expectSound(ours);
  undo(repository);
  expect(snapshotOf(ours)).toEqual(before);
  expect(surveyPurge(repository).purgedCount).toBe(0);
});

test('a cancelled filter leaves nothing, in a repository with SHA-256 too', () => {
  const git = TestRepository.init('--object-format=sha256');
  git.commit('Start', { 'a/kept': 'a\n', 'a/gone': 'b\n' });
  const stored = () => [snapshotOf(git), git.git('count-objects', '-v')];
  const before = stored();
  const { filter } = open(git);
  let isCancelled = false;
  const job = {
    onProgress: () => (isCancelled = true),
    throwIfCancelled() {
      if (isCancelled) throw new PlaitError('cancelled', 'Cancelled.');
    },
  };
  expect(() => filter({ paths: ['a/gone'] }, job)).toThrow('Cancelled');
  expect(stored()).toEqual(before);
  filter({ paths: ['a/gone'] });
  expect(git.git('ls-tree', '-r', '--name-only', 'main')).toBe('a/kept');
  expectSound(git);
});

test('undo needs neither backups nor reflogs', () => {
  const git = leakyProject();
  const before = resultIn(git);
  const { repository, filter } = open(git);
  filter({ ...purge, keepsOriginals: false });
  pruneEverything(git);
  undo(repository);
  expect(resultIn(git)).toEqual(before);
  expectSound(git);
});

test('chooses the commits of a folder as --simplify-merges does', () => {
  const git = TestRepository.init();
  const branches = Array.from({ length: sweep(30, 600) }, (_, seed) => `b${seed}`);
  const { below } = seededRandom(7);
  let [stream, mark] = ['', 0];
  for (const branch of branches) {
    for (let nth = 0; nth < 14; nth++) {
      const near = () => mark - below(Math.min(nth, 4));
      const parents = [
        ...new Set(Array.from({ length: nth && [0, 1, 1, 1, 2, 2, 2, 3][below(8)] }, near)),
      ];
      const change = ['', '', '', 'D d\n', `M 644 inline d/f\ndata 1\n${below(2)}\n`][below(5)];
      stream += `reset refs/heads/${branch}\ncommit refs/heads/${branch}\nmark :${++mark}\n`;
      stream += `committer A <a@x> ${mark} +0000\ndata 0\n`;
      stream += parents.map((it, at) => `${at ? 'merge' : 'from'} :${it}\n`).join('') + change;
    }
  }
  git.gitWithInput(stream, 'fast-import', '--quiet');
  const { repository } = open(git);
  const tips = repository.refs.list().map(({ id }) => ({ id }));
  const { commits } = new Selection(repository, tips, { pathspec: literalPathspec(['d']) });
  const expected = git
    .git('rev-list', '--parents', '--simplify-merges', '--all', '--', 'd')
    .split('\n');
  expect(expected.length).toBeGreaterThan(branches.length);
  expect(commits.map(({ id, parents }) => [id, ...parents].join(' ')).sort()).toEqual(
    expected.sort(),
  );
});

test('local changes come along or refuse, and removed files can stay on disk', () => {
  const git = leakyProject();
  git.write({ 'secret.env': 'KEY=3\n', 'lib/a.js': 'staged\n' });
  git.git('add', 'lib');
  const before = snapshotOf(git);
  const { filter, preview } = open(git);
  expect(preview(purge).obstacles).toEqual([{ path: 'secret.env', reason: 'modified' }]);
  expect(() => filter(purge)).toThrow('secret.env');
  expect(() => filter({ ...usual, paths: ['*'] })).toThrow('No commit of main');
  expect(() => filter({ subfolder: 'README.md' })).toThrow('No commit has a folder');
  expect(() => filter({ paths: ['absent'] })).toThrow('change no commit');
  expect(() => filter({ text: { find: '(', replacement: '', isPattern: true } })).toThrow(
    'no regular',
  );
  expect(snapshotOf(git)).toEqual(before);
  filter({ ...purge, keepsFiles: true });
  filter({ ...usual, paths: ['docs'] });
  expect(git.git('status', '--porcelain')).toBe('M  lib/a.js\n?? secret.env');
  expect(readFileSync(join(git.path, 'secret.env'), 'utf8')).toBe('KEY=3\n');
});

test('an untouched commit keeps its signature, and other branches and worktrees stay', () => {
  const git = leakyProject();
  const header = `\ngpgsig ${signature.trimEnd().replaceAll('\n', '\n ')}\n\n`;
  const text = git.git('cat-file', 'commit', 'main~5').replace('\n\n', header);
  const signed = git.gitWithInput(text, 'hash-object', '-t', 'commit', '-w', '--stdin');
  git.git('branch', 'signed', git.git('commit-tree', '-p', signed, '-m', 'More', 'main^{tree}'));
  git.git('worktree', 'add', '-q', join(tempFolder(), 'other'), 'side');
  const others = git.git('rev-parse', 'main', 'side', 'v1');
  const { filter } = open(git);
  expect(() => filter(purge)).toThrow('side is in use in the worktree');
  filter({ ...purge, refs: ['refs/heads/signed'] });
  expect(git.git('rev-parse', 'signed~1')).toBe(signed);
  expect(git.git('ls-tree', 'signed', 'secret.env')).toBe('');
  expect(git.git('rev-parse', 'main', 'side', 'v1')).toBe(others);
});

test('forgetting deletes the data, and names whatever still holds it', () => {
  const git = leakyProject();
  const [first, second] = git.git('rev-parse', 'main~3:secret.env', 'main:secret.env').split('\n');
  const has = (id: string) => git.run(['cat-file', '-e', id]).status === 0;
  const other = join(tempFolder(), 'other');
  git.git('update-ref', 'refs/remotes/origin/main', 'main~3');
  git.git('worktree', 'add', '-q', '--detach', other, 'main~3');
  git.write({ 'README.md': 'draft\n' });
  git.git('stash', '-q');
  const { repository, filter } = open(git);
  filter(purge);
  git.commit('Later', { later: 'x\n' });
  expect(surveyPurge(repository)).toMatchObject({ presentCount: 2, undoStepCount: 1 });

  const { holders, presentCount, backups, reflogs } = forgetPurged(repository);
  expect({ presentCount, backups, reflogs }).toEqual({ presentCount: 2, backups: [], reflogs: [] });
  expect(holders).toEqual([
    { kind: 'ref', name: 'refs/remotes/origin/main', path: 'secret.env' },
    { kind: 'stash', name: 'stash@{0}', path: 'secret.env' },
    { kind: 'worktree', name: other, path: 'secret.env' },
  ]);
  expect(listEntries(repository)).toEqual([]);
  expect(git.git('reflog', '--format=%gs', 'main')).toBe('commit: Later\ncommit (initial): Start');

  git.git('stash', 'drop');
  git.git('worktree', 'remove', other);
  git.git('update-ref', '-d', 'refs/remotes/origin/main');
  expect(forgetPurged(repository)).toMatchObject({ purgedCount: 2, presentCount: 0, holders: [] });
  expect([has(first), has(second)]).toEqual([false, false]);
  expect(() => forgetPurged(repository)).toThrow('anything to forget');
  expectSound(git);
});

test('forgetting names an alternate, and a copy under another path', () => {
  const git = new TestRepository(tempFolder());
  const source = leakyProject();
  git.git('clone', '-q', '--shared', source.path, '.');
  git.git('remote', 'remove', 'origin');
  git.commit('Copy', { 'lib/copy.txt': 'KEY=1\n' });
  const { repository, filter } = open(git);
  filter(purge);
  expect(forgetPurged(repository).holders).toEqual([
    { kind: 'ref', name: 'refs/heads/main', path: 'lib/copy.txt' },
    { kind: 'alternate', name: join(source.path, '.git/objects') },
  ]);
});

test('a commit made while the filters run is not left behind', () => {
  const git = leakyProject();
  let made: string | undefined;
  const throwIfCancelled = () => {
    if (made) return;
    made = git.git('commit-tree', '-p', 'side', '-m', 'Meanwhile', 'side^{tree}');
    git.git('update-ref', 'refs/heads/side', made);
  };
  expect(() => open(git).filter(purge, { throwIfCancelled })).toThrow(
    'was moved while the filters ran',
  );
  expect(git.git('rev-parse', 'side')).toBe(made);
});

test('undo and backups stay when the data cannot be deleted', () => {
  const git = leakyProject();
  const { repository, filter } = open(git);
  filter(purge);
  const refs = git.git('show-ref');
  git.write({ '.git/gc.pid': '1 elsewhere' });
  expect(() => forgetPurged(repository)).toThrow('already optimising');
  expect(listEntries(repository)).toHaveLength(1);
  expect(git.git('show-ref')).toBe(refs);
});

test('taggers and tag messages are filtered and forgotten, also where the commit stays', () => {
  const git = leakyProject();
  for (const [name, commit] of [
    ['early', 'main~5'],
    ['late', 'main'],
  ]) {
    const made = git.run(['tag', '-am', 'For TICKET-7', name, commit], {
      env: { GIT_COMMITTER_NAME: 'Zoë Old', GIT_COMMITTER_EMAIL: 'old@example.com' },
    });
    expect(made.status).toBe(0);
  }
  const start = git.git('rev-parse', 'early^{}');
  git.git('update-ref', 'refs/kept/early', 'early');
  const { repository, filter } = open(git);
  filter({
    ...usual,
    person: { find: 'old@example.com', name: 'New', email: 'new@example.com' },
    text: { find: 'TICKET-7', replacement: 'speed', isPattern: false },
  });
  expect(git.git('tag', '-l', '--format=%(taggername) %(subject)', 'early', 'late')).toBe(
    'New For speed\nNew For speed',
  );
  expect(git.git('rev-parse', 'early^{}')).toBe(start);
  expect(forgetPurged(repository).holders).toEqual([{ kind: 'ref', name: 'refs/kept/early' }]);

  git.git('update-ref', '-d', 'refs/kept/early');
  git.write({ '.git/plait-damaged/once/old.pack': 'PACK' });
  expect(forgetPurged(repository)).toMatchObject({
    presentCount: 0,
    holders: [{ kind: 'damaged', name: join(git.path, '.git/plait-damaged') }],
  });
  expect(git.git('cat-file', '--batch-all-objects', '--batch')).not.toMatch(/old@|TICKET-7/);
  expectSound(git);
});

test('a run refuses when refs have moved since its preview', () => {
  const git = leakyProject();
  const { filter, preview } = open(git);
  const previewed = preview(purge).rewrite.fingerprint;
  git.git('branch', 'unseen', 'side');
  const before = snapshotOf(git);
  expect(() => filter({ ...purge, previewed })).toThrow('has moved since the preview');
  expect(snapshotOf(git)).toEqual(before);
  filter({ ...purge, previewed: preview(purge).rewrite.fingerprint });
  expect(git.git('log', '--branches', '--', 'secret.env')).toBe('');
});
