import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { sandboxFlags } from '../../../electron/launcher/electron-binary.js';
import { tempFolder } from '../../support/git';
import { memoryOfTree } from './processes';

/** Through the debugging protocol itself, since Playwright cannot attach to a running Electron 25. */
async function marksOfPage(host: string) {
  const targets = await (await fetch(`http://${host}/json`)).json();
  const page = targets.find(({ type }) => type === 'page');
  if (!page) return [];
  const socket = new WebSocket(page.webSocketDebuggerUrl);
  await once(socket, 'open');
  const expression = `performance.getEntriesByType('mark').map((it) => [it.name, performance.timeOrigin + it.startTime])`;
  socket.send(
    JSON.stringify({
      id: 1,
      method: 'Runtime.evaluate',
      params: { expression, returnByValue: true },
    }),
  );
  const [reply] = await once(socket, 'message');
  socket.close();
  return JSON.parse(reply).result.result.value;
}

/**
 * Starts Electron and gives the milliseconds from then to each of the page's performance marks. The
 * debugger attaches only after `quietMilliseconds`, so that it does not slow what it measures.
 */
export async function timeElectron(
  args: string[],
  cwd: string,
  env,
  lastMark: string,
  quietMilliseconds = 2500,
) {
  const started = Date.now();
  const flags = [...sandboxFlags(), '--disable-background-networking', '--remote-debugging-port=0'];
  const electron = spawn(process.env.PLAIT_TEST_ELECTRON!, [...flags, ...args], { cwd, env });
  const ended = once(electron, 'exit');
  try {
    let address = '';
    for await (const line of createInterface(electron.stderr)) {
      if ((address = /ws:\/\/127\.0\.0\.1\S+/.exec(line)?.[0] ?? '')) break;
    }
    electron.stderr.resume();
    await sleep(quietMilliseconds);
    let marks: [string, number][] = [];
    for (let tries = 0; !marks.some(([name]) => name === lastMark); tries++) {
      if (tries > 120) throw new Error(`The page never marked ${lastMark}`);
      if (tries > 0) await sleep(500);
      marks = await marksOfPage(new URL(address).host);
    }
    const memory = memoryOfTree(electron.pid!);
    return {
      memory,
      marks: Object.fromEntries(marks.map(([name, time]) => [name, time - started])),
    };
  } finally {
    electron.kill();
    await ended;
  }
}

/** The least that Electron can show: a window of our size with a blank page, which marks `drawn`. */
export function emptyApplication() {
  const folder = tempFolder();
  const script = "requestAnimationFrame(() => setTimeout(() => performance.mark('drawn')))";
  writeFileSync(join(folder, 'index.html'), `<!doctype html><p>.</p><script>${script}</script>`);
  writeFileSync(
    join(folder, 'main.cjs'),
    `const { app, BrowserWindow, Menu } = require('electron');
    Menu.setApplicationMenu(null);
    app.whenReady().then(() => {
      const window = new BrowserWindow({ width: 1440, height: 900, webPreferences: { spellcheck: false } });
      window.loadFile(__dirname + '/index.html');
    });`,
  );
  return join(folder, 'main.cjs');
}

/** Runs `gitk --all` under a timer of ours, which reports once gitk has read every commit. */
export async function timeGitk(gitk: string, cwd: string, env) {
  const wrapper = join(tempFolder(), 'timed.tcl');
  writeFileSync(
    wrapper,
    `proc report {} {
      if {[info exists ::curview] && [info exists ::viewcomplete($::curview)] && $::viewcomplete($::curview)} {
        puts done; flush stdout
      } else { after 20 report }
    }
    after 20 report
    source {${gitk}}`,
  );
  const started = performance.now();
  const wish = spawn('wish', [wrapper, '--all'], { cwd, env, stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(wish, 'exit');
  const [printed] = await Promise.race([once(wish.stdout, 'data'), ended]);
  if (!Buffer.isBuffer(printed)) throw new Error('gitk ended before it had read the history');
  const result = { time: performance.now() - started, memory: memoryOfTree(wish.pid!) };
  wish.kill('SIGKILL');
  await ended;
  return result;
}
