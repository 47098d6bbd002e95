import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readExtras } from '../../core/operations/bisect/extras';
import { setUpdatesSubmodules } from '../../core/operations/bisect/submodules';
import { removeTestWorktrees } from '../../core/operations/bisect/test-worktrees';
import { undo } from '../../core/operations/journal/undo';
import { prepareLane } from '../../core/service/bisect/testing';
import { Scope } from '../../core/service/operations/scope';
import { openRepository } from '../../core/store/repository';
import { plaitGit } from '../support/cli';
import { tempFolder, type TestRepository } from '../support/git';
import { NestedProject } from '../support/nested-project';
import { inTestWorktree } from '../support/worktree';

const gitDirs = ['.git', '.git/modules/vendor/lib', '.git/modules/vendor/lib/modules/deep'];
const files = ['.gitmodules', 'vendor/lib/.git', 'vendor/lib/lib.txt', 'vendor/lib/deep/.git'];

/** Git writes `url` and `active` in either order, from one version to the next. */
function layoutOf({ path }: TestRepository) {
  const inside = gitDirs.flatMap((it) => [`${it}/config`, `${it}/HEAD`]);
  const entries = [...inside, ...files, 'vendor/lib/deep/deep.txt'].map((name) => {
    const file = join(path, name);
    return [name, existsSync(file) && readFileSync(file, 'utf8').split('\n').sort()] as const;
  });
  return Object.fromEntries(entries);
}

