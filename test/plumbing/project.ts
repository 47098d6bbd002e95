import { chmodSync, existsSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { builtOnce } from '../support/built-once';
import { TestRepository } from '../support/git';

const longFolder = `${'deep-folder/'.repeat(11)}end`;

/** Branches, upstreams, every kind of tag, and files that are awkward to archive. */
export const project = builtOnce(() => {
  const git = TestRepository.init();
  git.write({ 'run.sh': '#!/bin/sh\n' });
  chmodSync(join(git.path, 'run.sh'), 0o755);
  symlinkSync('a.txt', join(git.path, 'link'));
  symlinkSync('x'.repeat(120), join(git.path, 'long-link'));
  git.commit('First\nof two lines\n\nBody\n\nSigned-off-by: A <a@example.com>\nFixes: 12', {
    'a.txt': 'one\n'.repeat(200),
    'src/né e.c': 'int main;\n',
    'src/version.h': '$Format:%H %an %(describe)$ and $Format:%s$\n',
    'src/secret/key': 'key\n',
    'lone/skipped': 'skipped\n',
    'dos.bat': 'a\nb\n',
    [`${longFolder}/file`]: 'deep\n',
    ['n'.repeat(130)]: 'long\n',
    '.gitattributes':
      'version.h export-subst\nsecret export-ignore\nskipped export-ignore\n*.bat eol=crlf\n',
  });
  git.git('tag', '-m', "It's $one [x]!\n\nMore\\", 'v1.9');
  git.git('checkout', '-qb', 'topic');
  git.commit('On a topic', { 'topic.txt': 'topic\n' });
  git.git('checkout', '-q', 'main');
  git.commit('Second', { 'a.txt': `${'one\n'.repeat(200)}two\n` });
  git.git('branch', 'Old/gone');
  git.git('merge', '-q', '--no-ff', '-m', 'Merge', 'topic');
  git.git('mv', 'a.txt', 'b.txt');
  git.commit('Rename');
  git.git(
    'tag',
    '-m',
    'Signed\n\nText\n-----BEGIN PGP SIGNATURE-----\nx\n-----END PGP SIGNATURE-----',
    'v1.10',
    'main~',
  );
  const refs = {
    'tags/v1.10-rc1': 'topic',
    'tags/topic': 'main',
    'tags/tree': 'main^{tree}',
    'tags/blob': 'main:b.txt',
    'remotes/origin/main': 'topic',
    'remotes/origin/topic': 'Old/gone',
  };
  const lines = Object.entries(refs).map(([name, to]) => `create refs/${name} ${to}\n`);
  git.gitWithInput(lines.join(''), 'update-ref', '--stdin');
  git.git('symbolic-ref', 'refs/remotes/origin/default', 'refs/remotes/origin/main');
  git.git('remote', 'add', 'origin', '../nowhere');
  for (const name of ['main', 'topic', 'Old/gone']) {
    git.git('config', `branch.${name}.remote`, 'origin');
    git.git('config', `branch.${name}.merge`, `refs/heads/${name}`);
  }
  git.git('repack', '-qad');
  return git;
});

/** Never in CI, where a missing program must fail its test. */
export const lacks = (program: string) =>
  !process.env.CI &&
  !process.env.PATH!.split(delimiter).some((folder) => existsSync(join(folder, program)));
