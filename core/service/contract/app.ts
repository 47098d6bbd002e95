import { z } from 'zod';
import { call } from './call';
import { nothing, type Failure } from './values';

export interface RecentRepository {
  path: string;
  name: string;
}

/** What a window is showing. */
export interface OpenedRepository extends RecentRepository {
  /** Revisions, options and paths from the command line, relative to the top of the repository. */
  args: string[];
}

export interface Startup {
  host: 'electron' | 'browser';
  platform: 'darwin' | 'win32' | 'linux';
  version: string;
  repository: OpenedRepository | null;
  /** Why the folder named on the command line did not open. */
  failure: Failure | null;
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

/** What the host tells a window unasked. */
export interface AppEvents {
  'repository-opened': OpenedRepository;
  /** Something under the Git directory changed: refs, HEAD, config, the index or packs. */
  'repository-changed': Record<string, never>;
  'preference-changed': { key: string; value: unknown };
  'menu-action': { id: string };
  'engine-restarted': Failure;
}

export const appCalls = {
  'app.start': call('host', nothing).returns<Startup>(),
  'app.setPreference': call(
    'host',
    z.object({ key: z.string().max(4096), value: z.json() }),
  ).returns<null>(),
  'app.setMenu': call('host', z.object({ items: z.array(menuItem) })).returns<null>(),
  'app.recentRepositories': call('host', nothing).returns<RecentRepository[]>(),
};
