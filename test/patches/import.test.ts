import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { numbered } from '../support/odd-changes';
import { expectSound, filesIn } from '../support/snapshot';
import { Twins } from '../support/twins';
import { conflictingSeries, saved, variedSeries } from './support';

describe('am makes the commits that Git does', () => {
  const git = variedSeries();
  const exported = (...flags: string[]) =>
    git.run(['format-patch', '--stdout', 'base..main', ...flags]).stdout;
  git.git('checkout', '-qb', 'work', 'base');
  const twins = new Twins(git);
  twins.git('update-index --refresh');

  test.each([
    ['', ''],
    ['--attach --thread', '-s --committer-date-is-author-date'],
    ['--cover-letter --from=Other<o@example.com>', '--empty=drop --keep-non-patch'],
    ['--cover-letter -k', '--empty=keep -k -q'],
  ])('for format-patch %s and am %s', async (formatFlags, flags) => {
    twins.git('reset -q --hard base');
    await twins.same(
      `am ${flags} ${saved(exported(...formatFlags.split(' ').filter(Boolean)))}`.split(/ +/),
    );
    expect(twins.ours.git('diff', 'main')).toBe('');
  });

  test('for our own patches, and for a mailbox saved with CRLF and a byte-order mark', async () => {
    const { stdout } = await plaitGit(git, ['format-patch', '--stdout', 'base..main']);
    twins.git('reset -q --hard base');
    await twins.same(`am ${saved(stdout)}`);
    twins.ours.git('reset', '-q', '--hard', 'base');
    await plaitGit(twins.ours, ['am', saved(`\xef\xbb\xbf${stdout.replaceAll('\n', '\r\n')}`)]);
    expect(twins.ours.git('rev-parse', 'HEAD')).toBe(git.git('rev-parse', 'HEAD'));
    twins.expectSound();
  });

  test('on a branch with no commit', async () => {
    const unborn = new Twins(TestRepository.init());
    const first = git.run(['format-patch', '--stdout', '--root', 'base']).stdout;
    await unborn.run(`am ${saved(first + first)}`);
    await unborn.same('am --abort', `am ${saved(first)}`);
  });
});

describe('an import that stops', () => {
  const resolve = (git: TestRepository) => {
    git.write({ 'a.txt': 'resolved\n' });
    git.git('add', 'a.txt');
  };
  const stateOf = ({ path }: TestRepository) =>
    filesIn(`${path}/.git/rebase-apply`, (name) => name !== 'patch-merge-index');

  test("leaves Git's own state, and is aborted, skipped and continued as in Git", async () => {
    const { git, mailbox } = conflictingSeries();
    const twins = new Twins(git);
    twins.git('update-index --refresh');
    await twins.run(`am -3 -s --whitespace=fix --exclude=it's -C3 ${mailbox}`);
    expect(stateOf(twins.ours)).toEqual(stateOf(twins.judge));
    await twins.same('am --show-current-patch=diff', 'am --show-current-patch');
    await twins.refused('am --continue');
    await twins.refused(`am ${mailbox}`);
    await twins.same('am --abort');
    await twins.refused(`am ${mailbox}`);
    await twins.refused('am --continue');
    await twins.same('am --skip');
    twins.git('reset -q --hard HEAD~2');
    await twins.run(`am -3 ${mailbox}`);
    twins.both(resolve);
    await twins.same('am --continue');
    await twins.refused('am --abort');
    twins.expectSound();
  });

  test('is continued by the other tool', async () => {
    const { git, mailbox } = conflictingSeries();
    const { judge, ours } = new Twins(git);
    const args = ['am', '-3', '-s', '-p1', mailbox];
    judge.run(args);
    await plaitGit(ours, args);
    [judge, ours].forEach(resolve);
    ours.git('am', '--continue');
    await plaitGit(judge, ['am', '--continue']);
    expect(judge.git('log', '--format=%s', '-3')).toBe('Edit b\nEdit line five\nAdd a file');
    expect(judge.git('rev-parse', 'HEAD')).toBe(ours.git('rev-parse', 'HEAD'));
    expectSound(judge);
  });

  test('merges across a rename, and passes over what is there already', async () => {
    const { git, mailbox } = conflictingSeries();
    git.commit('Rename', { 'a.txt': null, 'c.txt': numbered(21), 'b.txt': 'b, edited\n' });
    const twins = new Twins(git);
    twins.git('update-index --refresh');
    const { actual } = await twins.run(`am -3 ${mailbox}`);
    expect(actual.stdout).toContain('No changes -- Patch already applied.');
    expect(twins.read('c.txt')).toContain('line 5, edited');
  });

  test('keeps local changes, and can be tried again', async () => {
    const { git, mailbox } = conflictingSeries();
    git.git('reset', '-q', '--hard', 'HEAD~');
    git.write({ 'b.txt': 'mine\n' });
    expect((await plaitGit(git, ['am', mailbox])).stderr).toContain('b.txt');
    expect(readFileSync(`${git.path}/b.txt`, 'utf8')).toBe('mine\n');
    git.git('checkout', 'b.txt');
    expect((await plaitGit(git, ['am', '--retry'])).status).toBe(0);
    expect([git.git('diff', 'topic'), existsSync(`${git.path}/.git/rebase-apply`)]).toEqual([
      '',
      false,
    ]);
  });

  test('runs the hooks as Git does', async () => {
    const { git, mailbox } = conflictingSeries();
    git.git('reset', '-q', '--hard', 'HEAD~');
    git.addHook('applypatch-msg', 'echo "Seen: $1" >> "$1"');
    git.addHook('pre-applypatch', '! grep -q edited b.txt');
    git.addHook('post-applypatch', 'git rev-parse HEAD >> log');
    const twins = new Twins(git);
    twins.git('update-index --refresh');
    await twins.refused(`am ${mailbox}`);
    expect(twins.read('log')?.split('\n')).toHaveLength(3);
  });
});
