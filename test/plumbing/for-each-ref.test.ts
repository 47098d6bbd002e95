import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { project } from './project';

const fields =
  `refname refname:short refname:lstrip=2 refname:strip=-1 refname:rstrip=1 refname:rstrip=-9
  refname:lstrip=9 objecttype objectsize objectsize:disk objectname:short objectname:short=2
  upstream upstream:short upstream:track upstream:track,nobracket upstream:trackshort upstream:remotename
  upstream:remoteref upstream:lstrip=2 push push:track push:remotename push:remoteref HEAD symref symref:short
  worktreepath tree tree:short parent parent:short=9 numparent object type tag author authorname authoremail
  authoremail:trim committeremail:localpart committerdate authordate:iso tagger taggerdate:short creator
  creatordate:unix raw raw:size subject subject:sanitize body contents contents:size contents:subject
  contents:body contents:signature contents:lines=3 trailers trailers:key=fixes,valueonly
  contents:trailers:separator=%x2C *objectname *objecttype *subject *authordate *refname`.split(
    /\s+/,
  );

test('fields, filters, orders and quoting are as in Git', async () => {
  const git = project();
  const same = (...args: string[]) => expectSameAsGit(git, ['for-each-ref', ...args]);
  await same(`--format=${fields.map((field) => `${field}=%(${field})`).join('%0a')}`);
  for (const line of [
    '--format=%(deltabase)',
    '--count=2 refs/tags refs/heads/',
    'refs/*/t* refs/head',
    '--ignore-case refs/heads/old/* refs/heads/m*',
    '--points-at=main~ --points-at=heads/topic',
    '--merged=heads/topic',
    '--contains=heads/topic --no-contains=main',
    '--no-merged=Old/gone --contains',
    '--sort=-objectsize --sort=objecttype',
    '--sort=-creatordate',
    '--sort=*authordate --sort=-v:refname',
    '--shell --format=%(raw)',
    '--color --format=%(color:ul)%(color:#ff0a00)%(align:20)%(refname)%(end)%(color:brightblue)',
  ]) {
    await same(...line.split(' '));
  }
  for (const quoting of ['--shell', '--perl', '--python', '--tcl']) {
    await same(
      quoting,
      '--format=x=%(contents) %(align:30,right)%(if)%(tag)%(then)%(subject)%(end)%(end)',
    );
  }
  await expectSameAsGit(git, '-c versionsort.suffix=-rc tag --sort=v:refname -n2');
  await expectSameAsGit(git, [
    'branch',
    '-a',
    '--sort=-authordate',
    '--format=%(align:9)%(HEAD)%(end)%(tree)',
  ]);
});

test('what later versions of Git added agrees with other commands', async () => {
  const git = project();
  git.write({
    '.mailmap': `Mapped <mapped@example.com> <${git.git('log', '-1', '--format=%ae')}>\n`,
  });
  git.git('-c', 'advice.nestedTag=false', 'tag', '-m', 'Nested', 'nested', 'v1.9');
  const list = async (args: string, input = '') =>
    (await plaitGit(git, ['for-each-ref', ...args.split(' ')], { input })).stdout
      .trimEnd()
      .split('\n');
  const names = '--format=%(refname)';
  expect(await list(`${names} --stdin --exclude=refs/heads/Old`, 'refs/heads\n')).toEqual([
    'refs/heads/main',
    'refs/heads/topic',
  ]);
  expect(await list(`${names} --include-root-refs --count=3`)).toEqual([
    'HEAD',
    'ORIG_HEAD',
    'refs/heads/Old/gone',
  ]);
  expect(await list(`${names} --start-after=refs/tags/v1.10-rc1`)).toEqual(['refs/tags/v1.9']);
  expect(await list('--omit-empty --format=%(tag) --points-at=v1.9^{}')).toEqual([
    'nested',
    'v1.9',
  ]);
  expect(await list('--format=%(*objecttype) refs/tags/nested')).toEqual(['commit']);
  expect(await list('--format=%(is-base:heads/topic) refs/heads/[mt]*')).toEqual([
    '',
    '(heads/topic)',
  ]);
  expect(
    await list(
      '--format=%(describe:abbrev=9)|%(authoremail:mailmap,localpart)|%(signature:grade) refs/heads/main',
    ),
  ).toEqual([`${git.git('describe', '--abbrev=9')}|mapped|N`]);
});

