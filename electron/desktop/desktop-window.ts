import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { BrowserWindow, clipboard, dialog, Menu, nativeTheme, screen, shell } from 'electron';
import type { MenuItem, Theme } from '../../core/service/contract/app';
import type { Session } from '../session/session';
import type { Settings } from '../session/settings';
import type { WindowShell } from '../session/shell';
import { Debounce } from '../watch/debounce';
import { takeBlankWindow } from './blank-window';
import { connectChannel, messageChannel } from './channels';
import { isOurPage } from './lock-down';
import { menuTemplate } from './menu-template';
import { placeWindow, smallestSize } from './window-state';

const isMac = process.platform === 'darwin';

/** A page that dies again this soon after a reload would only die for ever. */
const shortestLife = 10_000;

/** A page that is slower than this to draw, or broken, must not leave the user with no window. */
const longestHiding = 1500;

/** Where file dialogs start. Since Electron 43 the system does not remember it. */
let lastFolder = homedir();

/** The native window of one session. It appears once its page has something to show. */
export class DesktopWindow implements WindowShell {
  readonly host = 'electron';
  private window?: BrowserWindow;
  private menuItems: MenuItem[] = [];
  private readonly menuChange = new Debounce(() => this.showMenu(), 50, 250);
  private wasShown = false;
  private lastCrash = -Infinity;

  constructor(
    private readonly appFolder: string,
    private readonly session: Session,
    private readonly settings: Settings,
    private readonly onClosed: () => void,
  ) {
    this.create();
  }

  readonly show = () => {
    if (!this.window || this.wasShown) return;
    this.wasShown = true;
    this.window.show();
    if (!isMac) this.window.setIcon(join(this.appFolder, 'assets/icon.png'));
  };

  readonly focus = () => {
    if (this.window?.isMinimized()) this.window.restore();
    this.window?.focus();
  };

  close(): void {
    this.window?.close();
  }

  setMenu(items: MenuItem[]): void {
    this.menuItems = items;
    this.menuChange.poke();
  }

  setTheme(theme: Theme): void {
    nativeTheme.themeSource = theme;
    this.window?.setBackgroundColor(backgroundColor());
  }

  setZoom(factor: number): void {
    this.window?.webContents.setZoomFactor(factor);
  }

  async chooseFolder(title = 'Open a repository'): Promise<string | null> {
    if (!this.window) return null;
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      title,
      defaultPath: lastFolder,
      properties: ['openDirectory', 'createDirectory'],
    });
    return chosen(filePaths[0]);
  }

  async chooseFileToSave(name: string): Promise<string | null> {
    if (!this.window) return null;
    const { filePath } = await dialog.showSaveDialog(this.window, {
      defaultPath: resolve(lastFolder, name),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return chosen(filePath);
  }

  copyText(text: string): void {
    void clipboard.writeText(text);
  }

  openLink(url: string): Promise<void> {
    return shell.openExternal(url);
  }

  revealFile(path: string): Promise<void> {
    return Promise.resolve(shell.showItemInFolder(path));
  }

  private create(): void {
    const { theme, window: remembered } = this.settings.values;
    nativeTheme.themeSource = theme;
    const screens = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()];
    const window = takeBlankWindow(this.appFolder);
    const others = BrowserWindow.getAllWindows().filter((other) => other !== window);
    this.window = window;
    this.connectPage(window);
    this.followWindow(window);
    window.setTitle(this.session.opened?.name ?? 'Plait');
    window.setBackgroundColor(backgroundColor());
    window.setMinimumSize(smallestSize.width, smallestSize.height);
    window.setBounds(
      placeWindow(
        remembered,
        screens.map(({ workArea }) => workArea),
        others.map((other) => other.getNormalBounds()),
      ),
    );
    // The page lays itself out for its final size, which the menu bar is part of.
    this.showMenu();
    if (remembered?.maximized) window.maximize();
    setTimeout(this.show, longestHiding);
  }

  private connectPage({ webContents: contents }: BrowserWindow): void {
    contents.ipc.on(connectChannel, (event) => {
      if (!isOurPage(event)) return;
      this.session.connect((text) => contents.isDestroyed() || contents.send(messageChannel, text));
    });
    contents.ipc.on(messageChannel, (event, text: unknown) => {
      if (isOurPage(event) && typeof text === 'string') this.session.receive(text);
    });
    contents.on('render-process-gone', (_, { reason }) => void this.revivePage(reason));
  }

  private async revivePage(reason: string): Promise<void> {
    const fate = reason === 'oom' ? 'ran out of memory' : 'stopped unexpectedly';
    const isSoonAfter = performance.now() - this.lastCrash < shortestLife;
    await new Promise(setImmediate);
    if (this.window && isSoonAfter) {
      const { response } = await dialog.showMessageBox(this.window, {
        type: 'error',
        message: `This window ${fate} again`,
        detail: 'The repository is not harmed.',
        buttons: ['Reload', 'Close Window'],
        cancelId: 1,
      });
      if (response === 1) return this.close();
    } else {
      this.session.notices.push(
        `This window ${fate} and has been reloaded. The repository is not harmed.`,
      );
    }
    this.lastCrash = performance.now();
    this.window?.webContents.reload();
  }

  private followWindow(window: BrowserWindow): void {
    const remember = () => {
      const state = { ...window.getNormalBounds(), maximized: window.isMaximized() };
      this.settings.change((values) => (values.window = state));
    };
    window.on('close', remember);
    window.on('blur', remember);
    window.on('focus', () => {
      if (isMac) this.showMenu();
      this.session.focused();
    });
    window.on('closed', () => {
      window.off('blur', remember);
      this.window = undefined;
      this.menuChange.cancel();
      this.onClosed();
    });
  }

  private showMenu(): void {
    const { window } = this;
    if (!window || (isMac && !window.isFocused())) return;
    const template = menuTemplate(this.menuItems, {
      isMac,
      run: (id) => this.session.emit('menu-action', { id }),
      editText: (command) => window.webContents[command](),
    });
    const menu = Menu.buildFromTemplate(template);
    if (isMac) Menu.setApplicationMenu(menu);
    else window.setMenu(menu);
  }
}

function chosen(path?: string): string | null {
  if (path) lastFolder = dirname(path);
  return path || null;
}

/** Shown until the page paints, so that a dark window never flashes white. */
function backgroundColor(): string {
  return nativeTheme.shouldUseDarkColors ? '#191a1f' : '#ffffff';
}
