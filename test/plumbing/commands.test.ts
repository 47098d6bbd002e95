import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { entriesOf, sample, undoIn } from '../operations/journal/support';
import { builtOnce } from '../support/built-once';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { project } from './project';

/** Every way in which two sides can treat a file: each letter is a version, and `-` none. */
const forked = builtOnce(() => {
  const git = TestRepository.init();
  const cases = [...'a-'].flatMap((base) =>
    [...'ab-'].flatMap((ours) => [...'abc-'].map((theirs) => base + ours + theirs)),
  );
  const side = (nth: number) =>
    Object.fromEntries(
      cases
        .filter((it) => it[nth] !== '-' || it[0] !== '-')
        .map((it) => [`f${it}`, it[nth] === '-' ? null : `${it[nth]}\n`]),
    );
  git.commit('Base', side(0));
  git.git('checkout', '-qb', 'theirs');
  git.commit('Theirs', { ...side(2), 'clash/inner': 'x\n' });
  git.git('checkout', '-q', 'main');
  git.commit('Ours', { ...side(1), clash: 'y\n' });
  return git;
});

const stateOf = (git: TestRepository) =>
  git.git('ls-files', '-s') + git.git('status', '-s', '-uall');

async function expectSameEffect(lines: string[], files = {}) {
  const [ours, theirs] = [forked(), forked()];
  for (const git of [ours, theirs]) {
    git.git('update-index', '--refresh');
    git.write(files);
  }
  for (const line of lines) {
    const [actual, expected] = [await plaitGit(ours, line.split(' ')), theirs.run(line.split(' '))];
    expect(actual.status, line + actual.stderr + expected.stderr).toBe(expected.status);
    expect(stateOf(ours), line).toBe(stateOf(theirs));
  }
  return ours;
}

test('read-tree and checkout-index leave the index and the files as Git does', async () => {
  const three = 'main~ main theirs';
  await expectSameEffect([
    `read-tree -m --trivial ${three}`,
    `read-tree -n -m -u ${three}`,
    `read-tree -m -u --aggressive ${three}`,
    'read-tree -m main',
    'read-tree --reset -u main',
  ]);
  await expectSameEffect(
    [
      `read-tree -m -u ${three}`,
      'checkout-index fabc',
      'checkout-index -a --prefix=out/',
      'checkout-index -f -u fabc fabb nothing',
      'read-tree -m -i main theirs',
      'read-tree main~ main',
    ],
    { fabc: 'local\n', fabb: null },
  );
  const git = await expectSameEffect([
    `read-tree -m -u ${three}`,
    'checkout-index -f --stage=3 fabc',
  ]);
  for (const line of [
    'merge-index echo -a',
    'merge-index -o -q false fabc fab-',
    'diff-files -0 fabc',
    'diff-files -1 -p fabc',
    'diff-index --cached main',
  ]) {
    await expectSameAsGit(git, line);
  }
  const { stdout } = await plaitGit(git, ['checkout-index', '--stage=all', 'fab-']);
  const [base, ours, theirs] = stdout.split(/\s/);
  expect(
    [base, ours].map((name) => readFileSync(join(git.path, name), 'utf8')).concat(theirs),
  ).toEqual(['a\n', 'b\n', '.']);
});

test.each(['', 'out/', '../out/'])(
  'a folder that checkout-index -f --prefix=%s deletes comes back by undo',
  async (prefix) => {
    const git = sample();
    const args = ['checkout-index', '-f', `--prefix=${prefix}`, 'a.txt'];
    const read = (path: string) => readFileSync(join(git.path, prefix, path), 'utf8');
    await plaitGit(git, args);
    expect(entriesOf(git)).toEqual([]);
    git.write({ [`${prefix}a.txt`]: null, [`${prefix}a.txt/deep/mine`]: 'the only copy' });
    expect(await plaitGit(git, args)).toMatchObject({ status: 0, stderr: '' });
    expect(read('a.txt')).toBe('two\n');
    undoIn(git);
    expect(read('a.txt/deep/mine')).toBe('the only copy');
    git.git('init', '-q', `${prefix}a.txt`);
    expect((await plaitGit(git, args)).status).not.toBe(0);
    expect(read('a.txt/deep/mine')).toBe('the only copy');
  },
);

test('the small commands answer as Git does', async () => {
  const git = project();
  git.write({ staged: 'new\n' });
  git.git('add', 'staged');
  git.write({ 'b.txt': 'changed\n', 'run.sh': null });
  git.run(['update-index', '--refresh']);
  for (const line of [
    'diff-files',
    'diff-files -p --exit-code b.txt',
    'diff-index HEAD',
    'diff-index --cached -M --name-status main~',
    'diff-index --quiet HEAD -- src',
    'diff-index --merge-base --stat heads/topic',
    'var GIT_AUTHOR_IDENT',
    '-c core.pager=more var GIT_PAGER',
    'var NOTHING',
  ]) {
    await expectSameAsGit(git, line);
  }
  const listing = `${git.git('ls-tree', 'main').split('\n').reverse().join('\n')}\n`;
  const absent = `100644 blob ${'1'.repeat(40)}\tx\n`;
  await expectSameAsGit(git, 'mktree --batch --missing', { input: `${listing}\n${absent}` });
  for (const input of [absent, listing.replace('\t', '\ta/'), 'nonsense\n', ''])
    await expectSameAsGit(git, 'mktree', { input });
  const tag = git.run(['cat-file', 'tag', 'v1.9']).stdout;
  for (const input of [
    tag,
    tag.replace('commit', 'tree'),
    tag.replace(/tagger.*\n/, ''),
    tag.replace('>', ''),
    tag.replace('\n\n', '\nmore x\n\n'),
  ]) {
    await expectSameAsGit(git, 'mktag', { input });
    await expectSameAsGit(git, 'mktag --no-strict', { input });
  }
  const { stdout } = await plaitGit(git, ['unpack-file', 'main:src/né e.c']);
  expect(readFileSync(join(git.path, stdout.trim()), 'utf8')).toBe('int main;\n');
});

test('aliases expand, run in a shell, and may not loop', async () => {
  const git = project();
  const aliases = {
    last: `log -1 '--format=%s and "%an"'`,
    again: '-c core.abbrev=12 last --format=%h\\ x',
    log: 'status',
    ping: 'pong',
    pong: 'ping',
    open: 'log "',
    shell: '!f() { echo "$GIT_PREFIX$1" >noted; exit 3; }; f',
  };
  for (const [name, text] of Object.entries(aliases)) git.git('config', `alias.${name}`, text);
  for (const line of ['last topic~', 'again', 'log -1', 'ping', 'open', 'help last'])
    await expectSameAsGit(git, line);
  expect((await plaitGit(git, ['ping'])).stderr).toContain('ping -> pong -> ping');
  expect((await plaitGit(git, ['shell', 'a; b'], { cwd: 'src' })).status).toBe(3);
  expect(readFileSync(join(git.path, 'noted'), 'utf8')).toBe('src/a; b\n');
});

test('every command has help', async () => {
  const git = TestRepository.init();
  const names = readdirSync('core/cli/commands').map((file) => file.replace('.ts', ''));
  const overview = (await plaitGit(git, ['help'])).stdout;
  for (const name of names) {
    expect(overview).toContain(`    ${name} `);
    expect((await plaitGit(git, ['help', name])).stdout).toContain(`usage: plait-git ${name}`);
  }
});
