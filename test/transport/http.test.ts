import { createHash, X509Certificate } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Programs, userPlace } from '../../core/store/programs/programs';
import { listRemoteRefs } from '../../core/transport/client/connect';
import { makeCertificate, startHttp, startProxy, startSocksProxy } from '../support/servers';
import { stopServers, type HttpOptions, type TestServer } from '../support/servers';
import { ServedProject } from '../support/servers/project';
import { expectSound, filesIn } from '../support/snapshot';
import { cloneSite, fail, succeed } from './pair';

const project = new ServedProject().withHistory();
const certificate = makeCertificate();
const trusting = `-c http.sslCAInfo=${certificate.certFile}`;
const password = 'p@ss/w0rd';
let secure: TestServer<HttpOptions>;
let plain: TestServer<HttpOptions>;

beforeAll(async () => {
  secure = await startHttp(project.root, { tls: certificate, login: `me:${password}` });
  plain = await startHttp(project.root);
});
afterAll(stopServers);

const withLogin = (url: string, secret = password) =>
  url.replace('//', `//me:${encodeURIComponent(secret)}@`);

/** A site with programs that note what they are told in `log`, and answer with `answer`. */
function siteWithPrograms(programs: Record<string, string>) {
  const site = cloneSite();
  const { HOME } = site.outside.baseEnv;
  for (const [name, answer] of Object.entries(programs)) {
    site.outside.write({ [name]: `#!/bin/sh\necho "${name} $*" >>${HOME}/log\n${answer}\n` });
    chmodSync(join(site.outside.path, name), 0o755);
  }
  site.outside.baseEnv.PATH += `:${site.outside.path}`;
  const log = () => (existsSync(`${HOME}/log`) ? readFileSync(`${HOME}/log`, 'utf8') : '');
  return { ...site, log };
}

const helperGiving = (secret: string) =>
  `grep -v '^wwwauth' >>$HOME/log; echo username=me; echo password=${secret}`;

test('clones and pushes over TLS with a login, which reaches no log', async () => {
  const { outside, inside } = cloneSite();
  const url = `${withLogin(secure.url)}/project.git`;
  const said = [(await succeed(outside, `clone ${trusting} ${url} clone`)).stderr];
  const head = inside.commit('Mine');
  said.push((await succeed(inside, `push -u ${url} HEAD:mine`)).stderr);
  said.push((await succeed(inside, `fetch ${url} mine:copy`)).stderr);
  expect(project.git('rev-parse', 'mine')).toBe(head);
  for (const repository of [project, inside]) expectSound(repository);
  const written = filesIn(`${inside.path}/.git`, (name) => name !== 'config');
  expect(JSON.stringify([said, written])).not.toContain('w0rd');
});

test('credential helpers are told what Git tells them', async () => {
  const logs: string[] = [];
  for (const program of ['git', 'plait-git']) {
    const { outside, log } = siteWithPrograms({
      'git-credential-right': helperGiving(password),
      'git-credential-wrong': helperGiving('wrong'),
      'git-credential-silent': 'true',
    });
    const run = async (settings: string[], works: boolean) => {
      const options = settings.flatMap((setting) => ['-c', `credential.${setting}`]);
      const args = [...trusting.split(' '), ...options, 'ls-remote', `${secure.url}/project.git`];
      if (program === 'git') expect(outside.run(args).status === 0).toBe(works);
      else await (works ? succeed : fail)(outside, args);
    };
    await run(['helper=silent --flag', 'helper=!git-credential-right', 'helper=wrong'], true);
    await run(['helper=wrong', 'useHttpPath=true', 'username=me'], false);
    await run(
      ['helper=wrong', `${secure.url}.helper=`, 'https://127.0.0.2.helper=wrong', 'helper=right'],
      true,
    );
    logs.push(log());
  }
  expect(logs[0]).toContain('git-credential-wrong erase');
  expect(logs[1]).toBe(logs[0]);
});

test('a login comes from the store file, askpass or a prompter, or is missed by name', async () => {
  const { outside, log } = siteWithPrograms({
    askpass: `case $1 in User*) echo me ;; *) echo '${password}' ;; esac`,
  });
  const url = `${secure.url}/project.git`;
  const list = `${trusting} -c credential.helper=store -c credential.helper=cache ls-remote ${url}`;
  expect(await fail(outside, list)).toMatch(/"cache" is part of git[^]*needs a login/);
  await succeed(outside, list, { GIT_ASKPASS: 'askpass' });
  expect(log()).toContain(`Password for '${secure.url.replace('//', '//me@')}'`);
  const { HOME } = outside.baseEnv;
  expect(readdirSync(HOME)).not.toContain('.git-credentials');
  const entry = `url=${secure.url}\nusername=me\npassword=${password}\n`;
  outside.gitWithInput(entry, 'credential-store', 'store');
  await succeed(outside, list);

  const events: unknown[] = [];
  const answers = ['wrong', password];
  const prompter = {
    asksAgain: true,
    credential: (question) => (
      events.push(question),
      { username: 'me', password: answers.shift() }
    ),
    refused: (_, login) => events.push(`refused ${login.password}`),
    accepted: (_, login) => events.push(`accepted ${login.password}`),
  };
  const programs = new Programs(userPlace(outside.path, outside.env, [trusting.slice(3)]));
  expect(listRemoteRefs({ programs, prompter }, url).refs[0].target).toBe('refs/heads/main');
  expect(events).toEqual([
    { url: secure.url, isRetry: false },
    'refused wrong',
    { url: secure.url, isRetry: true },
    `accepted ${password}`,
  ]);
});

