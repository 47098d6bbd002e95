import type { ByteString } from '../format/bytes';
import { splitConfigKey } from '../format/config/config-key';
import type { Config } from './config/config';
import type { Refspec } from './refs/refspec';
import { refspecsOf } from './upstream';

export interface Remote {
  /** The URL itself, for one that is not configured. */
  name: ByteString;
  isNamed: boolean;
  /** After `insteadOf`. A fetch uses the first. */
  urls: ByteString[];
  /** A push goes to each. */
  pushUrls: ByteString[];
  fetch: Refspec[];
  push: Refspec[];
}

/** Null when no `url.<base>.<key>` fits. The longest wins. */
function rewritten(config: Config, key: string, url: ByteString): ByteString | null {
  let best: { base: ByteString; length: number } | undefined;
  for (const { key: full, value } of config.entries) {
    if (!full.startsWith('url.') || value === null || !url.startsWith(value)) continue;
    const { subsection: base, name } = splitConfigKey(full);
    const isBetter = name === key && value.length > (best?.length ?? -1);
    if (base !== null && isBetter) best = { base, length: value.length };
  }
  return best ? best.base + url.slice(best.length) : null;
}

export function applyInsteadOf(config: Config, url: ByteString): ByteString {
  return rewritten(config, 'insteadof', url) ?? url;
}

/** As written. An empty value forgets those before it. */
export function configuredUrls(config: Config, name: ByteString, key: 'url' | 'pushurl') {
  const all = config.getAll(`remote.${name}.${key}`);
  return all.slice(all.lastIndexOf('') + 1);
}

export function remoteFor(config: Config, nameOrUrl: ByteString): Remote {
  const own = configuredUrls(config, nameOrUrl, 'url');
  const written = own.length > 0 ? own : [nameOrUrl];
  const urls = written.map((url) => applyInsteadOf(config, url));
  const forPush = configuredUrls(config, nameOrUrl, 'pushurl');
  const pushUrls =
    forPush.length > 0
      ? forPush.map((url) => applyInsteadOf(config, url))
      : written.flatMap((url) => rewritten(config, 'pushinsteadof', url) ?? []);
  return {
    name: nameOrUrl,
    isNamed: own.length + forPush.length > 0,
    urls,
    pushUrls: pushUrls.length > 0 ? pushUrls : urls,
    fetch: refspecsOf(config, nameOrUrl, 'fetch'),
    push: refspecsOf(config, nameOrUrl, 'push'),
  };
}

/** In the order of the config. */
export function listRemotes(config: Config): Remote[] {
  return config.subsections('remote').map((name) => remoteFor(config, name));
}

/** The remotes of a partial clone that have promised its missing objects, in the order to ask them. */
export function promisorRemotes(config: Config): ByteString[] {
  const original = config.get('extensions.partialClone');
  const others = config
    .subsections('remote')
    .filter((name) => name !== original && config.getBoolean(`remote.${name}.promisor`));
  return original ? [...others, original] : others;
}
