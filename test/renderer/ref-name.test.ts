import fc from 'fast-check';
import { expect, test } from 'vitest';
import { refNameProblem } from '../../core/service/model/ref-name';
import { isValidBranchName } from '../../core/store/refs/ref-names';

test('the window accepts exactly the names that the engine does', () => {
  const piece = fc.constantFrom(...'ab./-@{ ~*\\\x01\xe9', '.lock', 'HEAD');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const name = pieces.join('');
      expect(refNameProblem(name, 'branch') === null, name).toBe(isValidBranchName(name));
    }),
    { numRuns: 3000 },
  );
});

test('a name cannot be both a branch and a folder', () => {
  const problemOf = (name: string) => refNameProblem(name, 'branch', ['main', 'fix/one']);
  expect(problemOf('main/two')?.sentence).toContain('main is a branch');
  expect(problemOf('fix')).toMatchObject({ isUnfinished: true });
  expect(problemOf('fix/two')).toBeNull();
});
