import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { clonedProject } from '../support/cloned-project';
import { tempFolder, TestRepository } from '../support/git';
import { Twins } from '../support/twins';
import { stateOf } from '../support/worktree';

let twins: Twins;
beforeEach(() => void (twins = new Twins(clonedProject())));
afterEach(() => twins.expectSound());

async function expectSameListings(...commands: string[]) {
  for (const command of commands) await expectSameAsGit(twins.ours, command);
}

test('branches are made, with the upstream that the settings ask for', async () => {
  await twins.same(
    'branch one',
    'branch two v1',
    'branch -f two topic',
    'branch three origin/main',
  );
  await twins.same(
    'branch -t four topic',
    'branch --track=inherit five three',
    'branch é origin/HEAD',
  );
  await twins.same('-c branch.autoSetupMerge=simple branch six origin/main');
  await twins.same('-c branch.autoSetupMerge=always -c branch.autoSetupRebase=local branch seven');
  for (const rest of ['one', '-f main topic', 'x.lock', 'x nothing', '-t x v1'])
    await twins.refused(`branch ${rest}`);
});

test('upstreams are set and unset', async () => {
  await twins.same(
    'branch -u origin/remote-only topic',
    'branch -u topic',
    'branch -u main',
    'branch --unset-upstream',
  );
  for (const rest of ['--unset-upstream', '-u v1', '-u main nothing'])
    await twins.refused(`branch ${rest}`);
});

test('a rename takes the log and the settings along', async () => {
  await twins.same(
    'branch -m trunk',
    'branch -m topic topic/one',
    'branch spare',
    'branch -M topic/one spare',
  );
  for (const rest of ['spare', 'nothing x', 'spare a..b']) await twins.refused(`branch -m ${rest}`);
  await twins.refused('branch -M spare trunk');
});

test('only merged branches are deleted unforced', async () => {
  await twins.same(
    'branch one',
    'branch two origin/remote-only',
    'branch -d one two topic nothing main',
  );
  expect(await twins.refused('branch -d topic')).toContain('commits that HEAD lacks');
  await twins.same('branch -D topic', 'branch -dr origin/remote-only');
});

test('branches are listed', async () => {
  twins.git('branch -u origin/remote-only topic');
  twins.git('worktree add -q ../other topic');
  twins.git('branch Zed v1');
  await expectSameListings(
    ...[
      '',
      ' -a',
      ' -r',
      ' -v',
      ' -avv',
      ' --show-current',
      ' --list t*',
      ' -i',
      ' --merged',
      ' -a --no-merged v1',
    ]
      .concat(
        ' --contains topic',
        ' --no-contains main',
        ' -a --points-at main',
        ' --sort=-committerdate',
      )
      .concat(
        ' --format=%(HEAD)%(refname:short),%(objectname:short),%(upstream:short),%(upstream:track),%(subject)',
      )
      .map((rest) => `branch${rest}`),
  );
  twins.git('switch -d v1');
  await expectSameListings('branch -v', 'branch --show-current', 'branch --format=%(refname)');
});

test('tags are made, listed and deleted', async () => {
  await twins.same('tag v1.9', 'tag v1.10 topic', [
    'tag',
    '-m',
    'One  \n# note',
    '-m',
    'Two',
    'v2',
  ]);
  await twins.same('tag -f v1.9 topic', 'tag -am Tree tree main^{tree}', 'tag -F a nested v2');
  await twins.same(['-c', 'core.editor=echo Typed >', 'tag', '-a', 'typed']);
  for (const rest of ['v2', 'a..b', 'x nothing']) await twins.refused(`tag ${rest}`);
  await expectSameListings(
    ...[
      '',
      ' -n',
      ' -n3',
      ' -l v1*',
      ' --sort=-v:refname',
      ' --sort=creatordate',
      ' --contains',
      ' --merged main',
    ]
      .concat(' --points-at topic', ' --format=%(objecttype),%(refname),%(subject)')
      .map((rest) => `tag${rest}`),
  );
  await twins.same('tag -d v2 nothing v1.9');
});

