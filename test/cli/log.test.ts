import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sha1 } from '../../core/format/hash';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { sampleRepository, shared, testSameAsGit } from './sample';

const sample = shared();

testSameAsGit(
  sample,
  'log',
  `
  --all | --oneline | --pretty=oneline --parents | --pretty=short | --pretty=full | --pretty=fuller --date=iso | --pretty=raw | --pretty=reference
  --pretty=reference --date=rfc | --abbrev-commit --parents --abbrev=10 | --oneline --no-abbrev | --decorate --all | --oneline --decorate=full --all
  --no-mailmap | --author=Proper | --no-mailmap --author=Proper | --expand-tabs=4 | --no-expand-tabs | --pretty=raw --expand-tabs | -z | -z --oneline
  --no-notes -1 | --notes=review -1 | --notes=review --notes -1 | --oneline --notes -2 | --pretty=medium -1 | --format=%N -2
  --left-right --boundary left...topic/side | --oneline --left-right --boundary left...right | --format=%m%h --boundary left...right
  --format=format:%h | --format=tformat:%h | --format= | --format=nonsense | --date=nonsense | --format=%H%x09%h%n%T%t%P%p%%%e
  --format=%an,%aN,%ae,%aE,%al,%aL,%ad,%aD,%at,%ai,%as,%cn,%ce,%cd,%ct | --format=%s/%f/%b/%B | --format=%d/%D --all | --format=%h%+b%-d%n%-N '--format=%h% D'
  --format=%Cred%h%Creset%C(bold)%s%C(auto)%d | --format=%q%az%x1%gd%(nothing)% | --format=%<(12)%s.%>(12)%s.%><(12)%s. | --format=%h%<|(20)%s.
  --format=%<(7,trunc)%s.%<(7,ltrunc)%s.%<(7,mtrunc)%s. | --format=%(trailers) | --format=%(trailers:only,unfold) | --format=%(trailers:key=fixes,valueonly)
  --format=%(trailers:keyonly,separator=%x2C) | --parents -- story.txt | --full-history --parents -- side.txt
  -p | -p --oneline | -p --format=%s | -p --format=format:%s | -p --format= | -p -z | --stat | --stat -p | --stat -p --oneline | --stat -p --format=%s
  --raw | --raw --no-abbrev | --raw -z | --name-only | --name-status --oneline | --numstat --summary | --shortstat | -p -- story.txt | -p --parents -- src
  -m | -m -p | -m --raw --oneline | -m -p --format=%s | -c | --cc | --cc --oneline | --cc --format=%s | --cc --stat | --cc --stat -p | -c --raw | -c --name-status -z
  --first-parent -p | --diff-merges=first-parent | --diff-merges=cc --stat | --cc --no-diff-merges | -p -s | -p -w | --stat -w --ignore-blank-lines
  --diff-filter=R --oneline | --diff-filter=A --name-status -2 | --diff-filter=am --raw | --diff-filter=D* --name-only | --reverse -p -2
`,
);

testSameAsGit(
  sample,
  '',
  `
  -c format.pretty=fuller -c log.date=short -c log.abbrevCommit -c log.decorate=full log -2 | -c pretty.mine=other -c pretty.other=%s log --pretty=mine
  -c log.showRoot=false log -p | -c log.mailmap=false log -1 | -c core.abbrev=11 log --oneline --raw -p | -c core.abbrev=no log --oneline
  -c notes.displayRef=refs/notes/* log -1 | -c log.excludeDecoration=refs/remotes log --oneline --decorate | -c grep.patternType=extended log '--grep=left|right'
`,
);

testSameAsGit(
  sample,
  'show',
  `
  HEAD | HEAD~1 | HEAD~2 | HEAD~2 --stat | HEAD~2 -m | HEAD~2 --first-parent | HEAD~2 --name-only | HEAD~2 -s | -q | v1 | nested -s | tree-tag | blob-tag
  -s v1 --oneline | -s v1 --pretty=fuller | -s v1 --format=%s | -s v1 --pretty=raw | HEAD:src HEAD:story.txt left HEAD: right left -s | v1:image.bin
  left..main -s | -2 -s | HEAD -- story.txt | light -- story.txt | -s --format=%ad --date=unix | --raw | -U1 light | nothing
`,
);

