import { dirname } from 'node:path';
import type { WebSocket } from 'ws';
import { PlaitError } from '../../core/format/errors';
import { Application } from '../session/application';
import type { ApplicationPaths } from '../session/user-folders';
import type { Destination } from '../session/destination';
import type { Session } from '../session/session';
import type { AppWindow, WindowShell } from '../session/shell';
import { openOutside } from './open-outside';

/** How long a session waits for its tab. After that, the tab's address starts a fresh one. */
const waitTime = 60_000;

/** Gives each browser tab a session. A tab's address holds a number that says what it shows. */
export class Tabs {
  private readonly application: Application;
  private readonly destinations: (() => Destination)[] = [];
  private readonly waiting = new Map<Session, { number: number; timer: NodeJS.Timeout }>();
  /** Set while a session is being made for a tab that has its number already. */
  private knownNumber?: number;

  constructor(
    paths: ApplicationPaths,
    first: Destination,
    private readonly addressOf: (number: number) => string,
  ) {
    this.application = new Application(paths, (session, opener) => this.shellFor(session, opener));
    this.application.newWindow(first);
  }

  accept(socket: WebSocket, number: number): void {
    const session = this.claim(number);
    session.connect((text) => socket.send(text));
    socket.on('message', (data: Buffer) => session.receive(data.toString()));
    // An error closes the socket too.
    socket.on('error', () => {});
    const { mergeTool } = session.destination;
    mergeTool?.tabOpened();
    socket.on('close', () => {
      this.application.closed(session);
      mergeTool?.tabClosed();
    });
  }

  async close(): Promise<void> {
    for (const { timer } of this.waiting.values()) clearTimeout(timer);
    for (const { session } of this.application.windows) this.application.closed(session);
    await this.application.settle();
  }

  /** The session that waits for this tab, or a new one after a reload or in a duplicated tab. */
  private claim(number: number): Session {
    const [waiting] = [...this.waiting].find(([, entry]) => entry.number === number) ?? [];
    const session = waiting ?? this.reopen(number);
    clearTimeout(this.waiting.get(session)?.timer);
    this.waiting.delete(session);
    return session;
  }

  private reopen(number: number): Session {
    const destination = this.destinations[number]?.();
    this.knownNumber = destination && number;
    const { session } = this.application.newWindow(destination);
    this.knownNumber = undefined;
    return session;
  }

  private shellFor(session: Session, opener?: AppWindow): WindowShell {
    const number = this.knownNumber ?? this.destinations.length;
    this.destinations[number] = () => session.destination;
    const expire = () => {
      this.waiting.delete(session);
      this.application.closed(session);
    };
    this.waiting.set(session, { number, timer: setTimeout(expire, waitTime) });
    opener?.session.emit('browser-request', { action: 'open-window', url: this.addressOf(number) });
    return tabShell(session);
  }
}

function tabShell({ emit }: Session): WindowShell {
  return {
    host: 'browser',
    close: () => emit('browser-request', { action: 'close' }),
    copyText: (text) => emit('browser-request', { action: 'copy', text }),
    openLink: (url) => Promise.resolve(emit('browser-request', { action: 'open-link', url })),
    // The folder that holds it: opening the path itself might run it.
    revealFile: (path) => openOutside(dirname(path)),
    chooseFolder: () => {
      throw new PlaitError('unsupported-option', 'A browser has no folder dialog. Type the path.');
    },
    chooseFileToSave: () => {
      throw new PlaitError('unsupported-option', 'A browser saves a file by downloading it.');
    },
    // The page draws its own menus and colours.
    setMenu: () => {},
    setTheme: () => {},
    setZoom: () => {},
  };
}