test('ahead and behind are counted, and versions ordered, as Git does it', async () => {
  const git = TestRepository.init();
  const shape = fc.tuple(
    fc.array(fc.nat(8), { minLength: 1, maxLength: 2 }),
    fc.stringMatching(/^[0019a-]{1,6}$/),
  );
  const commits = fc.sample(shape, { numRuns: 120, seed: 9 }).map(([steps, name], nth) => {
    const parents = [...new Set(steps.map((step) => nth - step))].filter((mark) => mark > 0);
    const links = parents.map((mark, at) => `${at ? 'merge' : 'from'} :${mark}\n`).join('');
    return `commit refs/heads/c${nth}\nmark :${nth + 1}\ncommitter A <a> ${nth} +0000\ndata 0\n${links}\nreset refs/tags/v${name}\nfrom :${nth + 1}\n`;
  });
  git.gitWithInput(commits.join(''), 'fast-import', '--quiet');
  await expectSameAsGit(git, 'tag --sort=v:refname');
  await expectSameAsGit(
    git,
    '-c versionsort.suffix=-a -c versionsort.suffix=-1 tag -l v[0-9]-* --sort=v:refname',
  );
  const upstreams = commits.map(
    (_, nth) => `[branch "c${nth}"]\nremote = .\nmerge = refs/heads/c70\n`,
  );
  git.write({ '.git/upstreams': upstreams.join('') });
  const judged = git.git(
    '-c',
    `include.path=${git.path}/.git/upstreams`,
    'for-each-ref',
    '--format=x%(upstream:track)',
    'refs/heads',
  );
  const expected = judged
    .split('\n')
    .map(
      (line) => `${/ahead (\d+)/.exec(line)?.[1] ?? 0} ${/behind (\d+)/.exec(line)?.[1] ?? 0}\n`,
    );
  const { stdout } = await plaitGit(git, [
    'for-each-ref',
    '--format=%(ahead-behind:c70)',
    'refs/heads',
  ]);
  expect(stdout).toBe(expected.join(''));
});

test('random formats print what Git prints, and broken ones are refused', async () => {
  const git = project();
  const leaf = fc.constantFrom(
    'a',
    ' ',
    '%%',
    '%41',
    '%z',
    'é',
    '%(HEAD)',
    '%(tag)',
    '%(refname:short)',
  );
  const { text } = fc.letrec<{ text: string; part: string }>((tie) => ({
    text: fc.array(tie('part'), { maxLength: 3 }).map((parts) => parts.join('')),
    part: fc.oneof(
      { maxDepth: 2 },
      leaf,
      fc
        .tuple(fc.constantFrom('9', 'middle,14', 'width=7,position=right'), tie('text'))
        .map(([how, inner]) => `%(align:${how})${inner}%(end)`),
      fc
        .tuple(
          fc.constantFrom('', ':equals=a', ':notequals=*'),
          tie('text'),
          tie('text'),
          fc.option(tie('text')),
        )
        .map(
          ([how, tested, ifSo, ifNot]) =>
            `%(if${how})${tested}%(then)${ifSo}${ifNot === null ? '' : `%(else)${ifNot}`}%(end)`,
        ),
    ),
  }));
  const agrees = async (format: string) =>
    void (await expectSameAsGit(git, ['for-each-ref', `--format=>${format}`]));
  await fc.assert(fc.asyncProperty(text, agrees), { numRuns: 40 });
  for (const format of [
    '%(nope)',
    '%(refname',
    '%(end)',
    '%(if)a%(end)',
    '%(align)%(end)',
    '%(refname:x)',
    '%(color:x)',
  ]) {
    await agrees(format);
  }
});
