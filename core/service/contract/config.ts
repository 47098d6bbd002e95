import { z } from 'zod';
import { call } from './call';
import { writeCall } from './operations';
import { byteString, nothing } from './values';

export type ConfigScope = 'system' | 'global' | 'local' | 'worktree' | 'command';

/** Key and value are byte strings. */
export interface ConfigSetting {
  key: string;
  /** Null for a name with no `=`, which means true. */
  value: string | null;
  scope: ConfigScope;
  file: string | null;
  /** It is in the file that its scope is saved to, and not in one that this includes. */
  isEditable: boolean;
}

/** Without `from` it adds a value, and without `to` it removes one. */
const change = z.object({
  key: byteString,
  from: byteString.nullable().optional(),
  to: byteString.optional(),
});
export type ConfigChange = z.infer<typeof change>;

const userScope = z.enum(['system', 'global']);

/** Settings come in the order in which Git reads them, so the last of a key wins. */
export const configCalls = {
  'config.list': call('worktree', nothing).returns<ConfigSetting[]>(),
  'config.change': writeCall({
    ...change.shape,
    scope: z.enum([...userScope.options, 'local', 'worktree']),
  }).returns(),
};

/** For a window with no repository. */
export const userConfigCalls = {
  'userConfig.list': call('host', nothing).returns<ConfigSetting[]>(),
  'userConfig.change': call('host', change.extend({ scope: userScope })).returns<null>(),
};
