import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Dispatcher } from '../../core/service/dispatcher';
import { findHandler } from '../../core/service/find-handler';
import { checkedInput, groupOf } from '../../core/service/input';
import { openRepository } from '../../core/store/repository';
import { Logins } from '../../electron/session/logins';
import { Prompts } from '../../electron/session/prompts';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { startHttp, stopServers } from '../support/servers';
import { networkEnv, ServedProject } from '../support/servers/project';

afterAll(stopServers);

/** Makes calls as a window would, for a user who types `answers` into the prompts. */
function windowOn(folder: string | null, answers = []) {
  const env = networkEnv();
  const dispatcher = new Dispatcher({
    ...{ findHandler, env, cacheFolder: tempFolder(), oneAtATime: true },
    openRepository: folder === null ? null : () => openRepository(folder, { env }),
  });
  onTestFinished(() => dispatcher.close());
  const shown = [];
  const logins = new Logins(join(tempFolder(), 'logins.json'));
  const prompts = new Prompts(logins, (_, { id, prompt }) => {
    shown.push(prompt);
    prompts.answer(id, answers.shift() ?? null);
  });
  const ask = (question) => {
    let answer;
    prompts.ask({}, question, (it) => (answer = it));
    return answer;
  };
  const call = (name, input) =>
    new Promise((resolve, reject) => {
      const send = ({ kind, output, failure }) =>
        kind === 'result' ? resolve(output?.result ?? output) : failure && reject(failure);
      const checked = { name, group: groupOf(name), input: checkedInput(name, input) };
      void dispatcher.dispatch({ id: 1, ...checked, cancelled: new Int32Array(1) }, send, ask);
    });
  return { call, shown, logins };
}

function cloned(...flags: string[]) {
  const server = new ServedProject().withHistory();
  const git = new TestRepository(tempFolder('work'), networkEnv());
  git.git('clone', '-q', ...flags, `file://${server.path}`, '.');
  return { server, git, ...windowOn(git.path) };
}

const refsOf = (it: TestRepository) => it.git('for-each-ref', 'refs/heads', 'refs/tags');
const remote = 'origin';

test('a mirror overwrites and deletes only what its review showed', async () => {
  const { server, git, call } = cloned();
  server.git('branch', 'twin', 'topic');
  git.git('fetch', '-q');
  git.git('reset', '-q', '--hard', 'HEAD~');
  server.grow('unseen', 1, 'main');
  const review = async () => {
    const { servers } = await call('remote.tryPush', { remote, mirror: true, force: false });
    return servers[0].refs.filter(({ status }) => status === 'forced' || status === 'deleted');
  };
  const push = (refs) => {
    const leases = refs.map(({ name, from }) => ({ name, id: from }));
    return call('remote.push', { remote, mirror: true, leases });
  };
  const reviewed = await review();
  expect(reviewed.map(({ name, status, lost }) => [name, status, lost?.commitCount])).toEqual([
    ['refs/heads/main', 'forced', 1],
    ['refs/heads/topic', 'deleted', 2],
    ['refs/heads/twin', 'deleted', 2],
    ['refs/heads/unseen', 'deleted', undefined],
  ]);
  const alone = await call('remote.previewPush', { source: null, name: 'refs/heads/twin' });
  expect(alone.overwritten.commitCount).toBe(0);

  server.grow('main');
  const before = refsOf(server);
  await expect(push(reviewed)).rejects.toMatchObject({ code: 'changed-meanwhile' });
  expect(refsOf(server)).toBe(before);
  await push(await review());
  expect(refsOf(server)).toBe(refsOf(git));
});