test('a signed tag is the one that Git would make', async () => {
  const key = `${tempFolder()}/key`;
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  twins.git('config gpg.format ssh');
  await twins.same(['tag', '-u', key, '-m', 'Signed', 'one']);
  twins.git(`config user.signingKey ${key}`);
  await twins.same('tag -sm Signed two', '-c tag.gpgSign=true tag -m Signed three', 'tag -n9');
  expect(twins.ours.git('cat-file', 'tag', 'three')).toContain('BEGIN SSH SIGNATURE');
});

test('reflogs are shown and edited', async () => {
  await twins.same('branch -m trunk', 'reset -q --hard topic');
  await expectSameListings(
    ...[
      '',
      ' trunk',
      ' show refs/heads/topic',
      ' -2',
      ' --date=iso',
      ' --format=%gd,%gs,%gn,%s,%%gs',
      ' v1',
    ]
      .concat(' exists HEAD', ' exists refs/tags/v1', ' nothing')
      .map((rest) => `reflog${rest}`),
  );
  await twins.same('reflog delete HEAD@{1}', 'reflog delete --rewrite --updateref topic@{0}');
});

const beside = (test: TestRepository, name: string) =>
  new TestRepository(`${dirname(test.path)}/${name}`, test.baseEnv);

test('worktrees are added as Git adds them', async () => {
  const forms = [
    '../plain',
    '../on topic',
    '-b made ../new v1',
    '-d ../loose',
    '../far remote-only',
    '--lock --reason usb ../away',
  ];
  for (const form of forms) {
    await twins.same(`worktree add ${form}`);
    const name = /\.\.\/(\w+)/.exec(form)![1];
    const [ours, judge] = [twins.ours, twins.judge].map((it) => ({
      ...stateOf(beside(it, name)),
      log: readFileSync(`${it.path}/.git/worktrees/${name}/logs/HEAD`, 'utf8'),
    }));
    expect(ours, form).toEqual(judge);
  }
  await twins.refused('worktree add ../again topic');
  await twins.refused('worktree add -d ../plain');
  twins.both((it) => rmSync(beside(it, 'loose').path, { recursive: true }));
  await expectSameListings(
    'worktree list',
    'worktree list -v',
    'worktree list --porcelain',
    'worktree list --porcelain -z',
  );
  await twins.same('worktree prune', 'worktree unlock away', 'worktree lock plain');
  expect(twins.ours.git('worktree', 'list')).toMatch(
    /^(?![^]*loose)[^]*\[away\]\n[^]*\[plain\] locked/,
  );
});

test('removing a worktree refuses to lose work', async () => {
  await twins.same('worktree add -q ../other topic');
  twins.both((it) => beside(it, 'other').write({ draft: 'x\n' }));
  expect(await twins.refused('worktree remove other')).toContain("'draft'");
  await twins.same('worktree lock other');
  await twins.refused('worktree remove -f other');
  await twins.refused('worktree remove .');
  expect(existsSync(`${beside(twins.ours, 'other').path}/draft`)).toBe(true);
  await twins.same('worktree remove -ff other');
  expect(existsSync(beside(twins.ours, 'other').path)).toBe(false);
  expect(twins.ours.git('worktree', 'list')).not.toContain('other');
});

test('a worktree whose checkout fails leaves no folder and no branch', async () => {
  twins.ours.write({ '.git/info/attributes': 'a filter=broken\n' });
  const settings = ['-c', 'filter.broken.smudge=false', '-c', 'filter.broken.required=true'];
  expect((await plaitGit(twins.ours, [...settings, 'worktree', 'add', '../other'])).status).toBe(
    128,
  );
  expect(existsSync(beside(twins.ours, 'other').path)).toBe(false);
  expect(twins.ours.git('branch', '--list', 'other')).toBe('');
  expect(twins.ours.git('worktree', 'list')).not.toContain('other');
});
