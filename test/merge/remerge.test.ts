import { expect, test } from 'vitest';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { importHistory, lines } from './scenarios';

const [one, two, three, four] = ['one', 'two', 'three', 'four'].map((word) => lines(word));

function pastMerges() {
  const test = TestRepository.init();
  const base = { text: one, gone: two, old: three, binary: '\0', 'd/a': four, kept: '1\n' };
  const ours = {
    text: `${one}x\n`,
    gone: `${two}x\n`,
    left: three,
    binary: '\0x',
    'e/a': four,
    kept: '2\n',
  };
  const theirs = { text: `${one}y\n`, right: three, binary: '\0y', 'd/a': four, 'd/b': 'new\n' };
  const merged = {
    text: `${one}x\ny\n`,
    'a-name': three,
    binary: '\0y',
    'e/a': four,
    'e/b': 'new\n',
    kept: '2\n',
    evil: 'z\n',
  };
  importHistory(test, {
    base: { files: base },
    ours: { parents: ['base'], files: ours },
    theirs: { parents: ['base'], files: theirs },
    other: { parents: ['base'], files: { ...base, other: '' } },
    merged: { parents: ['ours', 'theirs'], files: merged },
    clean: { parents: ['merged', 'other'], files: { ...merged, other: '' } },
    octopus: { parents: ['ours', 'theirs', 'other'], files: merged },
  });
  return test;
}

test('--remerge-diff shows what the merger changed by hand, and writes nothing', async () => {
  const test = pastMerges();
  const objects = test.git('count-objects', '-v');
  const { stdout } = await expectSameAsGit(test, 'show --remerge-diff merged');
  expect(stdout).toContain('remerge CONFLICT (content): Merge conflict in text');
  for (const rest of [
    'clean octopus ours',
    '--stat merged',
    '--stat -p --no-renames merged',
    '--raw merged',
    '--name-status merged',
    '--no-renames merged',
    '--diff-filter=U merged',
    '--diff-filter=M merged',
    'merged -- kept e',
    '--oneline merged',
  ]) {
    await expectSameAsGit(test, `show --remerge-diff ${rest}`);
  }
  await expectSameAsGit(test, 'log --diff-merges=remerge clean');
  await expectSameAsGit(test, '-c merge.conflictStyle=diff3 log --remerge-diff clean');
  expect(test.git('count-objects', '-v')).toBe(objects);
});