test('force is not offered over commits that were never fetched, and tags go by lease', async () => {
  const { server, git, call } = cloned();
  server.grow('main');
  const { servers } = await call('remote.tryPush', { remote, all: true, force: true });
  expect(servers[0].refs).toMatchObject([{ status: 'rejected', reason: 'fetch-first' }]);

  const name = 'refs/tags/v1';
  const { from: id, overwritten } = await call('remote.previewPush', { source: null, name });
  expect([id, overwritten.commitCount]).toEqual([git.git('rev-parse', 'v1'), 0]);
  const deletion = { remote, refspecs: [`:${name}`], leases: [{ name, id }] };
  await call('remote.push', deletion);
  expect(server.git('tag')).toBe('light');
  const again = await call('remote.push', deletion);
  expect(again.servers[0].refs[0].explanation).toBe('The remote has no v1.');
});

test('a pull is one step, and never lands on a branch that was checked out meanwhile', async () => {
  const { server, git, call } = cloned();
  server.grow('main');
  const pulled = await call('remote.downloadPull', {});
  expect(pulled).toMatchObject({ source: 'origin/main', needsChoice: false });
  git.git('switch', '-qc', 'other');
  await expect(call('remote.finishPull', pulled)).rejects.toMatchObject({
    code: 'changed-meanwhile',
  });
  git.git('switch', '-q', 'main');
  expect(await call('remote.finishPull', pulled)).toMatchObject({ kind: 'fast-forward' });
  expect((await call('undo.list', {})).steps).toMatchObject([{ title: 'Pull origin/main' }]);

  git.commit('Mine');
  server.grow('main');
  const diverged = await call('remote.downloadPull', {});
  expect(diverged).toMatchObject({ needsChoice: true, ownCount: 1 });
  await expect(call('remote.finishPull', { ...diverged, mode: 'ff-only' })).rejects.toMatchObject({
    code: 'not-merged',
  });
  git.git('config', 'pull.rebase', 'true');
  expect(await call('remote.downloadPull', {})).toMatchObject({ needsChoice: false });
});

test('a background fetch asks nothing, runs nothing untrusted, and is no step of undo', async () => {
  const { server, git } = cloned();
  const http = await startHttp(server.root, { login: 'ann:secret' });
  git.git('remote', 'set-url', remote, `${http.url}/${server.name}`);
  const answer = { username: 'ann', password: 'secret', remember: false };
  const { call, shown, logins } = windowOn(git.path, [answer]);
  const quietly = () => call('remote.downloadQuietly', { remote });
  await expect(quietly()).rejects.toMatchObject({ code: 'authentication' });
  git.git('config', 'credential.helper', '!touch ran; :');
  await expect(quietly()).rejects.toMatchObject({ code: 'untrusted' });
  expect([shown, existsSync(join(git.path, 'ran'))]).toEqual([[], false]);
  git.git('config', '--unset', 'credential.helper');

  await call('remote.download', { remote });
  server.grow('main');
  server.git('tag', 'v2', 'main');
  const before = refsOf(git);
  expect(await call('remote.track', { download: await quietly() })).toBe(true);
  expect(git.git('rev-parse', 'origin/main')).toBe(server.git('rev-parse', 'main'));
  expect([refsOf(git), (await call('undo.list', {})).steps, shown.length]).toEqual([before, [], 1]);

  git.git('config', 'http.sslVerify', 'false');
  await expect(quietly()).rejects.toMatchObject({ code: 'untrusted' });
  git.git('config', '--unset', 'http.sslVerify');
  await http.set({ login: 'ann:changed' });
  await expect(quietly()).rejects.toMatchObject({ code: 'authentication' });
  expect(logins.list().accounts).toEqual([]);
});

test("a repository's own proxy and TLS settings need trust before any connection", async () => {
  const { server, git } = cloned();
  const http = await startHttp(server.root, { login: 'ann:secret' });
  git.git('remote', 'set-url', remote, `${http.url}/${server.name}`);
  const { call, shown } = windowOn(git.path, [{ username: 'ann', password: 'secret' }]);
  const refusal = async (name, input = {}) => {
    const failure = await call(name, { remote, ...input }).catch((it) => it);
    expect(failure.code).toBe('untrusted');
    return failure.data.request;
  };
  for (const key of ['http.proxy', 'remote.origin.proxy', `http.${http.url}.proxy`]) {
    git.git('config', key, http.url.replace('//', '//bob:hidden@'));
    const { programs } = await refusal('remote.download');
    expect(programs).toEqual([{ kind: 'connection', name: key, command: http.url }]);
    git.git('config', '--unset', key);
  }
  git.git('config', 'http.sslVerify', 'false');
  const trusted = [(await refusal('remote.push', { all: true })).fingerprint];
  expect(shown).toEqual([]);
  await call('remote.download', { remote, trusted });
  expect(shown).toHaveLength(1);
  git.git('config', 'http.sslCAPath', 'authorities');
  await refusal('remote.download', { trusted });
});

