import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { formatTag } from '../../core/format/tag';
import { commit } from '../../core/operations/commit/commit';
import { signTag } from '../../core/operations/signing/sign';
import { verifyCommit } from '../../core/operations/signing/verify';
import { identityOf } from '../../core/store/identity';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { inTestWorktree } from '../support/worktree';

const has = (program: string) => !spawnSync(program, ['--version']).error;
const keys = tempFolder('k');
const env = { ...isolatedEnv(), GNUPGHOME: keys };

const setups = {
  gpg: {
    make() {
      const who = 'Test Committer <committer@example.com>';
      execFileSync(
        'gpg',
        ['-q', '--batch', '--passphrase=', '--quick-generate-key', who, 'ed25519'],
        { env, stdio: 'ignore' },
      );
    },
    config: {},
    forget: (repository: TestRepository) => (repository.baseEnv.GNUPGHOME = tempFolder('g')),
  },
  'ssh-keygen': {
    make() {
      execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(keys, 'id')]);
      writeFileSync(
        join(keys, 'allowed'),
        `committer@example.com ${readFileSync(join(keys, 'id.pub'))}`,
      );
      writeFileSync(join(keys, 'nobody'), '');
    },
    config: {
      'gpg.format': 'ssh',
      'user.signingKey': join(keys, 'id'),
      'gpg.ssh.allowedSignersFile': join(keys, 'allowed'),
    },
    forget: (repository: TestRepository) =>
      repository.git('config', 'gpg.ssh.allowedSignersFile', join(keys, 'nobody')),
  },
};

afterAll(() => void spawnSync('gpgconf', ['--kill', 'all'], { env }));

describe.each(Object.entries(setups).filter(([program]) => has(program)))('with %s', (_, setup) => {
  beforeAll(setup.make);

  function signingRepository(...initFlags: string[]) {
    const repository = new TestRepository(tempFolder('repo'), { ...env });
    repository.git('init', '-q', ...initFlags);
    for (const [key, value] of Object.entries({ ...setup.config, 'commit.gpgSign': 'true' }))
      repository.git('config', key, value);
    return repository;
  }
  const verdictOn = (repository: TestRepository, id: string) =>
    inTestWorktree(repository, (worktree) => verifyCommit(worktree, id));

  test.each(['sha1', 'sha256'])('Git accepts our commits and tags in %s', async (hash) => {
    const repository = signingRepository(`--object-format=${hash}`);
    expect((await plaitGit(repository, ['commit', '--allow-empty', '-m', 'signed'])).status).toBe(
      0,
    );
    repository.git('verify-commit', 'HEAD');
    await plaitGit(repository, ['commit', '--allow-empty', '--amend', '-m', 'signed again']);
    repository.git('verify-commit', 'HEAD');
    const tag = inTestWorktree(repository, (worktree) => {
      const { objects, refs } = worktree.repository;
      const tagger = identityOf(worktree.repository, 'committer');
      const data = formatTag({
        object: refs.resolve('HEAD')!,
        type: 'commit',
        name: 'v1',
        tagger,
        message: 'one\n',
      });
      return objects.write('tag', signTag(worktree, data));
    });
    repository.git('verify-tag', tag);
    repository.git('fsck', '--strict');
    await plaitGit(repository, [
      'commit',
      '--allow-empty',
      '--amend',
      '--no-edit',
      '--no-gpg-sign',
    ]);
    expect(repository.git('cat-file', 'commit', 'HEAD')).not.toContain('gpgsig');
  });

  test('Git accepts our merges, clean or continued, and unsigned ones when asked', async () => {
    const repository = signingRepository('-b', 'main');
    repository.commit('Base', { a: 'base\n' });
    repository.git('branch', 'side');
    repository.commit('Ours', { a: 'ours\n' });
    repository.git('switch', '-q', 'side');
    repository.commit('Clean', { b: 'new\n' });
    repository.commit('Theirs', { a: 'theirs\n' });
    repository.git('switch', '-q', 'main');
    const plait = (line: string) =>
      plaitGit(repository, ['-c', 'core.editor=:', ...line.split(' ')]);
    const newest = () => repository.git('log', '-1', '--format=%G? %s');
    await plait('merge --no-gpg-sign -m Plain side~');
    expect(newest()).toBe('N Plain');
    repository.git('reset', '-q', '--hard', 'HEAD~');
    await plait('merge -m Clean side~');
    expect(newest()).toBe('G Clean');
    expect((await plait('merge -m Continued side')).status).toBe(1);
    repository.git('checkout', '-q', 'side', '--', 'a');
    await plait('merge --continue');
    expect(newest()).toBe('G Continued');
  });

  test("we judge Git's as Git does: sound, altered, unsigned and by an unknown key", async () => {
    const repository = signingRepository();
    const id = repository.commit('signed', { a: '1' });
    repository.git('tag', '-s', '-m', 'one', 'v1');
    const altered = repository.gitWithInput(
      `${repository.git('cat-file', 'commit', id)}!\n`,
      'hash-object',
      '-wt',
      'commit',
      '--stdin',
    );
    const unsigned = repository.git('commit-tree', '-m', 'plain', 'HEAD^{tree}');
    expect((await expectSameAsGit(repository, 'verify-commit -v HEAD')).status).toBe(0);
    expect((await expectSameAsGit(repository, 'verify-tag -v v1')).status).toBe(0);
    for (const name of [altered, unsigned, 'v1'])
      await expectSameAsGit(repository, `verify-commit ${name}`);
    expect(verdictOn(repository, id)).toMatchObject({
      status: 'good',
      signer: expect.stringContaining('committer@example.com'),
    });
    expect(verdictOn(repository, altered)?.status).toBe('bad');
    setup.forget(repository);
    expect((await expectSameAsGit(repository, 'verify-commit HEAD')).status).toBe(1);
    expect(verdictOn(repository, id)?.signer).toBeNull();
  });

  test('a merge of a signed tag keeps the tag', async () => {
    const repository = signingRepository();
    repository.commit('base');
    repository.git('checkout', '-qb', 'side');
    repository.commit('side', { a: '1' });
    repository.git('tag', '-s', '-m', 'one', 'v1');
    repository.git('checkout', '-q', '-');
    repository.git('merge', '--no-ff', '--no-commit', 'v1');
    await plaitGit(repository, ['commit', '-m', 'merge']);
    const tag = repository.git('cat-file', 'tag', 'v1').replaceAll('\n', '\n ');
    expect(repository.git('cat-file', 'commit', 'HEAD')).toContain(`\nmergetag ${tag}\ngpgsig `);
    repository.git('verify-commit', 'HEAD');
  });

  test('a missing key commits and stages nothing', async () => {
    const repository = signingRepository();
    const id = repository.commit('base', { a: '1' });
    repository.write({ a: '2' });
    const { status, stderr } = await plaitGit(repository, ['commit', '-am', 'x', '-Snowhere']);
    expect([status, stderr]).toEqual([128, expect.stringContaining('Signing failed')]);
    expect([repository.git('rev-parse', 'HEAD'), repository.git('status', '-s')]).toEqual([
      id,
      ' M a',
    ]);
  });
});

test("a repository's own signing program waits for trust", () => {
  const repository = TestRepository.init();
  repository.git('config', 'gpg.program', './sign');
  const options = { message: 'x', allowEmpty: true, sign: true };
  const attempt = () =>
    inTestWorktree(repository, (worktree) => commit(worktree, options), {
      policy: { isTrusted: () => false },
    });
  expect(attempt).toThrow(expect.objectContaining({ code: 'untrusted' }));
});