/** Runs each command with Git in one clone, and with plait-git in the other. */
function comparing(judge: TestRepository, ours: TestRepository) {
  return async (...commands: (string | string[])[]) => {
    for (const command of commands) {
      const args = typeof command === 'string' ? command.split(' ') : command;
      const [expected, actual] = [judge.run(args), await plaitGit(ours, args)];
      const label = `${args.join(' ')}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
      expect(actual.status, label).toBe(expected.status);
      if (args[0] === 'submodule') expect(actual.stdout, label).toBe(expected.stdout);
      expect(layoutOf(ours), label).toEqual(layoutOf(judge));
    }
  };
}

test('set-up, updates and listings leave and print what Git does', async () => {
  const project = new NestedProject();
  const [judge, ours] = [project.clone('judge'), project.clone('ours')];
  const same = comparing(judge, ours);
  await same('submodule', 'submodule update', 'submodule init', 'submodule update');
  await same('submodule status --recursive', 'submodule update --init --recursive');
  await same(['submodule', 'foreach', '--recursive', 'echo $name $sm_path $displaypath $sha1']);
  project.advance('Second', 'Third');
  project.lib.git('tag', 'v1', 'HEAD~');
  await same('pull -q', 'submodule status', 'submodule status --cached', 'submodule summary');
  await same('submodule summary --cached -n 1 HEAD~', 'submodule summary HEAD~2');
  await same('submodule update vendor', 'submodule status', 'submodule status nowhere');
  project.advance('Fourth');
  await same('pull -q --recurse-submodules');
  project.lib.commit('Fifth', { 'lib.txt': 'five\n' });
  await same('submodule update --remote', 'submodule summary --files');
  await same('submodule set-branch -b main vendor/lib', 'submodule set-url vendor/lib ../deep/');
  await same('checkout -q .gitmodules', 'submodule sync --recursive');
  await same('submodule deinit -f vendor/lib', 'submodule update --init');
  for (const cwd of ['.', 'vendor/lib']) {
    expect(ours.run(['fsck', '--strict'], { cwd }).status).toBe(0);
    expect(ours.run(['status', '-s'], { cwd }).stdout).toBe('');
  }
});

test('a recursive clone, and adding a submodule, match Git', async () => {
  const project = new NestedProject();
  const judge = project.clone('judge', '--recurse-submodules');
  const cloned = await plaitGit(project.at(''), ['clone', '--recursive', 'app', 'ours']);
  expect(cloned.stdout).toContain("Submodule path 'vendor/lib/deep': checked out");
  const ours = project.at('ours');
  expect(layoutOf(ours)).toEqual(layoutOf(judge));
  await comparing(judge, ours)('submodule add -b main --name other ../deep a/b');
  for (const command of ['ls-files -s', 'status -s', '-C a/b status -sb', '-C a/b config -l']) {
    expect(ours.git(...command.split(' '))).toBe(judge.git(...command.split(' ')));
  }
  const again = await plaitGit(ours, ['submodule', 'add', '../deep', 'a/b']);
  expect(again.stderr).toContain("'a/b' is tracked already");
});

test('local work is refused by name, kept on a branch, or joined', async () => {
  const project = new NestedProject();
  const app = project.clone('ours', '--recurse-submodules');
  const lib = project.at('ours/vendor/lib');
  const update = (...flags: string[]) => plaitGit(app, ['submodule', 'update', ...flags]);
  const target = project.advance('Second');
  app.git('pull', '-q');
  lib.write({ 'lib.txt': 'mine\n' });
  expect(await update()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/'vendor\/lib' was not updated.*uncommitted work in 'lib.txt'/),
  });
  expect(readFileSync(join(lib.path, 'lib.txt'), 'utf8')).toBe('mine\n');

  const mine = lib.commit('Mine', { 'lib.txt': 'one\n', 'mine.txt': 'mine\n' });
  const kept = `kept-${mine.slice(0, 10)}`;
  expect((await update()).stderr).toContain(`now on its branch ${kept}`);
  expect(lib.git('rev-parse', 'HEAD', kept)).toBe(`${target}\n${mine}`);

  lib.git('switch', '-q', kept);
  expect((await update('--merge')).stdout).toContain(`merged in '${target}'`);
  expect(lib.git('log', '-1', '--format=%P', kept)).toBe(`${mine} ${target}`);
  lib.git('reset', '-q', '--hard', mine);
  expect((await update('--rebase')).status).toBe(0);
  expect(lib.git('log', '-1', '--format=%P %s', kept)).toBe(`${target} Mine`);
});

test('a commit on no branch is fetched by its id, and a lost one is explained', async () => {
  const project = new NestedProject();
  project.lib.git('switch', '-q', '--detach');
  const hidden = project.advance('On no branch');
  project.lib.git('update-ref', 'refs/changes/1', hidden);
  project.lib.git('switch', '-q', 'main');
  const url = `file://${project.app.path}`;
  const flags = ['--recursive', '--shallow-submodules'];
  expect((await plaitGit(project.at(''), ['clone', ...flags, url, 'ours'])).status).toBe(0);
  const [app, lib] = [project.at('ours'), project.at('ours/vendor/lib')];
  expect(lib.git('log', '--format=%H')).toBe(hidden);
  project.record('1'.repeat(40));
  const pulled = await plaitGit(app, ['pull', '--recurse-submodules']);
  expect(pulled).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('may not have pushed'),
  });
  expect(lib.git('rev-parse', 'HEAD')).toBe(hidden);
});

test('a push checks its submodules, or pushes them first', async () => {
  const project = new NestedProject();
  const app = project.clone('ours', '--recurse-submodules');
  const lib = project.at('ours/vendor/lib');
  const tips = () => [project.app, project.lib].map((it) => it.git('rev-parse', 'main'));
  const push = (how: string) => plaitGit(app, ['push', `--recurse-submodules=${how}`]);
  const before = tips();
  const inner = lib.commit('Inner', { 'lib.txt': 'inner\n' });
  const outer = app.commit('Outer');
  expect(app.run(['push', '--recurse-submodules=check']).status).toBe(128);
  expect(await push('check')).toMatchObject({
    status: 128,
    stderr: expect.stringContaining("'vendor/lib' that are on none of its remotes"),
  });
  expect((await push('on-demand')).stderr).toContain('is on no branch');
  expect(tips()).toEqual(before);
  lib.git('switch', '-qC', 'main');
  expect((await push('only')).status).toBe(0);
  expect(tips()).toEqual([before[0], inner]);
  expect((await push('check')).status).toBe(0);
  expect(tips()).toEqual([outer, inner]);

  const next = lib.commit('Next', { 'lib.txt': 'next\n' });
  const last = app.commit('Last');
  expect((await push('on-demand')).stderr).toContain("Pushing submodule 'vendor/lib'");
  expect(tips()).toEqual([last, next]);
  for (const it of [project.app, project.lib]) expect(it.run(['fsck']).status).toBe(0);
});