test('a wrong password or a bad certificate is explained, and leaves nothing', async () => {
  const { outside } = cloneSite();
  const url = `${withLogin(secure.url)}/project.git`;
  const wrong = await fail(
    outside,
    `clone ${trusting} ${withLogin(secure.url, 'w0rd')}/project.git`,
  );
  expect(wrong).toContain('did not accept the user name and password');
  expect(wrong).not.toContain('w0rd');
  await secure.set();
  expect(await fail(outside, `clone ${url}`)).toMatch(
    /certificate of .* cannot be trusted: self.signed/,
  );
  const pinned = (pin: string) =>
    `${trusting} -c http.pinnedPubkey=sha256//${pin} ls-remote ${url}`;
  expect(await fail(outside, pinned('AAAA'))).toContain('http.pinnedPubkey');
  expect((await secure.seen()).requests).toEqual([]);
  const misnamed = makeCertificate('DNS:other.test');
  const other = await startHttp(project.root, { tls: misnamed });
  const trustsIt = { GIT_SSL_CAINFO: misnamed.certFile };
  expect(await fail(outside, `clone ${other.url}/project.git`, trustsIt)).toContain(
    'does not match',
  );
  expect(readdirSync(outside.path)).toEqual([]);
  const key = new X509Certificate(certificate.cert).publicKey.export({
    type: 'spki',
    format: 'der',
  });
  await succeed(outside, pinned(createHash('sha256').update(key).digest('base64')));
  await succeed(
    outside,
    `-c http.${other.url}/.sslVerify=false ls-remote ${other.url}/project.git`,
  );
  const choosy = await startHttp(project.root, {
    tls: { ...certificate, ca: misnamed.cert, requestCert: true },
  });
  const list = `${trusting} ls-remote ${choosy.url}/project.git`;
  await fail(outside, list);
  await succeed(outside, list, { GIT_SSL_CERT: misnamed.certFile, GIT_SSL_KEY: misnamed.keyFile });
});

test('logins and extra headers do not follow a redirect to another host', async () => {
  const { outside, inside } = cloneSite();
  const first = await startHttp(project.root, { login: `me:${password}`, redirect: plain.url });
  const url = `${withLogin(first.url)}/project.git`;
  await plain.set();
  const { stderr } = await succeed(outside, [
    'clone',
    '-c',
    'http.extraHeader=X-Token: t',
    url,
    'clone',
  ]);
  expect(stderr).toContain(`redirecting to ${plain.url}/project.git/`);
  expectSound(inside);
  const [before, after] = [await first.seen(), await plain.seen()].map(({ requests }) =>
    requests.map(({ headers }) => [headers['x-token'], !!headers.authorization].join()),
  );
  expect(before).toEqual(['t,false', 't,true']);
  expect(after).toEqual([',false', ',false', ',false']);
  await plain.set({ login: `me:${password}` });
  expect(await fail(inside, 'fetch')).toContain(`${plain.url} needs a login`);
  expect(await fail(inside, '-c http.followRedirects=false fetch')).toContain('followRedirects');
  await secure.set({ login: '', redirect: plain.url });
  expect(await fail(inside, `${trusting} fetch ${secure.url}/project.git`)).toContain('not https');
  await first.set({ login: '', redirect: first.url });
  expect(await fail(inside, '-c http.followRedirects=true fetch')).toContain('without end');
  await Promise.all([plain.set(), secure.set()]);
});

test('proxies forward, tunnel, take a login and can be passed by', async () => {
  const { outside } = cloneSite();
  const proxy = await startProxy({ login: `me:${password}` });
  const socks = await startSocksProxy();
  const listPlain = `ls-remote ${plain.url}/project.git`;
  const listSecure = `${trusting} ls-remote ${withLogin(secure.url)}/project.git`;
  const methods = async () => {
    const { requests } = await proxy.seen();
    await proxy.set();
    return requests.map(({ method }) => method).join();
  };
  await succeed(outside, listPlain, { http_proxy: withLogin(proxy.url) });
  expect(await methods()).toBe('GET,POST');
  await succeed(outside, `-c http.proxy=${withLogin(proxy.url)} ${listSecure}`);
  expect(await methods()).toMatch(/^CONNECT(,CONNECT)?$/);
  await succeed(outside, listPlain, { http_proxy: proxy.url, no_proxy: 'a.test, 127.0.0.0/8' });
  expect(await methods()).toBe('');
  const refused = await fail(outside, listSecure, { HTTPS_PROXY: withLogin(proxy.url, 'w0rd') });
  expect(refused).not.toContain('w0rd');
  expect(refused).toContain(`${proxy.url} did not accept`);
  await succeed(outside, listSecure, { ALL_PROXY: socks.url });
  expect((await socks.seen()).requests[0].path).toBe(`127.0.0.1:${secure.port}`);
});

test('what is not a repository is named as such', async () => {
  const { outside } = cloneSite();
  const list = `ls-remote ${plain.url}/absent.git`;
  expect(await fail(outside, list)).toContain('There is no repository there');
  const answers = [
    [200, 'text/html', '<html>Sign in</html>', 'is not a Git repository'],
    [403, 'text/plain', 'Not \x1b[2Jyours', '403 (Not ?[2Jyours)'],
    [200, 'application/x-git-upload-pack-advertisement', 'oops', 'length of a packet'],
  ] as const;
  for (const [status, type, body, said] of answers) {
    await plain.set({ answer: { status, headers: { 'Content-Type': type }, body } });
    expect(await fail(outside, list)).toContain(said);
  }
  await plain.set();
  await succeed(outside, `ls-remote ${plain.url}/project.git`);
});
