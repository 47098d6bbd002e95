import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sha1 } from '../../core/format/hash';
import { hashObject } from '../../core/format/object';
import { parseRevisionArguments } from '../../core/history/revisions/revision-arguments';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { shared, testSameAsGit } from './sample';

const sample = shared();

testSameAsGit(
  sample,
  'rev-parse',
  `
  HEAD @ main heads/main refs/heads/main v1 nested origin origin/main topic/side ORIG_HEAD
  HEAD^ HEAD~ HEAD~0 HEAD^^2 HEAD^^3 HEAD~2^2~1 v1^0 nested~0 @~2
  nested^{} nested^{tag} nested^{commit} nested^{tree} nested^{object} tree-tag^{} blob-tag^{blob}
  :/side :/^edit ':/!-last' ':/fix!$' HEAD^{/one} 'HEAD^{/side (one|two)}~1' HEAD^{/} 'HEAD^{/two: f}:story.txt'
  HEAD: HEAD:src HEAD:src/ HEAD:src/main.c v1:src/deep/notes.txt tree-tag:link HEAD:module :story.txt :0:src/main.c
  @{0} @{1} main@{2} HEAD@{3} @@{1} main@{1}~1 @{-1} @{-2} @{-1}@{1} @{-1}^
  main@{1700000200} 'main@{2023-11-14 22:16:00 +0000}' main@{yesterday} main@{2001-01-01} 'HEAD@{1 minute ago}:link'
  @{u} main@{upstream} HEAD@{UPSTREAM} @{push} @{u}~1 @{u}@{0}
  v1..main ..left left.. left...right topic/side...left ^left | HEAD~1^@ HEAD~1^! HEAD~1^- HEAD~1^-3 v1^@ v1^!
  --not left ^right left..right --not main | --all | --branches --tags --remotes | --branches=topic --tags=v* --glob=heads/l*
  --exclude=left --exclude=t* --branches --branches | --exclude=refs/tags/* --all | --symbolic --branches --tags HEAD~1 v1..left
  --symbolic-full-name HEAD main v1 @{u} @{-1} origin HEAD~1 ^left | --abbrev-ref HEAD @{u} topic/side v1 | HEAD --abbrev-ref HEAD
  --short HEAD | --short=12 v1 | --short=2 HEAD | --verify HEAD | --verify ^HEAD | --verify | --verify HEAD v1 | --verify nothing
  -q --verify nothing | -q --verify v1^{blob} | --verify --end-of-options main | --verify 1111111111111111111111111111111111111111
  --verify 1111111111111111111111111111111111111111^{object}
  nothing | HEAD story.txt src | HEAD -- gone | nothing -- | HEAD story.txt gone | *.c | HEAD^4 | HEAD~99 | v1^ | HEAD^{tag} | HEAD^{nonsense}
  HEAD:nothing -- | :1:story.txt -- | HEAD:story.txt/ -- | left@{u} -- | main@{99} -- | @{-99} -- | :/nowhere -- | ':/!x' -- | HEAD^-2 --
`,
);

