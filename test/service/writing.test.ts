import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeStep } from '../../core/service/operations/step-detail';
import { trustRequestOf } from '../../core/service/operations/trust';
import { writing } from '../../core/service/operations/writing';
import { editConfig } from '../../core/store/config/config-writer';
import { openRepository } from '../../core/store/repository';
import {
  entriesOf,
  perform,
  resetHard,
  sample,
  switchTo,
  titlesOf,
} from '../operations/journal/support';
import { tempFolder, TestRepository } from '../support/git';
import { opened } from '../support/opened';
import { snapshotOf } from '../support/snapshot';

async function write(git: TestRepository, trusted: string[], work: Parameters<typeof writing>[3]) {
  const updates: unknown[] = [];
  const repository = openRepository(git.path, { env: git.env });
  const context = {
    repository,
    cacheFolder: '',
    report: (update) => updates.push(update),
    throwIfCancelled() {},
  };
  try {
    return {
      ...(await writing({ trusted, evenIfTooLarge: false }, context, 'The step', work)),
      updates,
    };
  } finally {
    repository.close();
  }
}

const runHook = ({ programs, onOutput }) =>
  programs.run(programs.hook('post-checkout'), { onOutput }).status;
const fingerprintOf = (git: TestRepository) => opened(git, trustRequestOf).fingerprint;

test('a hook runs only once its exact text is accepted, and its output is streamed', async () => {
  const git = sample();
  git.addHook('post-checkout', 'echo héllo; touch ran');
  git.git('config', 'filter.secret.clean', 'encrypt %f');
  const failure = await write(git, [], runHook).catch((error) => error);
  expect(failure.data.request.programs).toMatchObject([
    { kind: 'hook', name: 'post-checkout', script: expect.stringContaining('touch ran') },
    { kind: 'config', name: 'filter.secret.clean', command: 'encrypt %f' },
  ]);
  expect(existsSync(join(git.path, 'ran'))).toBe(false);
  expect(await write(git, [failure.data.request.fingerprint], runHook)).toEqual({
    result: 0,
    entry: null,
    warnings: [],
    updates: [{ output: 'héllo\n' }],
  });
});

test('trust ends with a change to a hook or a command, and does not follow a copy', () => {
  const git = sample();
  git.git('config', 'core.editor', 'one');
  const copy = new TestRepository(join(tempFolder(), 'copy'));
  cpSync(git.path, copy.path, { recursive: true });
  const seen = [fingerprintOf(git), fingerprintOf(copy)];
  git.git('config', 'user.name', 'No program');
  expect(fingerprintOf(git)).toBe(seen[0]);
  for (const change of [
    () => git.git('config', 'core.editor', 'two'),
    () => git.addHook('pre-commit', 'true'),
    () => git.addHook('pre-commit', 'exit'),
  ]) {
    change();
    seen.push(fingerprintOf(git));
  }
  expect(new Set(seen).size).toBe(5);
});

test('a hook that the checkout itself replaces is asked about, with the checkout taken back', async () => {
  const git = sample();
  git.git('switch', '-qc', 'other');
  git.writeScript('hooks/post-checkout', 'echo theirs');
  git.commit('Their hook');
  git.git('switch', '-q', 'main');
  git.writeScript('hooks/post-checkout', 'echo mine');
  git.commit('My hook');
  git.git('config', 'core.hooksPath', 'hooks');
  const [before, trusted] = [snapshotOf(git), [fingerprintOf(git)]];
  const operation = (scope) => {
    scope.programs.assertMayRun(scope.programs.hook('post-checkout'));
    switchTo('refs/heads/other')(scope);
    return runHook(scope);
  };
  const { request } = (await write(git, trusted, operation).catch((error) => error)).data;
  expect(request.programs[0].script).toContain('theirs');
  expect([snapshotOf(git), titlesOf(git)]).toEqual([before, []]);
  expect(await write(git, [...trusted, request.fingerprint], operation)).toMatchObject({
    entry: { title: 'The step' },
    updates: [{ output: 'theirs\n' }],
  });
});

test('a step is described by what it changed', () => {
  const git = sample();
  const [from, to] = git.git('rev-list', 'HEAD').split('\n');
  perform(git, 'Reset', (scope) => {
    resetHard(to)(scope);
    editConfig(scope.repository, 'local', (config) => config.set('branch.main.remote', 'origin'));
    git.write({ '.git/MERGE_MSG': 'Draft', '.git/ORIG_HEAD': `${from}\n` });
  });
  const { groups } = opened(git, (repository) => describeStep(repository, entriesOf(git)[0].id));
  const files = [
    { name: 'a.txt', kind: 'changed' },
    { name: 'src/new/d.txt', kind: 'removed' },
  ];
  expect(groups.map(({ group, things }) => [group, things])).toEqual([
    [
      'refs',
      [{ name: 'refs/heads/main', kind: 'changed', from: from.slice(0, 7), to: to.slice(0, 7) }],
    ],
    ['files', files],
    ['staged', files],
    ['settings', [{ name: 'branch.main.remote', kind: 'added', to: 'origin' }]],
    ['state', [{ name: 'MERGE_MSG', kind: 'added' }]],
  ]);
});
