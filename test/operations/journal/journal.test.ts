import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { PlaitError } from '../../../core/format/errors';
import { journalled } from '../../../core/operations/journal/journalled';
import { forgetEntries } from '../../../core/operations/journal/undo';
import { updateRef } from '../../../core/store/refs/ref-transaction';
import { openRepository } from '../../../core/store/repository';
import type { TestRepository } from '../../support/git';
import { opened } from '../../support/opened';
import { snapshotOf } from '../../support/snapshot';
import {
  entriesOf,
  perform,
  removeFiles,
  resetHard,
  sample,
  setRef,
  titlesOf,
  undoIn,
  writeFile,
} from './support';

const journalOf = (git: TestRepository) => join(git.path, '.git/plait-undo');
const newestFolder = (git: TestRepository) => join(journalOf(git), entriesOf(git)[0].id);
const withCode = (code: string) => expect.objectContaining({ code });

afterEach(() => vi.useRealTimers());

test('an async operation is one step with those nested in it, and bars undo meanwhile', async () => {
  const git = sample();
  perform(git, 'Earlier', writeFile('a.txt', 'earlier'));
  const before = snapshotOf(git);
  const repository = openRepository(git.path, { env: git.env });
  const branch = (name: string) =>
    updateRef(repository, { name: `refs/heads/${name}`, to: repository.refs.head().id });
  const result = await journalled(repository, 'Outer', async () => {
    branch('one');
    await Promise.resolve();
    expect(() => undoIn(git)).toThrow(withCode('locked'));
    journalled(repository, 'Inner', () => branch('two'));
    return 'result';
  });
  expect([result, titlesOf(git)]).toEqual(['result', ['Outer', 'Earlier']]);
  undoIn(git);
  expect(snapshotOf(git)).toEqual(before);
});

test('an operation that fails half-way is listed as such, and can be undone', () => {
  const git = sample();
  git.write({ 'a.txt': 'mine', '.git/refs/heads/main.lock': '' });
  const before = snapshotOf(git);
  expect(() => perform(git, 'Reset', resetHard(git.git('rev-parse', 'HEAD~')))).toThrow(
    withCode('locked'),
  );
  expect(entriesOf(git)).toMatchObject([
    { outcome: 'failed', touched: { names: ['a.txt', 'src/new/d.txt'], total: 2 } },
  ]);
  undoIn(git);
  expect(snapshotOf(git)).toEqual(before);
});

test('one that needs trust half-way is taken back, so that it can start over', () => {
  const git = sample();
  const before = snapshotOf(git);
  const operation = (scope) => {
    removeFiles('a.txt')(scope);
    throw new PlaitError('untrusted', 'A hook.');
  };
  expect(() => perform(git, 'Remove', operation)).toThrow(withCode('untrusted'));
  expect([snapshotOf(git), titlesOf(git)]).toEqual([before, []]);
});

describe('the limit for one step', () => {
  function limited() {
    const git = sample();
    git.git('config', 'plait.undoLimit', '10k');
    return git;
  }

  test('refuses with nothing changed, and goes ahead unkept when told to', () => {
    const git = limited();
    git.write({ 'build.bin': Buffer.alloc(20_000) });
    expect(() => perform(git, 'Clean', removeFiles('build.bin'))).toThrow(
      withCode('too-large-to-undo'),
    );
    expect(git.git('status', '--porcelain')).toBe('?? build.bin');
    const onUnkept = vi.fn();
    perform(git, { title: 'Clean', evenIfTooLarge: true, onUnkept }, removeFiles('build.bin'));
    expect(git.git('status', '--porcelain')).toBe('');
    expect(onUnkept).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('plait.undoLimit'));
    expect(() => undoIn(git)).toThrow(
      'Plait cannot undo “Clean”. This step was made without undo.',
    );
  });

  test('takes back the files of a reset whose commits turn out too large', () => {
    const git = limited();
    git.commit('Large', { 'large.bin': Buffer.alloc(20_000) });
    git.write({ 'a.txt': 'mine' });
    const before = snapshotOf(git);
    expect(() => perform(git, 'Reset', resetHard(git.git('rev-parse', 'HEAD~')))).toThrow(
      withCode('too-large-to-undo'),
    );
    expect([snapshotOf(git), titlesOf(git)]).toEqual([before, []]);
  });

  test('does not count what history still holds', () => {
    const git = limited();
    git.commit('Large', { 'large.bin': Buffer.alloc(2 << 20) });
    git.git('tag', 'holder');
    perform(git, 'Reset', resetHard(git.git('rev-parse', 'HEAD~')));
    undoIn(git);
    expect(statSync(join(git.path, 'large.bin')).size).toBe(2 << 20);
  });
});