test('a shallow clone is deepened, pruned and fetched into by refspec', async () => {
  const { server, git, call } = cloned('--depth=1', '--no-single-branch');
  const fetch = async (choices) => {
    const { download } = await call('remote.download', { remote, ...choices });
    return call('remote.applyFetch', { downloads: [download] });
  };
  await fetch({ deepen: 2 });
  expect(git.git('rev-list', '--count', 'main')).toBe('3');
  await fetch({ unshallow: true, refspecs: ['topic:mine'] });
  expect(git.git('rev-list', 'mine')).toBe(server.git('rev-list', 'topic'));
  server.git('branch', '-D', 'topic');
  expect(await fetch({ prune: true })).toMatchObject([{ status: 'pruned' }]);

  const edit = { previous: remote, name: remote, url: server.path };
  await call('remote.save', { ...edit, pushUrl: '/elsewhere' });
  expect(git.git('remote', 'get-url', '--push', remote)).toBe('/elsewhere');
  await call('remote.save', { ...edit, pushUrl: '' });
  await expect(call('remote.save', { ...edit, url: 'ext::sh', pushUrl: '' })).rejects.toMatchObject(
    {
      code: 'bad-url',
    },
  );
  expect(git.git('remote', 'get-url', '--push', remote)).toBe(server.path);
  git.git('fsck', '--strict');
});

test('submodules are cloned too, and pushed before what records them', async () => {
  const [library, project] = [new ServedProject().withHistory(), new ServedProject().withHistory()];
  const [libraryUrl, url] = await Promise.all(
    [library, project].map(async ({ root, name }) => `${(await startHttp(root)).url}/${name}`),
  );
  const author = new TestRepository(tempFolder(), networkEnv());
  author.git('clone', '-q', project.path, '.');
  author.git('submodule', '-q', 'add', libraryUrl, 'lib');
  author.commit('Add the library');
  author.git('push', '-q');

  const choices = { url, parent: tempFolder(), name: '', kind: 'checkout', isRecursive: true };
  const git = new TestRepository(await windowOn(null).call('clone.run', choices), networkEnv());
  const inner = new TestRepository(join(git.path, 'lib'), networkEnv());
  inner.git('switch', '-q', 'main');
  inner.commit('Improve the library');
  git.git('commit', '-qam', 'Take the improvement');
  const { call } = windowOn(git.path);
  const push = { remote, refspecs: ['main'] };
  await expect(call('remote.push', push)).rejects.toMatchObject({
    data: { reason: 'unpushed-submodules' },
  });
  await call('remote.push', { ...push, submodules: 'on-demand' });
  expect(project.git('rev-parse', 'main:lib')).toBe(library.git('rev-parse', 'main'));
  expect(library.git('rev-parse', 'main')).toBe(inner.git('rev-parse', 'HEAD'));
});

