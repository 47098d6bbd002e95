import { describe, expect, it } from 'vitest';
import {
  conflictBy,
  diverged,
  everyKind,
  merged,
  numbered,
  withLines,
} from '../../support/conflicts';
import { stateOf, twinOf } from '../../support/worktree';
import { ask, askTrusting, bytesAt, statesOf } from './support';

const simple = () => diverged({ a: 'base\n' }, { a: 'main\n' }, { a: 'feature\n' });

describe('the sides', () => {
  const short = (test, name) => test.git('rev-parse', '--short=7', name);
  const causes = {
    merge: () => [['merge', 'feature'], 'main (you are here)', 'feature (incoming)'],
    squash: () => [['merge', '--squash', 'feature'], 'main (you are here)', 'feature (incoming)'],
    rebase: () => [['rebase', 'feature'], 'feature (rebasing onto)', 'main (your commit)'],
    'rebase --apply': () => [
      ['rebase', '--apply', 'feature'],
      'feature (rebasing onto)',
      'main (your commit)',
    ],
    'cherry-pick': (test) => [
      ['cherry-pick', 'feature'],
      'main (you are here)',
      `${short(test, 'feature')} (being picked)`,
    ],
    revert: (test) => [
      ['revert', 'feature'],
      'main (you are here)',
      `revert of ${short(test, 'feature')} (incoming)`,
    ],
    am: (test) => [
      ['am', '-3', test.git('format-patch', '-1', '-o', '.git/mail', 'feature')],
      'main (you are here)',
      'Change it on feature (incoming patch)',
    ],
    stash(test) {
      test.write({ a: 'stashed\n' });
      test.git('stash');
      test.git('switch', '-q', 'feature');
      return [['stash', 'pop'], 'feature (you are here)', 'stash (your changes)'];
    },
  };
  it.each(Object.keys(causes))('are named after a %s, and can be taken', async (cause) => {
    const test = simple();
    const [command, ...names] = causes[cause](test);
    const { sides } = await ask(conflictBy(test, ...command), 'list');
    expect([sides.ours, sides.theirs].map(({ name, role }) => `${name} (${role})`)).toEqual(names);
    expect(statesOf((await ask(test, 'open', { path: 'a' })).text)).toEqual(['open']);
    const [origins] = await ask(test, 'origins', { path: 'a' });
    expect([origins.ours.length, origins.theirs.length]).toEqual(cause === 'am' ? [0, 0] : [1, 1]);
    const incoming = test.git('rev-parse', ':3:a');
    await ask(test, 'choose', { paths: ['a'], choice: 'theirs' });
    expect([test.git('rev-parse', ':a'), test.git('diff')]).toEqual([incoming, '']);
    expect((await ask(test, 'list')).sides).toEqual(sides);
  });
});

it('lists no file of an earlier step of a rebase', async () => {
  const test = diverged({ a: '1\n', b: '1\n' }, { a: '2\n' }, { a: '3\n', b: '3\n' });
  test.commit('Change b', { b: '2\n' });
  await ask(conflictBy(test, 'rebase', 'feature'), 'choose', { paths: ['a'], choice: 'theirs' });
  conflictBy(test, '-c', 'core.editor=true', 'rebase', '--continue');
  expect((await ask(test, 'list')).files.map(({ path }) => path)).toEqual(['b']);
});

