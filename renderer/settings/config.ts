import { create } from 'zustand';
import type { ConfigChange, ConfigScope, ConfigSetting } from '../../core/service/contract/config';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { useApp } from '../app/store';
import { perform } from '../operations/perform';
import { describeFailure } from '../ui/failure';

/** Null until it has been read. */
export const useConfig = create<{ settings: ConfigSetting[] | null; failure: Failure | null }>(
  () => ({
    settings: null,
    failure: null,
  }),
);

export const hasRepository = () => useApp.getState().repository !== null;

export async function refreshConfig(): Promise<void> {
  try {
    const settings = await call(hasRepository() ? 'config.list' : 'userConfig.list', {});
    useConfig.setState({ settings, failure: null });
  } catch (error) {
    useConfig.setState({ settings: null, failure: describeFailure(error) });
  }
}

export async function changeConfig(scope: ConfigScope, change: ConfigChange): Promise<void> {
  if (scope === 'command') return;
  try {
    if (hasRepository())
      await perform('config.change', { scope, ...change }, { label: 'Saving', done: null });
    else if (scope === 'global' || scope === 'system')
      await call('userConfig.change', { scope, ...change });
  } finally {
    await refreshConfig();
  }
}

/** `key` is in lower case. A name with no value reads as true. */
export function winningValue(settings: readonly ConfigSetting[], key: string): string | undefined {
  const values = settings
    .filter((setting) => setting.key === key)
    .map(({ value }) => value ?? 'true');
  return values.at(-1);
}