describe('odd commits', () => {
  const odd = shared(() => {
    const repository = TestRepository.init();
    const usual = 'A <a@example.com> 1700000000 +0000';
    const commits = [
      [usual, '', ''],
      [usual, '', '\n\n  leading blanks\r\n\r\nand CRLF \r\n\n\n'],
      [usual, '', 'no final newline\n\nAcked-by: A'],
      [usual, '', '...Odd.. [subject]/with:marks.\n'],
      [usual, '', 'not UTF-8 \xff\tthen a tab\n\n\x1b[1m\tescape\n'],
      [
        usual,
        'gpgsig -----BEGIN PGP SIGNATURE-----\n \n abc\n -----END PGP SIGNATURE-----\n',
        'signed\n',
      ],
      ['Ren\xe9 <r@example.com> 1700000000 +0100', 'encoding ISO-8859-1\n', 'caf\xe9\n'],
      [usual, 'encoding Shift_JIS\n', '\x93\xfa\x96\x7b\n'],
      [usual, 'encoding windows-1252\n', '\x80 5\n'],
      [usual, 'encoding no-such-code\n', 'caf\xe9\n'],
      ['No Mail <> 1700000000 -0000', '', 'no e-mail\n'],
      [' <nameless@example.com> 0 +0000', '', 'no name\n'],
      ['A <a@example.com> 99999999999 +1345', '', 'far off\n'],
      ['A <a@example.com> 1700000000 +051800', '', 'odd zone\n'],
    ];
    let parent = '';
    for (const [author, headers, message] of commits) {
      const text = `tree ${sha1.emptyTree}\n${parent && `parent ${parent}\n`}author ${author}\ncommitter ${usual}\n${headers}\n${message}`;
      parent = repository.gitWithInput(
        Buffer.from(text, 'latin1'),
        'hash-object',
        '-wt',
        'commit',
        '--literally',
        '--stdin',
      );
    }
    repository.git('update-ref', 'HEAD', parent);
    return repository;
  });
  testSameAsGit(
    odd,
    '',
    `log | log --oneline | log --pretty=raw | log --pretty=short | log --pretty=fuller --date=iso | rev-list --pretty HEAD
    log --format=%an/%ae/%ad/%e/%s/%f/%b/%B/%(trailers) | log --grep=café | rev-list --oneline HEAD`,
  );
});

test('grafts, replacements and a detached HEAD are decorated', async () => {
  const repository = TestRepository.init();
  const ids = ['a', 'b', 'c', 'd'].map((name) => repository.commit(name, { [name]: name }));
  repository.git('replace', '--graft', ids[3], ids[1]);
  repository.git('checkout', '-q', '--detach');
  writeFileSync(join(repository.path, '.git/shallow'), `${ids[1]}\n`);
  await expectSameAsGit(repository, 'log --decorate --parents --stat');
  await expectSameAsGit(repository, '--no-replace-objects log --decorate --parents --pretty=raw');
});

test('a SHA-256 repository', async () => {
  await expectSameAsGit(
    sampleRepository('--object-format=sha256'),
    'log --all --cc --raw -p --decorate',
  );
});

test('placeholders of current Git', async () => {
  const format = '--format=%aI%(decorate:prefix= [,suffix=],pointer=%x3D)';
  const { stdout } = await plaitGit(sample(), ['log', '-1', format]);
  expect(stdout).toBe('2023-11-14T22:23:20Z [HEAD=main]\n');
});

test.each(['%G?', '%w(20)', '%C(always,red)'])('refuses %s by name', async (placeholder) => {
  const { status, stdout, stderr } = await plaitGit(sample(), ['log', `--format=${placeholder}`]);
  expect([status, stdout, stderr]).toEqual([129, '', expect.stringContaining(placeholder)]);
});
