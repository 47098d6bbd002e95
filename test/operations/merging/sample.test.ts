import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createSample } from '../../../core/operations/sample/create';
import { sample } from '../../../core/operations/sample/facts';
import { isolatedEnv, tempFolder, TestRepository } from '../../support/git';
import { expectSound } from '../../support/snapshot';

test('the sample is sound, conflicts, and holds a regression that git bisect finds', () => {
  const [parent, env] = [tempFolder(), isolatedEnv()];
  const git = new TestRepository(createSample(parent, env), env);
  expectSound(git);
  expect(git.git('status', '--porcelain')).toBe('');
  expect(git.git('rev-list', '--count', '--merges', 'HEAD')).toBe('3');
  expect(git.git('log', '--all', '--format=%an %ae')).toMatch(
    /^(Sample Author . \S+@example\.com\n?)+$/,
  );

  git.git('bisect', 'start', 'HEAD', sample.goodTag);
  git.git('bisect', 'run', ...sample.testCommand.split(' '));
  expect(git.git('log', '-1', '--format=%s', 'refs/bisect/bad')).toBe(sample.culpritSubject);
  git.git('bisect', 'reset');

  git.run(['merge', sample.conflictingBranch]);
  expect(git.git('diff', '--name-only', '--diff-filter=U')).toBe('CHANGES.md\nsrc/quote.js');
  const conflicted = readFileSync(`${git.path}/src/quote.js`, 'utf8');
  expect(conflicted.match(/^<{7}/gm)).toHaveLength(2);

  expect(createSample(parent, { ...env, GIT_DIR: `${git.path}/.git` })).toBe(`${git.path}-2`);
  expect(readFileSync(`${git.path}/src/quote.js`, 'utf8')).toBe(conflicted);
});
