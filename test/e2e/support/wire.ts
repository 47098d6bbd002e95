import type { Page } from '@playwright/test';

/**
 * Lets a test make calls and hear events beside the page's own client, below every view. It
 * reloads the page, so as to be there when the client connects.
 */
export async function tapWire(page: Page) {
  await page.waitForLoadState();
  await page.addInitScript(installTap);
  await page.reload();
  await page.waitForFunction(() => window.tap?.isOpen);
  let lastId = 1_000_000;
  return {
    /** Resolves with the whole reply: `{ output }` or `{ failure }`. */
    call: async (name: string, input: unknown = {}) => {
      const id = ++lastId;
      await page.evaluate(
        (text) => window.tap.send(text),
        JSON.stringify({ kind: 'call', id, name, input }),
      );
      const reply = await page.waitForFunction(
        (own) =>
          window.tap.heard.find((message) => message.id === own && message.kind !== 'update'),
        id,
        { polling: 10 },
      );
      return reply.jsonValue();
    },
    events: (name: string) =>
      page.evaluate(
        (own) =>
          window.tap.heard.filter((message) => message.name === own).map(({ payload }) => payload),
        name,
      ),
  };
}

/** Both transports hand every message to JSON.parse, and Electron's bridge cannot be wrapped. */
function installTap() {
  const tap = (window.tap = {
    heard: [],
    isOpen: false,
    send: (text) => window.plaitBridge.send(text),
  });
  const { parse } = JSON;
  JSON.parse = (...args) => {
    const value = parse(...args);
    if (['event', 'result', 'failure'].includes(value?.kind)) {
      tap.heard.push(value);
      tap.isOpen = true;
    }
    return value;
  };
  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (text) {
    tap.send = send.bind(this);
    send.call(this, text);
  };
}
