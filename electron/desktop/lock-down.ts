import { app, protocol, session, type IpcMainEvent, type WebPreferences } from 'electron';
import { devServer, readPageFile } from '../session/page-files';

const scheme = 'plait';
const origin = devServer ?? `${scheme}://app`;
export const pageAddress = `${origin}/`;

export const lockedPreferences: WebPreferences = {
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  webviewTag: false,
  // The spell checker downloads dictionaries.
  spellcheck: false,
  webgl: false,
  // Keep the page's compiled code from the first start on, not from the third.
  v8CacheOptions: 'bypassHeatCheck',
};

/** Must run before Electron is ready. Afterwards only our own files load, and they go nowhere. */
export function lockDown(appFolder: string): void {
  protocol.registerSchemesAsPrivileged([
    { scheme, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', (event, url) => {
      if (url !== pageAddress) event.preventDefault();
    });
  });
  app.once('ready', () => {
    const { defaultSession } = session;
    defaultSession.setSpellCheckerEnabled(false);
    defaultSession.setSpellCheckerLanguages([]);
    defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
    defaultSession.setPermissionCheckHandler(() => false);
    defaultSession.on('will-download', (event) => event.preventDefault());
    servePage(appFolder);
  });
}

function servePage(appFolder: string): void {
  const answer = (url: string) => {
    const { host, pathname } = new URL(url);
    const file = host === 'app' ? readPageFile(appFolder, pathname.slice(1)) : null;
    return {
      status: file ? 200 : 404,
      body: file?.body ?? Buffer.alloc(0),
      headers: file?.headers,
    };
  };
  if (parseInt(process.versions.electron) > 25) {
    return protocol.handle(scheme, ({ url }) => {
      const { body, ...head } = answer(url);
      return new Response(body, head);
    });
  }
  // Deprecated, but in Electron 25 `handle` first loads a whole HTTP client: a tenth of the launch.
  protocol.registerBufferProtocol(scheme, ({ url }, respond) => {
    const { status, body, headers } = answer(url);
    const mimeType = headers?.['Content-Type'].split(';')[0];
    respond({ statusCode: status, data: body, mimeType, headers });
  });
}

/** Only the top frame of our own page may speak to the host. */
export function isOurPage({ sender, senderFrame }: IpcMainEvent): boolean {
  return senderFrame === sender.mainFrame && senderFrame.url.startsWith(pageAddress);
}
