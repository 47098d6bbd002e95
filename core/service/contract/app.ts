import { z } from 'zod';
import { call } from './call';
import type { ShownPrompt } from './prompts';
import { byteString, folder, nothing, type Failure } from './values';

export interface RecentRepository {
  path: string;
  name: string;
}

/** What a window is showing. */
export interface OpenedRepository extends RecentRepository {
  /** Revisions, options and paths from the command line, relative to the top of the repository. */
  args: string[];
  /** From `plait blame`. The path is a byte string, from the top. */
  blame?: { revision?: string; path: string };
}

export interface Startup {
  host: 'electron' | 'browser';
  platform: 'darwin' | 'win32' | 'linux';
  version: string;
  repository: OpenedRepository | null;
  /** This window is that of `plait mergetool`, and shows nothing but the resolver. */
  isMergeTool: boolean;
  /** Why the folder named on the command line did not open. */
  failure: Failure | null;
  /** Bad news from before this page was there to hear it. */
  notices: string[];
  preferences: Record<string, unknown>;
}

/** An action as the native menu needs it. */
const menuItem = z.object({
  id: z.string(),
  title: z.string(),
  menu: z.enum(['file', 'edit', 'view', 'go', 'repository', 'help']),
  /** Items of one group stand together, between separators. */
  group: z.string(),
  /** Such as `Mod+Shift+K`. The window handles the key; the menu only shows it. */
  shortcut: z.string().optional(),
  enabled: z.boolean(),
  checked: z.boolean().optional(),
});
export type MenuItem = z.infer<typeof menuItem>;

export interface FolderListing {
  path: string;
  parent: string | null;
  isRepository: boolean;
  folders: { name: string; path: string; isRepository: boolean }[];
}

/** What the host tells a window unasked. */
export interface AppEvents {
  /** This window now shows a repository, or a later `plait` launch gave it other arguments. */
  'repository-opened': OpenedRepository;
  /** It was deleted, moved or replaced. Every engine call now fails with this. */
  'repository-lost': Failure;
  /** A repository stands in its place again. Nothing that the page knows need be true of it. */
  'repository-returned': Record<string, never>;
  /** Something under the Git directory changed: refs, HEAD, config, the index or packs. */
  'repository-changed': Record<string, never>;
  /** Byte strings from the top of the working tree, ignored ones included. Any may be a folder. */
  'worktree-changed': { paths: string[] | 'everything' };
  /** Another window set a preference; without a value, it removed it. */
  'preference-changed': { key: string; value?: unknown };
  'menu-action': { id: string };
  /** A call waits for `prompt.answer`. */
  prompt: ShownPrompt;
  /** That call has ended. */
  'prompt-withdrawn': { id: number };
  'logins-unsaved': Failure;
  /** A thread died with all that it held in memory. The next call starts a new one. */
  'engine-restarted': Failure;
  /** The browser host has gone away. */
  disconnected: Failure;
  /** What the browser host cannot do from its side. The client sees to it. */
  'browser-request':
    | { action: 'open-window' | 'open-link'; url: string }
    | { action: 'copy'; text: string }
    | { action: 'close' };
}

export const theme = z.enum(['system', 'light', 'dark']);
export type Theme = z.infer<typeof theme>;

export const appCalls = {
  'app.start': call('host', nothing).returns<Startup>(),
  /** The page has something to show. */
  'app.showWindow': call('host', nothing).returns<null>(),
  'app.setPreference': call(
    'host',
    z.object({ key: z.string().max(4096), value: z.json().optional() }),
  ).returns<null>(),
  'app.setMenu': call('host', z.object({ items: z.array(menuItem) })).returns<null>(),
  /** Colours the title bar and native menus, and is remembered for the next start. */
  'app.setTheme': call('host', z.object({ theme })).returns<null>(),

  /** Scales the whole window. A browser has its own zoom, and ignores this. */
  'app.setZoom': call('host', z.object({ factor: z.number().min(0.5).max(3) })).returns<null>(),

  'app.recentRepositories': call('host', nothing).returns<RecentRepository[]>(),
  'app.forgetRepository': call('host', z.object({ path: folder })).returns<RecentRepository[]>(),
  /** Opens in the window that has it already, else here if this one is empty, else in a new one. */
  'app.openRepository': call('host', z.object({ path: folder })).returns<null>(),
  /** Makes the folder `name` in `parent` if need be, and opens the new repository. */
  'app.createRepository': call(
    'host',
    z.object({ parent: folder, name: folder, branch: byteString }),
  ).returns<null>(),
  /** Makes a new sample repository, and opens it. */
  'app.openSample': call('host', nothing).returns<null>(),
  /** The native dialog; null when dismissed. The browser host has none: use `app.listFolders`. */
  'app.chooseFolder': call('host', z.object({ title: z.string().optional() })).returns<
    string | null
  >(),
  /** Asks where with the native dialog, and gives the path; null when dismissed. A browser downloads. */
  'app.saveFile': call('host', z.object({ name: folder, base64: z.string() })).returns<
    string | null
  >(),
  /** Lists the home folder unless given another. A leading `~` stands for it. */
  'app.listFolders': call('host', z.object({ path: folder.optional() })).returns<FolderListing>(),

  'app.newWindow': call('host', nothing).returns<null>(),
  'app.closeWindow': call('host', nothing).returns<null>(),
  'app.copyText': call('host', z.object({ text: z.string() })).returns<null>(),
  'app.openLink': call('host', z.object({ url: z.url({ protocol: /^https?$/ }) })).returns<null>(),
  /** Shows a path of the working tree in the file manager; the empty path is the repository. */
  'app.revealFile': call('host', z.object({ path: byteString })).returns<null>(),
};
