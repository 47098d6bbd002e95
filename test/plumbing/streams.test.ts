import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importStream } from '../../core/operations/streams/import';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { lacks, project } from './project';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const refsOf = (git: TestRepository, ...patterns: string[]) => git.git('for-each-ref', ...patterns);
const commit = (ref: string, body = '', mark = '') =>
  `commit ${ref}\n${mark && `mark ${mark}\n`}committer A <a@example.com> 1700000000 +0100\ndata 2\nm\n${body}\n`;
const file = (path: string, text = path) => `M 644 inline ${path}\ndata ${text.length}\n${text}\n`;

async function expectSameImport(stream: string, ...flags: string[]) {
  const [ours, theirs] = [TestRepository.init(), TestRepository.init()];
  const args = ['fast-import', '--quiet', '--export-marks=marks', ...flags];
  const expected = theirs.run(args, { input: bytes(stream) });
  expect(expected.stderr).toBe('');
  expect(await plaitGit(ours, args, { input: bytes(stream) })).toMatchObject({
    ...expected,
    stderr: '',
  });
  expect(refsOf(ours)).toBe(refsOf(theirs));
  const marksOf = ({ path }: TestRepository) => readFileSync(join(path, 'marks'), 'latin1');
  expect(marksOf(ours)).toBe(marksOf(theirs));
  ours.git('fsck', '--strict');
  return ours;
}

test('every command is imported as Git imports it', async () => {
  const notes = Array.from({ length: 300 }, (_, nth) => `:${nth + 100}`);
  await expectSameImport(
    [
      'feature done\nfeature ls\noption git quiet\noption other thing\n# a comment\n',
      'blob\nmark :1\noriginal-oid x\ndata <<END\n# kept\nEND\n',
      commit(
        'refs/heads/main',
        `M 755 :1 "a b/\\303\\251"\n${file('d/e/f')}M 160000 ${'1'.repeat(40)} sub\nls "d/e"\ncat-blob :1\n`,
        ':2',
      ),
      'commit refs/heads/side\nmark :3\nauthor <b> 1 -0800\ncommitter B <b> 2 +0000\nencoding latin1\ndata 1\n\xe9from :2\nR d "a b/d"\nC "a b" c\nD sub\nM 120000 :1 c\n\n',
      commit('refs/heads/main', `merge refs/heads/side\ndeleteall\n${file('only')}`, ':4'),
      'alias\nmark :5\nto :4\n\nget-mark :5\nls :3 a b\nls :3 nothing\nprogress half way\ncheckpoint\n\n',
      'tag v1\nmark :6\nfrom :4\ntagger T <t> 3 +0000\ndata 4\ntag\ntag outer\nfrom :6\ntagger T <t> 3 +0000\ndata 0\n',
      'reset refs/tags/light\nfrom refs/heads/main^\n\nreset refs/heads/side\n',
      commit('refs/heads/fresh', 'merge :3\n'),
      ...notes.map((mark) =>
        commit('refs/heads/long', file('count', `${'same\n'.repeat(50)}${mark}`), mark),
      ),
      commit('refs/notes/commits', 'N inline :2\ndata 4\nnote'),
      commit('refs/notes/commits', notes.map((mark) => `N :1 ${mark}\n`).join('')),
      'done\nnever read',
    ].join(''),
  );
  await expectSameImport(
    commit('refs/heads/main').replace('1700000000 +0100', 'Tue Feb 6 11:22:18 2007 -0500'),
    '--date-format=rfc2822',
  );
});

test('random edits, cut into any pieces, give the trees that Git makes, and export back', async () => {
  const path = fc
    .array(fc.constantFrom('a', 'b', 'a.b'), { minLength: 1, maxLength: 3 })
    .map((names) => names.join('/'));
  const content = (nth: number) => `line of ${nth}\n`.repeat(9);
  const change = fc.oneof(
    fc.tuple(path, fc.nat(5)).map(([at, nth]) => file(at, content(nth))),
    path.map((at) => `D ${at}\n`),
    fc
      .tuple(fc.constantFrom('C', 'R'), path, path)
      .map(([how, from, to]) => `${file(`${from}/x`)}${how} ${from} ${to}\n`),
  );
  const edits = fc.sample(fc.tuple(fc.nat(7), fc.array(change, { maxLength: 4 })), {
    numRuns: 150,
    seed: 9,
  });
  const stream = edits
    .map(([branch, changes]) => commit(`refs/heads/b${branch}`, changes.join('')))
    .join('');
  const expected = await expectSameImport(stream);

  const inPieces = TestRepository.init();
  const repository = openRepository(inPieces.path, { env: inPieces.env });
  importStream(
    repository,
    stream
      .match(/[^]{1,7}/g)!
      .map(bytes)
      .values(),
    [['active-branches', '1']],
  );
  repository.close();
  expect(refsOf(inPieces)).toBe(refsOf(expected));

  for (const flags of [[], ['-M'], ['-C', '-C']]) {
    const again = TestRepository.init();
    again.gitWithInput(
      bytes((await plaitGit(expected, ['fast-export', '--all', ...flags])).stdout),
      'fast-import',
      '--quiet',
    );
    expect(refsOf(again), flags.join()).toBe(refsOf(expected));
  }
});

