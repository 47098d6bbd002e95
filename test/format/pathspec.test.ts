import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { leadingFolders } from '../../core/format/path';
import { literalPathspec, parsePathspec } from '../../core/format/patterns/pathspec';
import { wildmatch } from '../../core/format/patterns/wildmatch';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { seeds } from '../support/worktree';

const paths = [
  'A/b',
  'a-',
  'a.c',
  'a/B.c',
  'a/a/a',
  'a/a/b.c',
  'a/b',
  'ab/1',
  'b',
  'b*',
  'c/[x]/y',
  'c/]',
  'c/x/y',
];
let repository: TestRepository;

beforeAll(() => {
  repository = TestRepository.init();
  const blob = repository.git('hash-object', '-w', '--stdin');
  const lines = paths.map((path) => `100644 ${blob}\t${path}\n`);
  repository.gitWithInput(lines.join(''), 'update-index', '--index-info');
  repository.write({ 'a/untracked': '' });
});

describe('globs', () => {
  const pieces =
    'a b B c . / / * * ** ? [a-c] [!a] []a] [a-] [[:digit:]] [[:upper:]] [[:nope:]] [ \\* \\ -'.split(
      ' ',
    );

  test.each(seeds(1))('random ignore patterns match what Git matches (seed %i)', async (seed) => {
    const random = seededRandom(seed);
    const rules = Array.from(
      { length: 1500 },
      () => Array.from({ length: 1 + random.below(5) }, () => random.pick(pieces)).join(''),
      // Older Gits read stars that follow a literal start as though they began a name.
    ).map((rule) => rule.replace(/^([^*?[\\]*[^*?[\\/])\*\*+/, '$1*'));
    const test = TestRepository.init();
    test.write(Object.fromEntries(rules.map((rule, at) => [`${at}/.gitignore`, `${rule}\n`])));
    const input = rules.flatMap((_, at) => paths.map((path) => `${at}/${path}\n`)).join('');
    const { stdout } = await expectSameAsGit(test, 'check-ignore -v --stdin', { input });
    expect(stdout.split('\n').length).toBeGreaterThan(500);
  });

  test('a pattern full of stars cannot take exponential time', () => {
    expect(wildmatch(`${'*a'.repeat(200)}*b*`, 'a'.repeat(1000))).toBe(false);
  });

  test('an escaped text matches itself, in either case when asked', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary-ascii' }), (text) => {
        const pattern = text.replace(/[*?[\\]/g, '\\$&');
        expect(wildmatch(pattern, text, { pathname: true })).toBe(true);
        expect(wildmatch(pattern, text.toUpperCase(), { ignoreCase: true })).toBe(true);
        expect(wildmatch(pattern, `${text}x`)).toBe(false);
      }),
    );
  });
});

describe('pathspecs', () => {
  const fromTop = [
    ...[
      'a',
      'a/',
      'b/',
      'a/a/..',
      './a//b',
      'a*',
      '*.c',
      'a/*/b.c',
      '?/b',
      'b*',
      'b\\*',
      'c/[x]',
      'c/[x]/y',
      ':',
    ],
    ...[
      ':(literal)b*',
      ':(glob)*.c',
      ':(glob)**/b*',
      ':(glob)a/**',
      ':(icase)a/b',
      ':(icase)A/*.C',
      ':!a',
      ':^*.c',
    ],
    ...[
      'a :(exclude,glob)a/*',
      'a/b a a/a',
      'a b c/x a- ab/1 A/b b/ nope a/b/c c/]',
      '..',
      ':(nope)a',
      ':(glob,literal)a',
    ],
  ];

  test.each(fromTop)('%s selects what Git selects', (spec) =>
    expectSameAsGit(repository, `ls-files -- ${spec}`),
  );

  test.each([
    '.',
    'a',
    '../b',
    '..',
    '*.c',
    ':/c',
    ':(top)a.c',
    ':!b',
    ':(icase)b*',
    ':(icase)../a/b',
    '../..',
  ])('%s in a subfolder selects what Git selects', (spec) =>
    expectSameAsGit(repository, `ls-files -- ${spec}`, { cwd: 'a' }),
  );

  test('absolute paths and the environment are honoured', async () => {
    await expectSameAsGit(repository, ['ls-files', `${repository.path}/a/a`]);
    await expectSameAsGit(repository, ['ls-files', `${repository.path}x/a`]);
    for (const name of ['LITERAL', 'GLOB', 'NOGLOB', 'ICASE']) {
      await expectSameAsGit(repository, 'ls-files b* *.c A', {
        env: { [`GIT_${name}_PATHSPECS`]: '1' },
      });
    }
  });

  test('no folder that leads to a match is pruned, and unrelated ones are', () => {
    for (const spec of fromTop.slice(0, -3)) {
      const pathspec = parsePathspec(spec.split(' '));
      const folders = paths.filter((path) => pathspec.matches(path)).flatMap(leadingFolders);
      expect(
        folders.filter((folder) => !pathspec.mayMatchInside(folder)),
        spec,
      ).toEqual([]);
    }
    expect(literalPathspec(['a/b']).mayMatchInside('ab')).toBe(false);
    expect(literalPathspec(paths).mayMatchInside('c/z')).toBe(false);
  });
});
