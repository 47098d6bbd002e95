import type { MenuItem, Startup, Theme } from '../../core/service/contract/app';
import type { Destination, LocatedRepository } from './destination';
import type { Logins } from './logins';
import type { Session } from './session';
import type { Settings } from './settings';

/** What Electron and the browser host each do in their own way for one window. */
export interface WindowShell {
  readonly host: Startup['host'];
  /** Absent where a window cannot be brought to the front. */
  readonly focus?: () => void;
  /** Absent where a window is never hidden. */
  readonly show?: () => void;
  close(): void;
  setMenu(items: MenuItem[]): void;
  setTheme(theme: Theme): void;
  setZoom(factor: number): void;
  chooseFolder(title?: string): Promise<string | null>;
  chooseFileToSave(name: string): Promise<string | null>;
  copyText(text: string): void;
  openLink(url: string): Promise<void>;
  revealFile(path: string): Promise<void>;
}

export interface AppWindow {
  readonly session: Session;
  readonly shell: WindowShell;
}

/** What one window may ask of the application that holds them all. */
export interface Windows {
  readonly settings: Settings;
  readonly logins: Logins;
  readonly windows: ReadonlySet<AppWindow>;
  open(repository: LocatedRepository, opener?: AppWindow): void;
  newWindow(destination?: Destination, opener?: AppWindow): AppWindow;
}