test('a bisect run tests each commit with its own submodule', async () => {
  const project = new NestedProject();
  const good = project.app.git('rev-parse', 'HEAD');
  for (const subject of ['fine', 'broken 1', 'broken 2', 'broken 3']) project.advance(subject);
  const app = project.clone('ours', '--recurse-submodules');
  await plaitGit(app, ['bisect', 'start', 'HEAD', good]);
  const check = ['sh', '-c', '! grep -q broken vendor/lib/lib.txt'];
  const { stdout } = await plaitGit(app, ['bisect', 'run', '--recurse-submodules', ...check]);
  expect(stdout).toContain(`${app.git('rev-parse', 'main~2')} is the first bad commit`);
  await plaitGit(app, ['bisect', 'reset']);
  expect(app.git('status', '-sb')).toBe('## main...origin/main');
});

test('a temporary worktree gets submodules of its own, and an older bisect still opens', () => {
  const project = new NestedProject();
  project.advance('Second');
  const app = project.clone('ours');
  const repository = openRepository(app.path, { env: app.env });
  app.write({ '.git/BISECT_PLAIT': 'plait-bisect 1\nworktree\n' });
  expect(readExtras(repository)).toEqual({
    stashes: [],
    usesWorktree: true,
    updatesSubmodules: false,
  });
  setUpdatesSubmodules(repository, true);
  const context = { repository, cacheFolder: tempFolder(), throwIfCancelled() {} } as never;
  const contents = ['HEAD', 'HEAD~'].map((name) => {
    const folder = prepareLane(new Scope(context, []), context, 0, app.git('rev-parse', name));
    return readFileSync(join(folder, 'vendor/lib/lib.txt'), 'utf8');
  });
  expect(contents).toEqual(['Second\n', 'one\n']);
  expect(existsSync(join(app.path, 'vendor/lib/.git'))).toBe(false);
  removeTestWorktrees(repository);
  repository.close();
  expect(app.git('worktree', 'list').split('\n')).toHaveLength(1);
});

test('undo brings back what an update or a deinit was forced to discard', async () => {
  const project = new NestedProject();
  const app = project.clone('ours', '--recurse-submodules');
  const lib = project.at('ours/vendor/lib');
  for (const [place, ...command] of [
    [lib, 'update'],
    [app, 'deinit', '--all'],
  ] as const) {
    lib.write({ 'lib.txt': `${command[0]}\n` });
    expect((await plaitGit(app, ['submodule', ...command, '--force'])).status).toBe(0);
    expect(lib.run(['grep', '-q', command[0], '--', 'lib.txt']).status).toBe(1);
    inTestWorktree(place, ({ repository }) => undo(repository));
    expect(readFileSync(join(lib.path, 'lib.txt'), 'utf8')).toBe(`${command[0]}\n`);
  }
  expect(app.git('status', '-s')).toBe(' m vendor/lib');
});

test('deinit deletes no ignored file unasked, however deep it lies', async () => {
  const app = new NestedProject().clone('ours', '--recurse-submodules');
  app.write({
    '.git/modules/vendor/lib/modules/deep/info/exclude': '.env\n',
    'vendor/lib/deep/.env': 'KEY=1\n',
  });
  const deinit = () => plaitGit(app, ['submodule', 'deinit', '--all']);
  expect((await deinit()).stderr).toContain("ignored 'vendor/lib/deep/.env'");
  expect(existsSync(join(app.path, 'vendor/lib/deep/.env'))).toBe(true);
  app.write({ 'vendor/lib/deep/.env': null });
  expect((await deinit()).status).toBe(0);
});
