import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { TestRepository, tempFolder } from '../support/git';
import { numbered } from '../support/odd-changes';
import { seededRandom } from '../support/random';

function noise(length: number, seed = 1) {
  const random = seededRandom(seed);
  return Buffer.from(Array.from({ length }, (_, at) => (at === 0 ? 0 : random.below(256))));
}

export const edited = (text: string, ...lines: number[]) =>
  lines.reduce((all, line) => all.replace(`line ${line}\n`, `line ${line}, edited\n`), text);

/** `base..main` has a commit for each kind of change, name and message that a patch must carry. */
export function variedSeries() {
  const git = TestRepository.init();
  const at = (name: string) => `${git.path}/${name}`;
  const picture = noise(3000);
  git.commit('Base', {
    'a.txt': numbered(40),
    'dir/b.txt': numbered(30, (nth) => `b ${nth}`),
    'with space.txt': 'one\ntwo',
    'becomes-link': 'file\n',
    'becomes-folder': 'file\n',
    'gone.bin': noise(20, 3),
    'picture.bin': picture,
    empty: '',
  });
  git.git('branch', 'base');
  git.commit(
    'Edit in two places\n\nFrom here on, a body.\n\nSigned-off-by: Ann <ann@example.com>',
    {
      'a.txt': edited(numbered(40), 1, 30),
      'with space.txt': 'one\ntwo\nthree',
    },
  );
  git.git('notes', 'add', '-m', 'A note\non two lines');
  git.commit(
    'Ünïcode subject that is so long that it has to be folded_? (more than once, 日本語も)\n\nBödy',
    {
      'naïve "quoted".txt': 'new\n',
      'new-empty': '',
      empty: null,
    },
  );
  git.git('commit', '-q', '--amend', '--no-edit', '--author=Zoë Q. Tester <zoe@example.com>');
  git.write({ 'dir/b.txt': null, 'moved/b c.txt': numbered(31, (nth) => `b ${nth}`) });
  chmodSync(at('a.txt'), 0o755);
  git.commit(
    'A plain subject that is rather long, so that it has to be folded... over two lines\nand goes on',
  );
  git.git(
    'commit',
    '-q',
    '--amend',
    '--no-edit',
    '--author=Dr. Who, Jr (the "first") x <who@example.com>',
  );
  git.write({ 'becomes-link': null, 'becomes-folder': null });
  symlinkSync('a.txt', at('becomes-link'));
  git.commit('Change kinds', { 'becomes-folder/inside': 'inside\n' });
  git.commit('Change binary files', {
    'picture.bin': Buffer.concat([picture.subarray(0, 900), noise(9, 2), picture.subarray(900)]),
    'gone.bin': null,
    'new.bin': noise(200, 4),
  });
  return git;
}

/** A file outside any repository. */
export function saved(content: string | Buffer, name = 'saved.patch') {
  const path = `${tempFolder('patch')}/${name}`;
  writeFileSync(path, typeof content === 'string' ? Buffer.from(content, 'latin1') : content);
  return path;
}

/** `topic` has three commits, and the second conflicts with `main`, which is checked out. */
export function conflictingSeries() {
  const git = TestRepository.init();
  git.commit('Base', { 'a.txt': numbered(20), 'b.txt': 'b\n' });
  git.git('checkout', '-qb', 'topic');
  git.commit('Add a file', { 'new.txt': 'new\n' });
  git.commit('Edit line five\n\nWith a body.', { 'a.txt': edited(numbered(20), 5) });
  git.commit('Edit b', { 'b.txt': 'b, edited\n' });
  const mailbox = saved(git.run(['format-patch', '--stdout', 'main']).stdout, 'series.mbox');
  git.git('checkout', '-q', 'main');
  git.commit('Edit it otherwise', { 'a.txt': numbered(20).replace('line 5\n', 'line five\n') });
  return { git, mailbox };
}
