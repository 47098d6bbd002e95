import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plaitGit } from '../support/cli';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';

const [root, env] = [tempFolder(), isolatedEnv()];
const at = (name: string) => new TestRepository(join(root, name), env);
const isInstalled = at('').run(['lfs', 'version']).status === 0;
const withoutLfs = { env: { PATH: tempFolder('empty') } };
const contentOf = (name: string) => readFileSync(join(root, name, 'big.bin'), 'utf8');

function isOnServer(content: string) {
  const oid = createHash('sha256').update(content).digest('hex');
  return existsSync(join(root, 'server.git/lfs/objects', oid.slice(0, 2), oid.slice(2, 4), oid));
}

test.skipIf(!isInstalled)(
  'large files travel with a push and a checkout, or it says why not',
  async () => {
    const [top, server, first] = [at(''), at('server.git'), at('first')];
    const url = `file://${server.path}`;
    top.git('init', '-q', '--bare', '-b', 'main', 'server.git');
    top.git('init', '-q', '-b', 'main', 'first');
    top.git('lfs', 'install', '--skip-repo');
    first.git('remote', 'add', 'origin', url);
    first.commit('One', { '.gitattributes': '*.bin filter=lfs -text\n', 'big.bin': 'large one\n' });
    rmSync(join(first.path, '.git/hooks'), { recursive: true });
    const push = ['push', 'origin', 'main'];

    expect((await plaitGit(first, push, withoutLfs)).stderr).toContain('git-lfs is not installed');
    expect(server.git('for-each-ref')).toBe('');
    expect((await plaitGit(first, push)).status).toBe(0);
    expect(isOnServer('large one\n')).toBe(true);

    await plaitGit(top, ['clone', url, 'second']);
    expect(contentOf('second')).toBe('large one\n');
    const tip = first.commit('Two', { 'big.bin': 'large two\n' });
    expect((await plaitGit(first, [...push, '--no-verify'])).status).toBe(0);
    await plaitGit(at('second'), ['pull']);
    expect(contentOf('second')).toBe('large two\n');
    await plaitGit(at('second'), ['switch', '--detach', 'HEAD~']);
    expect(contentOf('second')).toBe('large one\n');

    first.commit('Three', { 'big.bin': 'lost\n' });
    rmSync(join(first.path, '.git/lfs/objects'), { recursive: true });
    rmSync(join(first.path, 'big.bin'));
    expect((await plaitGit(first, [...push, '--no-verify'])).stderr).toContain('could not upload');
    expect(server.git('rev-parse', 'main')).toBe(tip);

    const broken = await plaitGit(top, ['clone', url, 'third'], withoutLfs);
    expect(broken).toMatchObject({ status: 128, stderr: expect.stringContaining('not installed') });
    rmSync(join(env.HOME, '.gitconfig'));
    const { stderr } = await plaitGit(top, ['clone', url, 'third']);
    expect(stderr).toMatch(/'big.bin' are checked out as pointers.*not set up/);
    expect(contentOf('third')).toMatch(/^version https:/);
  },
);
