import { chromium, type Page } from '@playwright/test';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../../../electron/scripts/install.js';
import { TestRepository } from '../../support/git';
import { expect } from '.';
import { diffOf } from './detail';
import { commitLine, expectGraph } from './history';
import { whenWhole } from './launch';

export const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Gives a program's output, and throws with its errors if it fails. */
export async function output(program: string, args: string[], cwd = root, env = process.env) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** Its file `data.asar` is no archive, though Electron would take it for one. */
export function smallRepository() {
  const git = TestRepository.init();
  git.commit('Start', { 'notes.txt': 'one\n', 'data.asar': 'plain\n' });
  git.commit('Add a line', { 'notes.txt': 'one\ntwo\n' });
  git.write({ 'data.asar': 'changed\n' });
  return git;
}

/** Lets a test attach to a window whose Node inspector is fused off. Chromium listens on loopback. */
export const debuggingSwitches = [
  '--remote-debugging-port=0',
  '--disable-background-networking',
  '--disable-gpu',
  '--disable-software-rasterizer',
];

/** Starts a program that opens Plait's window with `debuggingSwitches`, and attaches to it. */
export async function attach(program: string, args: string[], cwd: string, env) {
  const child = spawn(program, args, {
    cwd,
    env: { ...env, ELECTRON_ENABLE_LOGGING: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  try {
    let log = '';
    child.stderr.on('data', (chunk) => (log += chunk));
    const listening = /DevTools listening on (ws:\/\/127\.0\.0\.1:\S+)\n/;
    await expect.poll(() => log, { timeout: 90_000 }).toMatch(listening);
    const browser = await chromium.connectOverCDP(listening.exec(log)![1], { noDefaults: true });
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    return { page, context, stop, log: () => log };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The graph, a diff and the status come from three different engine threads. */
export async function expectWorkingWindow(page: Page, git: TestRepository) {
  await whenWhole(page);
  expect(page.url()).toBe('plait://app/');
  await expectGraph(page, git, '--all');
  await commitLine(page, 'Add a line').click();
  await expect(diffOf(page, 'notes.txt')).toContainText('two');
  await page.getByText('Uncommitted changes').first().click();
  await expect(diffOf(page, 'data.asar')).toContainText('changed');
}

/** `bin` holds both commands. They tell their version, and `plait-git` commits what Git would. */
export async function expectWorkingCommands(bin: string, env) {
  const git = smallRepository();
  const run = (command: string, ...args: string[]) =>
    output(join(bin, command), args, git.path, env);
  expect(await run('plait', '--version')).toBe(`plait ${version}\n`);
  expect(await run('plait-git', 'status', '--short')).toBe(' M data.asar\n');
  await run('plait-git', 'commit', '--all', '--message', '--inspect');
  expect(git.git('show', '--format=%s', '--name-only')).toBe('--inspect\n\ndata.asar');
  git.git('fsck', '--strict');
}