test('a bad stream names its line, and leaves nothing behind', async () => {
  const git = TestRepository.init();
  const good = commit('refs/heads/main', file('a'));
  const cases: [string, number, string][] = [
    [`${good}nonsense\n`, 9, 'not a command'],
    [good + commit('refs/heads/b', 'from :7\n'), 13, 'has not been set'],
    [good + commit('refs/heads/b', file('../x')), 13, '../x'],
    [good + commit('refs/heads/b', file('.git/config')), 13, '.git/config'],
    [good + commit('refs/heads/b', 'R x y\n'), 13, 'to rename'],
    [good + commit('refs/heads/a..b'), 9, 'a..b'],
    [good.replace('+0100', 'soon'), 2, 'not a date'],
    [`${good}blob\ndata 100\nshort`, 10, '95 bytes short'],
    [`feature done\n${good}`, 10, 'cut short'],
    ['feature export-marks=elsewhere\n', 1, '--allow-unsafe-features'],
    ['blob\r\n', 1, 'CR LF'],
  ];
  for (const [input, line, reason] of cases) {
    const { status, stderr } = await plaitGit(git, ['fast-import'], { input });
    expect([status, stderr]).toEqual([128, expect.stringContaining(`Line ${line} of`)]);
    expect(stderr).toContain(reason);
  }
  expect([refsOf(git), ...readdirSync(join(git.path, '.git/objects/pack'))]).toEqual(['']);

  const own = git.commit('Own work');
  expect((await plaitGit(git, ['fast-import'], { input: good })).status).toBe(1);
  expect(git.git('rev-parse', 'main')).toBe(own);
  await plaitGit(git, ['fast-import', '--force'], { input: good });
  expect(git.git('log', '--format=%s', 'main')).toBe('m');
});

test("an export is Git's, and can be continued from its marks", async () => {
  const git = project();
  for (const line of [
    'main',
    '-M --show-original-ids --use-done-feature --progress=3 main',
    '--full-tree --no-data --refspec=refs/heads/*:refs/x/* main',
    '--reference-excluded-parents main~1..main',
    '--signed-tags=strip --mark-tags v1.10',
    '--tag-of-filtered-object=rewrite --signed-tags=verbatim v1.10 -- topic.txt',
    'main -- src',
  ]) {
    await expectSameAsGit(git, `fast-export ${line}`);
  }
  expect((await plaitGit(git, ['fast-export', 'v1.10'])).stderr).toContain('--signed-tags');

  const copy = TestRepository.init();
  const marks = ['--import-marks-if-exists=.git/marks', '--export-marks=.git/marks'];
  const send = async () => {
    const { stdout } = await plaitGit(git, [
      'fast-export',
      ...marks,
      '--signed-tags=verbatim',
      '--branches',
      '--tags',
    ]);
    await plaitGit(copy, ['fast-import', ...marks], { input: bytes(stdout) });
    expect(refsOf(copy)).toBe(refsOf(git, 'refs/heads', 'refs/tags/v*', 'refs/tags/topic'));
    return stdout.match(/^commit /gm)?.length;
  };
  expect(await send()).toBe(5);
  git.commit('Later', { later: 'x' });
  expect(await send()).toBe(1);
});

test('a CVS module comes in through cvs-fast-export', async ({ skip }) => {
  skip(lacks('cvs') || lacks('cvs-fast-export'), 'cvs and cvs-fast-export are not installed');
  const root = tempFolder('cvs');
  const script = `set -e; export CVSROOT=${root}/root; cd ${root}; cvs -Q init; mkdir start; cd start
    echo one >a.txt; echo gone >b.txt; cvs -Q import -m First module vendor start; cd ..; cvs -Q checkout module; cd module
    echo two >>a.txt; cvs -Q remove -f b.txt; cvs -Q commit -m Second; cvs -Q tag RELEASE_1
    cd $CVSROOT/module; find . -name "*,v" | cvs-fast-export`;
  const { stdout, status, stderr } = TestRepository.init().run([
    '-c',
    `alias.convert=!${script}`,
    'convert',
  ]);
  expect(status, stderr).toBe(0);
  const git = await expectSameImport(stdout);
  expect(git.git('show', 'RELEASE_1:a.txt')).toBe('one\ntwo');
  expect(git.git('log', '--format=%s', 'master', '--', 'b.txt')).toMatch(/^Second\n/);
}, 60_000);

test('a signed commit keeps its id when asked to, and its signature has fields', async ({
  skip,
}) => {
  skip(lacks('ssh-keygen'), 'ssh-keygen is not installed');
  const [git, copy] = [0, 1].map(() => TestRepository.init('--object-format=sha256'));
  const key = join(tempFolder(), 'key');
  git.git('-c', 'alias.key=!ssh-keygen -q -t ed25519 -N "" -f', 'key', key);
  git.write({ signers: `me@example.com ${readFileSync(`${key}.pub`, 'utf8')}` });
  git.git('config', 'gpg.ssh.allowedSignersFile', join(git.path, 'signers'));
  git.git('add', '.');
  git.git('-c', 'gpg.format=ssh', 'commit', `-S${key}`, '-qm', 'Signed');
  const fields = ['grade', 'signer', 'key', 'fingerprint', 'trustlevel'].map(
    (part) => `%(signature:${part})`,
  );
  expect(
    (await plaitGit(git, ['for-each-ref', `--format=${fields.join(' ')}`])).stdout.trim(),
  ).toBe(git.git('log', '--format=%G? %GS %GK %GF %GT'));
  const { stdout } = await plaitGit(git, ['fast-export', '--signed-commits=verbatim', 'main']);
  await plaitGit(copy, ['fast-import'], { input: bytes(stdout) });
  expect(refsOf(copy)).toBe(refsOf(git));
  copy.git('fsck', '--strict');
});