describe('retention', () => {
  test('keeps the newest 100 steps', () => {
    const git = sample();
    opened(git, (repository) => {
      for (let nth = 1; nth <= 102; nth++) {
        journalled(repository, `Step ${nth}`, () => git.write({ '.git/MERGE_MSG': `${nth}` }));
      }
    });
    const titles = titlesOf(git);
    expect([titles.length, titles[0], titles[99]]).toEqual([100, 'Step 102', 'Step 3']);
  });

  test('drops steps 30 days older than the newest, and keeps order when the clock goes back', () => {
    const git = sample();
    const start = Date.now();
    for (const day of [-40, -20, 0, -1]) {
      vi.setSystemTime(start + day * 86_400_000);
      perform(git, `Day ${day}`, writeFile('a.txt', `${day}`));
    }
    expect(titlesOf(git)).toEqual(['Day -1', 'Day 0', 'Day -20']);
  });

  test('forgetting leaves nothing on the disk', () => {
    const git = sample();
    perform(git, 'Write', writeFile('a.txt', ''));
    opened(git, (repository) => forgetEntries(repository));
    expect(readdirSync(journalOf(git))).toEqual(['origin']);
  });
});

describe('damage', () => {
  const sealed = (body: string) => () =>
    `plait-undo 1 ${createHash('sha1').update(body).digest('hex')}\n${body}`;

  test.each([
    ['summary', sealed('{"title":'), 'is damaged'],
    ['changes', sealed('{"changes":[null]}'), 'is damaged'],
    ['summary', (text: string) => text.replace('Write', 'Wrong'), 'is damaged'],
    ['summary', (text: string) => text.replace('plait-undo 1', 'plait-undo 2'), 'A newer Plait'],
    ['changes', (text: string) => text.slice(0, -9), 'is damaged'],
    ['kept', (text: string) => `${text.slice(0, -3)}xyz`, 'is damaged'],
  ])(
    'to %s is explained, changes nothing, and stops no other step (%#)',
    (file, damage, message) => {
      const git = sample();
      perform(git, 'Branch', setRef('refs/heads/topic', git.git('rev-parse', 'HEAD')));
      git.write({ 'a.txt': 'mine, and long enough' });
      perform(git, 'Write', writeFile('a.txt', 'written'));
      const folder = newestFolder(git);
      const path = join(
        folder,
        readdirSync(folder).find((name) => name.startsWith(file))!,
      );
      writeFileSync(path, damage(readFileSync(path, 'latin1')), 'latin1');
      const before = snapshotOf(git);
      expect(() => undoIn(git)).toThrow(message);
      expect(snapshotOf(git)).toEqual(before);
      perform(git, 'Later', removeFiles('b.txt'));
      undoIn(git);
      undoIn(git, entriesOf(git)[2].id);
      expect(git.git('status', '--porcelain') + git.git('branch', '--list', 'topic')).toBe(
        ' M a.txt',
      );
    },
  );

  test.each([
    'Garbage',
    'null',
    '{"beginning":3}',
    '{"beginning":{"linkedGitDirs":[]},"intents":7}',
  ])(
    'that leaves %s of a killed operation loses none of its copies, and bars no work',
    (intents) => {
      const git = sample();
      const killed = '.git/plait-undo/running-0-1-1-0';
      git.write({ [`${killed}/intents`]: `${intents}\n`, [`${killed}/kept-0`]: 'copies' });
      utimesSync(join(git.path, killed), 1, 1);
      expect(titlesOf(git)).toEqual(['Unreadable step']);
      expect(readdirSync(newestFolder(git))).toContain('kept-0');
      perform(git, 'Later', removeFiles('b.txt'));
      expect(undoIn(git).title).toBe('Later');
    },
  );

  test('a journal that cannot be written asks first, and never bars the work', () => {
    const git = sample();
    git.write({ '.git/plait-undo': 'in the way' });
    expect(() => perform(git, 'Remove', removeFiles('a.txt'))).toThrow(
      'cannot keep what undo would need',
    );
    perform(git, { title: 'Remove', evenIfTooLarge: true }, removeFiles('a.txt'));
    expect(git.git('status', '--porcelain')).toBe(' D a.txt');
  });

  test('a broken ref can be deleted', () => {
    const git = sample();
    git.write({ '.git/refs/heads/broken': 'nonsense' });
    perform(git, 'Delete', setRef('refs/heads/broken', null));
    expect(git.run(['for-each-ref']).stderr).toBe('');
  });
});