describe('conflicts over whole files', () => {
  const original = everyKind();
  const kinds = {
    'changed.txt': 'modify/delete',
    'data.bin': 'content',
    link: 'symlink',
    'logo.gif': 'content',
    'new/two.txt': 'relocated',
    'renamed.txt': 'rename/delete',
    'run.sh': 'mode',
    sub: 'submodule',
    thing: 'file/folder',
    'twice.txt': 'rename/rename',
    type: 'distinct-types',
  };
  const paths = Object.keys(kinds);
  const kindsIn = async (test) =>
    Object.fromEntries((await ask(test, 'list')).files.map((it) => [it.path, it.kind]));

  it('are told apart', async () => {
    expect(await kindsIn(original)).toEqual(kinds);
    const opened = (path) => ask(original, 'open', { path });
    expect(await opened('renamed.txt')).toMatchObject({
      from: 'dropped.txt',
      previews: { ours: null },
    });
    expect((await opened('changed.txt')).previews.ours.excerpt).toBe(
      '  …\n  changed 11\n  changed 12\n+ more\n  ',
    );
    expect((await opened('logo.gif')).previews.theirs.image).toMatch(/^data:image\/gif;base64,/);
  });

  it.each([
    ['ours', 'main', ''],
    ['theirs', 'feature', 'R100\told/one.txt\tnew/one.txt\nR100\told/two.txt\tnew/two.txt'],
  ])('are all settled for %s, and all come back', async (choice, branch, difference) => {
    const test = twinOf(original);
    await ask(test, 'choose', { paths, choice });
    expect(test.git('diff', '--cached', '--name-status', branch)).toBe(difference);
    expect(
      test
        .git('status', '--porcelain')
        .split('\n')
        .filter((line) => line && line[1] !== ' '),
    ).toEqual([]);
    expect(await kindsIn(test)).toEqual(kinds);
    for (const path of paths) await ask(test, 'reset', { path });
    expect(stateOf(test)).toEqual(stateOf(original));
  });

  it('can be decided again, and are not listed once committed', async () => {
    const test = twinOf(original);
    await ask(test, 'choose', { paths, choice: 'ours' });
    await ask(test, 'choose', { paths: ['thing'], choice: 'theirs' });
    expect(test.git('ls-files', 'thing*')).toBe('thing/inside.txt');
    test.git('commit', '--no-edit');
    expect(await kindsIn(test)).toEqual({});
  });

  it('can keep both, or the first place', async () => {
    const test = twinOf(original);
    await ask(test, 'choose', { paths: ['thing', 'twice.txt', 'type'], choice: 'both' });
    await ask(test, 'choose', { paths: ['new/two.txt'], choice: 'original' });
    const names = [
      'old/two.txt',
      'thing/inside.txt',
      'thing~HEAD',
      'twice-feature.txt',
      'twice-main.txt',
      'type',
      'type~feature',
    ];
    expect(test.git('ls-files', 't*', '*/two.txt').split('\n')).toEqual(names);
    expect(test.git('diff', '--name-only', '--', ...names)).toBe('');
  });

  it('keep an edit to the surviving file, and spare an untracked one', async () => {
    const test = twinOf(original);
    test.write({ 'changed.txt': 'edited\n', 'thing/untracked': 'mine', 'old/two.txt': 'mine' });
    await ask(test, 'choose', { paths: ['changed.txt'], choice: 'ours' });
    expect(test.git('show', ':changed.txt')).toBe('edited');
    const before = stateOf(test);
    for (const input of [
      { paths: ['link', 'thing'], choice: 'ours' },
      { paths: ['new/two.txt'], choice: 'original' },
    ]) {
      await expect(ask(test, 'choose', input)).rejects.toMatchObject({ code: 'would-overwrite' });
    }
    expect(stateOf(test)).toEqual(before);
  });

  it('go on to the lines, where a file renamed twice also conflicts within', async () => {
    const text = numbered(20);
    const test = merged(
      { a: text },
      { a: null, b: withLines(text, { 2: 'main\n' }) },
      { a: null, c: withLines(text, { 2: 'feature\n' }) },
    );
    await ask(test, 'choose', { paths: ['a'], choice: 'theirs' });
    expect(test.git('diff', '--name-only', '--diff-filter=U')).toBe('c');
    expect(statesOf((await ask(test, 'open', { path: 'c' })).text)).toEqual(['open']);
  });
});

it('finds the commits that touched the lines of each conflict, across a rename', async () => {
  let text = numbered(40);
  const test = diverged(
    { a: text },
    {},
    { a: withLines(text, { 5: 'feature\n', 30: 'feature\n' }) },
  );
  const edit = (message, path, lines) =>
    test.commit(message, { [path]: (text = withLines(text, lines)) });
  edit('First', 'a', { 5: 'first\n' });
  edit('Elsewhere', 'a', { 15: 'one\nmore\n' });
  test.commit('Rename', { a: null, b: text });
  edit('Delete', 'b', { 31: '' });
  edit('Second\n\nWhy.', 'b', { 5: 'second\n' });
  const { regions } = (await ask(conflictBy(test, 'merge', 'feature'), 'open', { path: 'b' })).text;
  const origins = await ask(test, 'origins', {
    path: 'b',
    ranges: regions.filter(({ kind }) => kind === 'conflict'),
  });
  expect(origins.map(({ ours }) => ours.map(({ subject }) => subject))).toEqual([
    ['Second', 'First'],
    ['Delete'],
  ]);
  expect(origins[0].ours.map(({ id }) => id).join('\n')).toBe(
    test.git('log', '-L5,5:b', '-s', '--format=%H', 'feature..main'),
  );
  expect(origins[0].ours[0]).toMatchObject({ author: 'Test Author', body: 'Why.' });
  expect(origins[1].theirs.map(({ subject }) => subject)).toEqual(['Change it on feature']);
});

it('hands copies to the merge tool, once the repository is trusted', async () => {
  const test = conflictBy(simple(), 'merge', 'feature');
  const before = bytesAt(test, 'a');
  const run = () => askTrusting(test, 'runTool', { path: 'a' });
  await expect(run()).rejects.toThrow('No merge tool is configured');
  test.git('config', 'merge.tool', 'meld');
  test.git('config', 'mergetool.meld.path', 'no such program');
  await expect(run()).rejects.toMatchObject({ code: 'program-failed' });
  test.git('config', 'mergetool.meld.cmd', 'cat "$BASE" "$LOCAL" "$REMOTE" >"$MERGED"');
  await expect(ask(test, 'runTool', { path: 'a' })).rejects.toMatchObject({ code: 'untrusted' });
  expect(atob((await run()).base64)).toBe('base\nmain\nfeature\n');
  test.git('config', 'mergetool.meld.cmd', 'true');
  expect(await run()).toBeNull();
  expect(bytesAt(test, 'a')).toEqual(before);
});
