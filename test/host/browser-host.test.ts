import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { startBrowserHost } from '../../electron/browser/server';
import { welcome } from '../../electron/session/destination';
import { tempFolder, TestRepository } from '../support/git';
import { pageOver, scriptedPaths, until } from './support';

async function startHost(port = 0) {
  const appFolder = tempFolder();
  mkdirSync(join(appFolder, 'dist/renderer'), { recursive: true });
  writeFileSync(join(appFolder, 'dist/renderer/index.html'), 'The page');
  writeFileSync(join(appFolder, 'dist/private.js'), '');
  const paths = await scriptedPaths();
  const host = await startBrowserHost({ appFolder, paths, destination: welcome, port });
  onTestFinished(host.close);
  return new URL(host.address);
}

async function request({ hostname, port }: URL, path: string, headers = {}) {
  const [response] = await once(get({ hostname, port, path, headers }), 'response');
  return response.resume();
}

async function openTab(home: URL, query = '', headers: object = { Origin: home.origin }) {
  const socket = new WebSocket(new URL(`socket${query}`, home), { headers });
  const page = pageOver((text) => socket.send(text));
  socket.on('message', (data) => page.hear(String(data)));
  await once(socket, 'open');
  const shown = async () => (await page.call('app.start')).output.repository?.path;
  return { ...page, socket, shown };
}

test('serves the page on loopback, under a new token each time, with a strict policy', async () => {
  const [home, other] = [await startHost(), await startHost()];
  expect(home.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{48}\/$/);
  expect(other.pathname).not.toBe(home.pathname);
  const { statusCode, headers } = await request(home, home.pathname);
  expect(statusCode).toBe(200);
  expect(headers['content-security-policy']).toContain("default-src 'none'; script-src 'self';");
  expect(headers['referrer-policy']).toBe('no-referrer');
  expect((await request(home, home.pathname, { Host: 'localhost:9000' })).statusCode).toBe(200);
  for (const path of ['../private.js', '..%2fprivate.js', 'assets/../../private.js', '.stamp']) {
    expect((await request(home, home.pathname + path)).statusCode).toBe(404);
  }
});

test('refuses a wrong token, Host or Origin, for the page and for the socket', async () => {
  const home = await startHost();
  const wrongToken = new URL(`/${'0'.repeat(48)}/`, home);
  const { origin: Origin } = home;
  const refused = [
    [wrongToken, { Origin }],
    [new URL('/', home), { Origin }],
    [new URL(`${home.pathname.slice(0, 20)}/`, home), { Origin }],
    [home, { Host: 'other.invalid', Origin: 'http://other.invalid' }],
    [home, { Host: 'localhost.invalid', Origin: 'http://localhost.invalid' }],
    [home, { Origin: 'http://other.invalid' }],
    [home, { Origin: 'http://127.0.0.1:1' }],
    [home, { Origin: 'null' }],
  ] as const;
  for (const [url, headers] of refused) {
    expect((await request(home, url.pathname, headers)).statusCode).toBe(403);
    await expect(openTab(url, '', headers)).rejects.toThrow('403');
  }
  await expect(openTab(home, '', {})).rejects.toThrow('403');
  expect((await (await openTab(home)).call('app.start')).output.host).toBe('browser');
});

test('a second repository gets a new tab, and a reload keeps what a tab showed', async () => {
  const home = await startHost();
  const [one, two] = [TestRepository.init().path, TestRepository.init().path];
  const tab = await openTab(home);
  await tab.call('app.openRepository', { path: one });
  await tab.call('app.openRepository', { path: two });
  const { url } = await until(() => tab.events('browser-request')[0]);
  expect(await (await openTab(home, url)).shown()).toBe(two);
  expect(await (await openTab(home, url)).shown()).toBe(two);
  tab.socket.close();
  expect(await (await openTab(home)).shown()).toBe(one);
  expect(await (await openTab(home, '?window=length')).shown()).toBeUndefined();
});

test('a port in use is named', async () => {
  const { port } = await startHost();
  await expect(startHost(Number(port))).rejects.toThrow(`Port ${port} is in use`);
});