test('a clone takes its options with no repository open', async () => {
  const server = new ServedProject().withHistory();
  const parent = tempFolder();
  const { call } = windowOn(null);
  const clone = async (choices) => {
    const usual = { url: `file://${server.path}`, parent, name: '', kind: 'checkout' };
    return new TestRepository(await call('clone.run', { ...usual, ...choices }), networkEnv());
  };
  expect(refsOf(await clone({ kind: 'mirror' }))).toBe(refsOf(server));
  const small = await clone({ branch: 'topic', depth: 1, isPartial: true });
  expect(small.git('log', '--format=%H')).toBe(server.git('rev-parse', 'topic'));
  expect(small.git('config', 'remote.origin.partialCloneFilter')).toBe('blob:none');
  const borrower = await clone({ name: 'bare', kind: 'bare', reference: server.path });
  expect(readFileSync(join(borrower.path, 'objects/info/alternates'), 'utf8')).toContain('served');
  await expect(clone({ name: '../out' })).rejects.toMatchObject({ code: 'invalid-name' });
  await expect(clone({})).rejects.toMatchObject({ code: 'already-exists' });
  expect(readdirSync(parent).sort()).toEqual(['bare', 'project', 'project.git']);
});

test('a pull by rebase says so when it leaves out commits that the remote lost', async () => {
  const { server, git, call } = cloned();
  const pushed = git.commit('Pushed', { mine: 'mine\n' });
  git.git('push', '-q');
  server.grow('main', 1, 'refs/heads/main~1');
  await call('remote.track', await call('remote.download', { remote }));
  const { stderr } = await plaitGit(git, ['pull', '--rebase']);
  expect(git.git('rev-parse', 'main')).toBe(server.git('rev-parse', 'main'));
  expect(stderr).toContain(`not replayed. They end at ${pushed.slice(0, 7)}`);
});

test('pruning deletes no branch that a worktree is on', async () => {
  const { git, call } = cloned('--mirror');
  git.git('worktree', 'add', '-q', '-b', 'mine', join(tempFolder(), 'other'));
  const { download } = await call('remote.download', { remote, prune: true });
  await expect(call('remote.applyFetch', { downloads: [download] })).rejects.toMatchObject({
    code: 'in-use',
  });
  expect(git.git('branch', '--list', 'mine')).toBe('+ mine');
});

test('a password in a URL reaches no answer, error or log, and survives an edit', async () => {
  const { server, git, call, shown } = cloned();
  const http = await startHttp(server.root, { login: 'ann:hunter2' });
  const plain = `${http.url}/${server.name}`;
  const withLogin = (login: string) => plain.replace('://', `://${login}@`);
  const heard = [];
  const hear = async (name, input = {}) => {
    heard.push(await call(name, input).catch(({ message }) => ({ message })));
    return heard.at(-1);
  };
  const save = (url: string) =>
    hear('remote.save', { previous: remote, name: remote, url, pushUrl: '' });
  const fetch = () => hear('remote.download', { remote });

  await save(withLogin('ann:hunter2'));
  git.git('config', `url.${withLogin('ann:hunter2')}.insteadOf`, 'short:');
  server.grow('main');
  await hear('remote.applyFetch', { downloads: [(await fetch()).download] });
  expect(git.git('rev-parse', 'origin/main')).toBe(server.git('rev-parse', 'main'));
  const [{ url }] = await hear('remote.list');
  expect(url).toBe(withLogin('***'));
  await save(`${url}/gone`);
  expect(git.git('config', 'remote.origin.url')).toBe(`${withLogin('ann:hunter2')}/gone`);
  expect((await fetch()).message).toContain(plain);
  for (const login of ['ann:hunter2x', 'localhost:x/hunter2', 'ann:hunter2%0a']) {
    git.git('config', 'remote.origin.url', withLogin(login));
    expect((await fetch()).message).toMatch(/^Cancelled|^The address/);
    await hear('remote.list');
  }
  git.git('config', 'remote.other.proxy', 'ann:hunter2@localhost');
  await hear('config.list');
  for (const { id } of (await hear('undo.list')).steps) await hear('undo.describe', { id });
  const logs = ['FETCH_HEAD', 'logs/refs/remotes/origin/main'].map((name) =>
    readFileSync(join(git.path, '.git', name), 'utf8'),
  );
  expect(JSON.stringify([heard, shown, logs])).not.toMatch(/hunter2/);
  expect(JSON.stringify(heard)).toContain(`url.${withLogin('***')}.insteadof`);
});