testSameAsGit(
  sample,
  'rev-list',
  `
  HEAD | --all | --all --parents --topo-order | --all --date-order | --all --author-date-order --reverse | nested | tree-tag
  v1..main | left...topic/side --left-right | --boundary left..main | --boundary --left-right left...right | HEAD~1^! | HEAD~1^@ | HEAD~2^-
  main --not left right | --not left --not main | --all --not --remotes | --exclude=main --branches | --tags=none | --glob=refs/heads/topic
  -3 HEAD | -n 2 --skip=1 HEAD | --max-count=0 HEAD | -n-1 HEAD | --reverse -2 HEAD | --first-parent HEAD | --merges HEAD | --no-merges HEAD
  --min-parents=3 HEAD | --max-parents=0 --all | --merges --no-min-parents HEAD | --ancestry-path topic/side~1..main
  --since=1700000200 HEAD | '--until=2023-11-14 22:17:00' HEAD | --max-age=1700000200 --min-age=1700000400 HEAD | --since=yesterday HEAD
  HEAD story.txt | HEAD -- src/deep | --parents HEAD -- story.txt | --full-history HEAD -- side.txt | HEAD *.c | HEAD :!src | HEAD gone
  --count HEAD | --count --left-right left...topic/side | --quiet HEAD | --timestamp --parents HEAD | --abbrev-commit --abbrev=9 --parents HEAD
  --oneline HEAD | --pretty HEAD | --format=%h%n%s HEAD | --format=%b HEAD | --format=%s --no-commit-header HEAD | --header HEAD | --pretty=fuller --parents -3 HEAD
  --no-walk left v1 main | --no-walk=unsorted left v1 main left | --no-walk v1..left | --no-walk --all --merges
  --grep=side HEAD | --grep=SIDE -i --grep=two --all-match HEAD | --grep=side --invert-grep HEAD | -E '--grep=^(left|right)$' HEAD | -F --grep=. HEAD
  --author=Other HEAD | --author=Other --grep=two HEAD | '--committer=example.com>$' HEAD | nothing | --count
`,
);

testSameAsGit(
  sample,
  'merge-base',
  `
  left right | left topic/side | --all left right topic/side | --octopus left right topic/side | --independent left main v1 right
  --independent left right v1 | --is-ancestor v1 main | --is-ancestor main v1 | --fork-point main left | --fork-point left topic/side
  main refs/notes/commits | main | main nothing | main tree-tag
`,
);

describe('from a subfolder', () => {
  const lines = `rev-parse HEAD:./main.c HEAD:../story.txt :./main.c HEAD:./ | rev-list HEAD main.c | rev-list HEAD .. | rev-list HEAD :/story.txt`;
  testSameAsGit(sample, '', lines, { cwd: 'src' });
});

test('rev-list --stdin', async () => {
  await expectSameAsGit(sample(), 'rev-list --stdin', { input: 'main\n^v1\n--\nstory.txt\n' });
});

test('says where the repository is', async () => {
  const repository = TestRepository.init();
  repository.commit('one', { 'a/b/file': 'x' });
  const [linked, bare] = [tempFolder('linked'), tempFolder('bare')];
  repository.git('worktree', 'add', '-q', '--detach', linked);
  repository.git('clone', '-q', '--bare', '--depth=1', `file://${repository.path}`, bare);
  const facts = `--git-dir --absolute-git-dir --git-common-dir --show-prefix --show-cdup --is-inside-work-tree --is-inside-git-dir --is-bare-repository --is-shallow-repository --show-object-format`;
  const paths = `--git-path HEAD --git-path hooks/x --git-path objects/ab --git-path index --git-path refs/bisect/bad`;
  for (const folder of ['.', 'a/b', '.git', '.git/refs', linked, join(linked, 'a'), bare]) {
    for (const flags of [
      facts,
      paths,
      '--show-toplevel',
      `--path-format=absolute ${facts} ${paths}`,
    ]) {
      await expectSameAsGit(repository, `-C ${folder} rev-parse ${flags}`);
    }
  }
  await expectSameAsGit(
    repository,
    '-C a rev-parse --path-format=relative --git-dir --show-toplevel',
  );
  await expectSameAsGit(
    repository,
    `--git-dir=.git --work-tree=a -C . rev-parse ${facts} --show-toplevel`,
  );

  const other = new TestRepository(linked, repository.baseEnv);
  other.commit('only in the linked worktree');
  await expectSameAsGit(repository, 'rev-list --all');
  await expectSameAsGit(other, 'rev-parse main-worktree/HEAD worktrees/linked/HEAD');
});

