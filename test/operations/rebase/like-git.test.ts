import { beforeAll, expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import type { TestRepository } from '../../support/git';
import { expectSound } from '../../support/snapshot';
import {
  copyOf,
  isRebasing,
  Pair,
  project,
  rebaseWith,
  resolveAll,
  textOf,
  withList,
} from './support';

let start: TestRepository;
beforeAll(() => void (start = project()));

const headLog = '.git/logs/HEAD';

test.each([
  'calm',
  'base',
  '-f base',
  'calm stacked',
  'topic stacked',
  'calm three',
  '--onto main two',
  '--onto main...topic main',
  '--keep-base -f main',
  '--root -f',
  '--root --onto calm',
  '--empty=keep --reapply-cherry-picks calm',
  '--signoff --committer-date-is-author-date calm',
  '-X theirs --update-refs main',
  '-i --autosquash --empty=drop calm',
])('rebase %s gives the ids and logs that Git does', async (line) => {
  const pair = new Pair(start);
  await pair.same(line, { GIT_SEQUENCE_EDITOR: ':' });
  pair.expectSameText('.git/logs/refs/heads/topic', '.git/logs/refs/heads/stacked');
  if (line === '--root -f') expectSound(pair.ours);
  if (!line.startsWith('-i')) pair.expectSameText(headLog, '.git/ORIG_HEAD');
});

test.each([
  ['plait', 'git'],
  ['git', 'plait'],
] as const)('what %s stops at, %s continues, skips, aborts or quits', async (first, second) => {
  const stopped = new Pair(start);
  stopped.both((git) => git.write({ notes: 'local\n' }));
  await stopped.same('--autostash --update-refs -X patience main', {}, first);
  stopped.expectSameText('.git/REBASE_HEAD', '.git/rebase-merge/author-script');
  expect(stopped.ours.git('status')).toBe(stopped.judge.git('status'));
  for (const ending of ['--continue', '--skip', '--abort', '--quit']) {
    const pair = new Pair(stopped.judge);
    Object.assign(pair, { ours: copyOf(stopped.ours) });
    pair.both(resolveAll);
    await pair.same(ending, {}, second);
    pair.expectSameText(headLog);
    if (ending === '--continue') expectSound(pair.ours);
  }
});

test('goes on with a rebase that Git began by applying patches', async () => {
  for (const ending of ['--continue', '--skip', '--abort']) {
    const pair = new Pair(start);
    await pair.same('--apply main', {}, 'git');
    pair.both(resolveAll);
    // That backend opens no editor, so lines that look like comments stay.
    pair.both((git) => git.git('config', 'core.commentChar', ';'));
    await pair.same(ending);
    expect(textOf(pair.ours, '.git/rebase-apply/next')).toBeNull();
  }
  const git = copyOf(start);
  await rebaseWith('git', git, '--whitespace=fix main');
  expect((await rebaseWith('plait', git, '--skip')).stderr).toContain('Continue it in git');
});

test('leaves out what the upstream dropped, by its log', async () => {
  const pair = new Pair(start);
  pair.both((git) => {
    git.git('branch', 'shared', 'two');
    git.git('branch', '-f', 'shared', 'calm');
    git.git('branch', '-qu', 'shared');
  });
  await pair.same(['-q', '-X', 'theirs']);
  expect(pair.ours.git('log', '--format=%s', 'calm..')).not.toContain('Change f');
});

test('keeps merges, also through a conflict in one, in turns with Git', async () => {
  const git = copyOf(start);
  git.git('checkout', '-qb', 'side', 'one');
  git.commit('Change f aside', { f: 'side\n' });
  git.git('checkout', '-qb', 'cousin', 'base');
  git.commit('Add x', { x: 'x\n' });
  git.git('checkout', '-qb', 'third', 'one');
  git.commit('Add y', { y: 'y\n' });
  git.git('checkout', '-q', 'topic');
  git.run(['merge', 'side']);
  git.commit("Merge branch 'side'", { f: 'merged\n' });
  git.git('merge', '-q', '--no-edit', 'cousin', 'third');
  git.commit('Nothing');
  for (const [line, first, second] of [
    ['-r --update-refs calm', 'plait', 'git'],
    ['-r --update-refs calm', 'git', 'plait'],
    ['--rebase-merges=rebase-cousins -f --onto calm one', 'plait', 'plait'],
    ['-r -f --root', 'plait', 'plait'],
  ] as const) {
    const pair = new Pair(git);
    await pair.same(line, {}, first);
    expect(isRebasing(pair.ours)).toBe(true);
    while (isRebasing(pair.judge)) {
      pair.both(resolveAll);
      await pair.same('--continue', {}, second);
    }
    expect(pair.ours.git('for-each-ref', 'refs/rewritten')).toBe('');
  }
  await new Pair(git).same('-r -i base', { GIT_SEQUENCE_EDITOR: ':' });
});

test('shows the list that Git shows', async () => {
  const git = copyOf(start);
  git.commit('fixup! Add b', { g: 'g\n' });
  git.commit('amend! Change f\n\nNew words');
  git.commit(`fixup! fixup! ${git.git('rev-parse', '--short', 'one')}`, { h: 'h\n' });
  git.commit('fixup! Nobody', { i: 'i\n' });
  git.git('config', 'rebase.instructionFormat', '%s (%an)');
  const lists = [];
  for (const tool of ['git', 'plait'] as const) {
    const env = { GIT_SEQUENCE_EDITOR: `sh -c 'grep "^[a-z]" "$0" > .git/${tool}; : > "$0"'` };
    const { status } = await rebaseWith(
      tool,
      git,
      '-i --autosquash --update-refs -x true main',
      env,
    );
    lists.push({ status, list: textOf(git, `.git/${tool}`) });
  }
  expect(lists[1]).toEqual(lists[0]);
  expect(lists[1].list).toContain('fixup -C');
});

test('edits, breaks, runs commands and edits the rest', async () => {
  const pair = new Pair(start);
  const list = [
    'edit one',
    'reword three',
    'break',
    'x git commit -q --allow-empty -m Made',
    'x false',
    'pick two',
  ];
  const editor = { GIT_EDITOR: `sh -c 'sed -i 1s/^/Edited:/ "$0"'` };
  await pair.same('-i calm', withList(...list));
  pair.both((git) => git.write({ a: 'amended\n' }));
  expect((await pair.same('--continue')).status).toBe(1);
  pair.both((git) => git.git('add', 'a'));
  await pair.same('--continue', editor);
  expect((await pair.same('--continue')).stderr).toContain('“false” ended with status 1');
  await pair.same('--edit-todo', withList('pick six', 'squash two', 'update-ref refs/heads/new'));
  await pair.same('--continue', editor);
  expect(pair.ours.git('log', '--format=%s', 'calm..')).toContain('Edited:Add b');
});

test('a list that makes no sense begins the rebase, for it to be corrected', async () => {
  const git = copyOf(start);
  for (const [line, cause] of [
    ['pock one', 'no known command'],
    ['pick nobody', 'names no commit'],
    ['fixup one', 'no commit before it'],
  ]) {
    const { status, stderr } = await rebaseWith('plait', git, '-i calm', withList(line));
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(cause) });
    if (line !== 'fixup one') await rebaseWith('plait', git, '--abort');
  }
  await rebaseWith('plait', git, '--edit-todo', withList('\ufeffpick one\r', '\r'));
  await rebaseWith('plait', git, '--continue');
  expect(git.git('log', '--format=%s', 'calm..topic')).toBe('Add a');
  git.git('config', 'rebase.missingCommitsCheck', 'error');
  expect((await rebaseWith('plait', git, '-i calm', withList('break'))).stderr).toContain(
    'deleted',
  );
  expect((await rebaseWith('plait', git, '--continue')).status).toBe(1);
});

