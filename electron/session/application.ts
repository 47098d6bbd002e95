import { dirname, join } from 'node:path';
import { welcome, type Destination, type LocatedRepository } from './destination';
import { answerHostCall } from './host-calls';
import { Logins, type Cipher } from './logins';
import { Session } from './session';
import { Settings } from './settings';
import type { AppWindow, Windows, WindowShell } from './shell';
import type { ApplicationPaths } from './user-folders';

const mostRecent = 30;

/** All the windows of one running Plait, and which of them shows what. Both hosts use it. */
export class Application implements Windows {
  readonly settings: Settings;
  readonly logins: Logins;
  readonly windows = new Set<AppWindow>();
  private readonly closing = new Set<Promise<void>>();

  constructor(
    private readonly paths: ApplicationPaths,
    private readonly createShell: (session: Session, opener?: AppWindow) => WindowShell,
    cipher?: Cipher,
  ) {
    this.settings = new Settings(paths.settingsFile);
    this.logins = new Logins(join(dirname(paths.settingsFile), 'logins.json'), cipher);
  }

  /** For a launch from outside, which may take over any empty window. */
  launch(destination: Destination): void {
    const empty = [...this.windows].find(({ session }) => session.isEmpty);
    if (destination.repository) this.open(destination.repository, empty);
    else if (empty && !destination.failure) empty.shell.focus?.();
    else this.newWindow(destination);
  }

  open(repository: LocatedRepository, opener?: AppWindow): void {
    const showing = [...this.windows].find(
      ({ session, shell }) => shell.focus && session.opened?.path === repository.path,
    );
    const target = showing ?? (opener?.session.isEmpty ? opener : undefined);
    if (!target) return void this.newWindow({ repository, failure: null }, opener);
    if (!showing || repository.args.length > 0 || repository.blame) target.session.show(repository);
    target.shell.focus?.();
    this.remember(repository);
  }

  newWindow(destination = welcome, opener?: AppWindow): AppWindow {
    const session = new Session(destination, this.paths, this.logins, (name, input) =>
      answerHostCall(name, input, window, this),
    );
    const window: AppWindow = { session, shell: this.createShell(session, opener) };
    this.windows.add(window);
    if (destination.repository) this.remember(destination.repository);
    return window;
  }

  /** The host calls this once a window is gone. */
  closed(session: Session): void {
    const window = [...this.windows].find((candidate) => candidate.session === session);
    if (!window) return;
    this.windows.delete(window);
    const closing = session.close().finally(() => this.closing.delete(closing));
    this.closing.add(closing);
  }

  /** Resolves when closed windows have finished their writes, and the process may end. */
  async settle(): Promise<void> {
    this.settings.flush();
    while (this.closing.size > 0) await Promise.all(this.closing);
  }

  private remember({ path, name }: LocatedRepository): void {
    this.settings.change((values) => {
      const others = values.recent.filter((recent) => recent.path !== path);
      values.recent = [{ path, name }, ...others].slice(0, mostRecent);
    });
  }
}
