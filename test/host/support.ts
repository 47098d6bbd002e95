import { join } from 'node:path';
import { build } from 'vite';
import { onTestFinished, vi } from 'vitest';
import { Application } from '../../electron/session/application';
import type { AppWindow } from '../../electron/session/shell';
import { tempFolder } from '../support/git';

export const until = <T>(check: () => T) => vi.waitUntil(check, { timeout: 60_000, interval: 5 });

let threadFolder: Promise<string> | undefined;

/** Paths for an application whose engine threads run the handlers of scripted-thread.ts. */
export async function scriptedPaths() {
  threadFolder ??= buildThread();
  return {
    threadScript: join(await threadFolder, 'thread.cjs'),
    cacheFolder: tempFolder(),
    settingsFile: join(tempFolder(), 'settings.json'),
  };
}

async function buildThread() {
  const outDir = tempFolder();
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: {
      ssr: join(import.meta.dirname, 'scripted-thread.ts'),
      outDir,
      rolldownOptions: { output: { format: 'cjs', entryFileNames: 'thread.cjs' } },
    },
  });
  return outDir;
}

/** An application whose windows only record what they are asked to do. */
export async function recordingApplication() {
  const application = new Application(await scriptedPaths(), () => ({
    host: 'electron',
    focus: vi.fn(),
    close: vi.fn(),
    setMenu: vi.fn(),
    setTheme: vi.fn(),
    setZoom: vi.fn(),
    chooseFolder: vi.fn(),
    copyText: vi.fn(),
    openLink: vi.fn(),
    revealFile: vi.fn(),
  }));
  onTestFinished(async () => {
    for (const { session } of application.windows) application.closed(session);
    await application.settle();
  });
  return application;
}

/** The page's end of the wire, over any transport. */
export function pageOver(send: (text: string) => void) {
  const heard = [];
  let lastId = 0;
  const start = (name: string, input: unknown = {}) => {
    const id = ++lastId;
    send(JSON.stringify({ kind: 'call', id, name, input }));
    const replies = () => heard.filter((message) => message.id === id);
    return {
      replies,
      done: () => until(() => replies().find(({ kind }) => kind !== 'update')),
      cancel: () => send(JSON.stringify({ kind: 'cancel', id })),
    };
  };
  return {
    heard,
    start,
    hear: (text: string) => void heard.push(JSON.parse(text)),
    call: (name: string, input?: unknown) => start(name, input).done(),
    events: (name: string) => heard.filter((one) => one.name === name).map((one) => one.payload),
  };
}

export function loadPage({ session }: AppWindow) {
  const page = pageOver((text) => session.receive(text));
  session.connect(page.hear);
  return page;
}
