import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, test } from 'vitest';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';

const numberedLines = (name: string, count = 30) =>
  Array.from({ length: count }, (_, line) => `${name} line ${line}\n`).join('');

const story = numberedLines('story');

/**
 * One history with a little of everything:
 *
 *     root - edit - move ----- merge - octopus - last   main
 *               \              /       / /
 *                side1 - side2   left right
 */
export function sampleRepository(...initFlags: string[]) {
  const repository = TestRepository.init(...initFlags);
  const git = repository.git.bind(repository);
  const root = repository.commit('root', {
    'story.txt': story,
    'src/main.c': 'int main()\n{\n\treturn 0;\n}\n',
    'src/deep/notes.txt': numberedLines('notes'),
    'odd "name"\té': 'odd\n',
    'image.bin': Buffer.from([0, 1, 2]),
    '.mailmap': 'Proper Name <proper@example.com> <author@example.com>\n',
  });
  git('tag', '-a', 'v1', '-m', 'First release\n\nWith a body.');
  repository.commit(
    'edit the story\n\nA body\twith tabs.\n日本\tand wide ones.\n\nSigned-off-by: A <a@example.com>\nFixes: one\n  two',
    {
      'story.txt': story.replace('line 3\n', 'line three\n'),
      'src/main.c': 'int main()\n{\n    return  0; \n\n}\n',
      'image.bin': Buffer.from([0, 3]),
    },
  );
  git('tag', 'light');
  git('checkout', '-qb', 'topic/side');
  repository.commit('side one', { 'story.txt': story.replace('line 3\n', 'line side\n') });
  git('commit', '-q', '--amend', '--no-edit', '--author=Other Person <other@example.org>');
  repository.commit('side two: fix!', { 'side.txt': 'side\n' });
  git('checkout', '-q', 'main');
  chmodSync(join(repository.path, 'src/main.c'), 0o755);
  symlinkSync('story.txt', join(repository.path, 'link'));
  repository.commit('move notes', {
    'story.txt': story.replace('line 3\n', 'line main\n').replace('line 20', 'line twenty'),
    'copy.txt': story,
    'src/deep': null,
    'docs/notes.txt': numberedLines('notes', 27),
  });
  repository.run(['merge', '-q', 'topic/side']);
  repository.commit('merge side', {
    'story.txt': story.replace('line 3\n', 'line both\n').replace('line 20', 'line twenty'),
  });
  for (const name of ['left', 'right']) {
    git('checkout', '-qb', name, 'main~1');
    repository.commit(name, { [`src/${name}.c`]: `${name}\n` });
  }
  git('checkout', '-q', 'main');
  repository.tick();
  git('merge', '-q', '-m', 'octopus', 'left', 'right');
  git('rm', '-q', 'image.bin');
  git('update-index', '--add', '--cacheinfo', `160000,${root},module`);
  repository.tick();
  git('commit', '-qm', 'last\nof all');

  git('tag', '-a', 'nested', '-m', 'A tag of a tag', 'v1');
  git('tag', '-a', 'tree-tag', '-m', 'A tree', 'HEAD^{tree}');
  git('tag', 'blob-tag', 'HEAD:side.txt');
  git('notes', 'add', '-m', 'A note\n\nin two parts', 'HEAD');
  git('notes', '--ref=review', 'add', '-m', 'Reviewed', 'HEAD');
  git('remote', 'add', 'origin', '/nowhere');
  git('update-ref', 'refs/remotes/origin/main', 'main~2');
  git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');
  git('branch', '-qu', 'origin/main');
  return repository;
}

/** Splits at spaces, except within single quotes. */
function splitWords(line: string) {
  return line.match(/(?:'[^']*'|[^ '])+/g)!.map((word) => word.replaceAll("'", ''));
}

/** One test for each command line. Lines end at a newline or at ` | `. */
export function testSameAsGit(
  repository: () => TestRepository,
  start: string,
  lines: string,
  options = {},
) {
  const commands = lines
    .trim()
    .split(/\n *| \| /)
    .map((line) => `${start} ${line}`.trim());
  for (const command of commands) {
    test(command, () => expectSameAsGit(repository(), splitWords(command), options));
  }
}

/** Builds a repository once for the tests around it. */
export function shared(build: () => TestRepository = sampleRepository) {
  let repository: TestRepository;
  beforeAll(() => void (repository = build()));
  return () => repository;
}