test('an abbreviation that several objects share is settled by type, or refused', async () => {
  const repository = TestRepository.init();
  const prefix = repository.commit('the commit', { file: 'x' }).slice(0, 4);
  let twin = 0;
  while (!hashObject('blob', Buffer.from(String(twin)), sha1).startsWith(prefix)) twin++;
  repository.gitWithInput(String(twin), 'hash-object', '-w', '--stdin');
  for (const name of ['?', '?^0', '?^{tree}', '?:file', '?^{blob}', 'v1-3-g?', '?..?']) {
    await expectSameAsGit(repository, ['rev-parse', name.replaceAll('?', prefix), '--']);
  }
  await expectSameAsGit(repository, `log ${prefix.toUpperCase()}`);
  await expectSameAsGit(repository, 'cat-file --batch-check', { input: prefix });
  const { stderr } = await plaitGit(repository, ['cat-file', '-t', prefix]);
  expect(stderr).toMatch(/ambiguous.*\(commit: the commit\)/);
  expect(stderr).toContain('(blob)');
});

test('names that clash', async () => {
  const repository = TestRepository.init();
  repository.commit('one', { both: 'x' });
  repository.git('tag', 'both');
  repository.commit('two');
  repository.git('branch', 'both');
  for (const command of [
    'log both',
    'log both --',
    'log -- both',
    'rev-parse --abbrev-ref heads/both both',
  ]) {
    await expectSameAsGit(repository, command);
  }
  expect((await plaitGit(repository, ['log', 'both', '--'])).stderr).toContain(
    "'both' is ambiguous",
  );
});

test.each([
  ['nothing', "Unknown revision 'nothing': no branch, tag or object has this name."],
  ['left@{u}', "'left' has no upstream"],
  ['v1~1', 'has no parent'],
  ['--since=soonish', "Cannot read 'soonish' as a date"],
  ['main@{soonish}', "Cannot read 'soonish' as a date"],
  ['--grep=\\(', 'a group is not closed'],
])('explains what is wrong with %s', async (argument, message) => {
  const { status, stderr } = await plaitGit(sample(), ['log', argument]);
  expect([status, stderr]).toEqual([128, expect.stringContaining(message)]);
});

test('an unborn or broken branch is named as such', async () => {
  const repository = TestRepository.init();
  expect((await expectSameAsGit(repository, 'log')).stderr).toContain("'main' has no commits yet");
  await expectSameAsGit(repository, 'log --all');
  writeFileSync(join(repository.path, '.git/refs/heads/main'), 'garbage');
  expect((await expectSameAsGit(repository, 'log')).stderr).toContain('refs/heads/main');
});

test("reads gitk's arguments for the window", () => {
  const repository = openRepository(sample().path, { env: sample().env });
  const idOf = (name: string) => sample().git('rev-parse', name);
  const parsed = parseRevisionArguments(repository, [
    '--port=1',
    'nested..left',
    '--no-merges',
    '--date-order',
    'src',
  ]);
  expect(parsed).toMatchObject({
    tips: [
      { id: idOf('v1^0'), exclude: true },
      { id: idOf('left'), exclude: false },
    ],
    options: { maxParents: 1, order: 'date' },
    paths: ['src'],
    hasRevisions: true,
    unknownOptions: ['--port=1'],
  });
  expect(parseRevisionArguments(repository, ['--', 'main']).hasRevisions).toBe(false);
  repository.close();
});

test('any mix of revision syntax resolves as in Git, or fails as in Git', async () => {
  const start = fc.constantFrom(
    'main',
    '@',
    'nested',
    'tree-tag',
    'left',
    '^main',
    'left..main',
    'left...',
  );
  const suffix = fc.constantFrom(
    ...'^ ^ ~ ^2 ~2 ^0 ^{} ^{tree} ^{commit} ^{/side} :src ^@ {'.split(' '),
  );
  await fc.assert(
    fc.asyncProperty(start, fc.array(suffix, { maxLength: 3 }), async (name, suffixes) => {
      await expectSameAsGit(sample(), ['rev-list', '-3', name + suffixes.join(''), '--']);
    }),
    { numRuns: 150 },
  );
});