test('copies notes and runs hooks as Git does, with the same input', async () => {
  const pair = new Pair(start);
  pair.both((git) => {
    git.git('config', 'notes.rewriteRef', 'refs/notes/*');
    for (const name of ['one', 'six']) git.git('notes', 'add', '-m', `On ${name}`, name);
    git.addHook('pre-rebase', 'echo "$@" >> .git/told; test "$1" != base');
    git.addHook('post-rewrite', 'test "$1" = amend || cat >> .git/told');
  });
  await pair.same('-f base');
  await pair.same('-i calm topic', withList('pick one', 'fixup six', 'pick three'));
  pair.both((git) => {
    git.addHook('prepare-commit-msg', 'echo "After $(git rev-parse HEAD)" >> "$1"');
    git.addHook('post-commit', 'git rev-parse HEAD >> .git/told');
  });
  await pair.same('--no-verify main');
  pair.expectSameText('.git/told');
});

test('what is staged while the editor is open stays staged', async () => {
  const git = copyOf(start);
  const editor = { GIT_EDITOR: `sh -c 'echo meanwhile > notes; git add notes'` };
  await rebaseWith('plait', git, '-i calm', { ...withList('reword one', 'pick two'), ...editor });
  expect([git.git('status', '-sb'), textOf(git, 'notes')]).toEqual([
    '## topic\nM  notes',
    'meanwhile\n',
  ]);
});

test('a long branch is stored as one pack', async () => {
  const git = copyOf(start);
  const commit = (nth: number) =>
    `commit refs/heads/topic\ncommitter A <a@example.com> 1 +0000\ndata 2\nM\n${nth === 0 ? 'from refs/tags/one\n' : ''}M 644 inline src/${nth}\ndata 0\n`;
  git.gitWithInput(
    Array.from({ length: 60 }, (_, nth) => commit(nth)).join(''),
    'fast-import',
    '--force',
  );
  git.git('reset', '-q', '--hard');
  const pair = new Pair(git);
  await pair.same('main');
  expect(pair.ours.git('count-objects', '-v')).toContain('packs: 2');
  expectSound(pair.ours);
});

test('replays a recorded resolution, in a SHA-256 repository', async () => {
  const pair = new Pair(project('--object-format=sha256'));
  pair.both((git) => git.git('config', 'rerere.enabled', 'true'));
  await pair.same('main');
  pair.both(resolveAll);
  await pair.same('--continue');
  pair.both((git) => git.git('reset', '-q', '--hard', 'six'));
  expect((await pair.same('--rerere-autoupdate main')).stderr).toContain("Staged 'f'");
  await pair.same('--continue');
});

test('refuses, with nothing changed, where work would be lost', async () => {
  const git = copyOf(start);
  const refusal = async (line: string) => {
    const { status, stderr } = await rebaseWith('plait', git, line);
    expect(status).not.toBe(0);
    expect(git.git('rev-parse', 'HEAD')).toBe(git.git('rev-parse', 'six'));
    expect(textOf(git, '.git/rebase-merge/onto')).toBeNull();
    return stderr;
  };
  git.write({ notes: 'local\n', e: 'untracked\n' });
  expect(await refusal('calm')).toContain("uncommitted changes in 'notes'");
  expect(await refusal('--autostash calm')).toContain("'e'");
  expect([textOf(git, 'notes'), textOf(git, 'e')]).toEqual(['local\n', 'untracked\n']);
  git.git('worktree', 'add', '-q', `${git.path}-other`, 'stacked');
  expect(await refusal('calm stacked')).toContain('checked out');
  expect(await refusal('--continue')).toContain('No rebase');
  expect((await plaitGit(git, ['rebase', '--apply', 'main'])).status).toBe(129);
});
