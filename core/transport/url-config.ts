import { toDisplayText } from '../format/bytes';
import { splitConfigKey } from '../format/config/config-key';
import { Config, type ConfigEntry } from '../store/config/config';
import type { Place } from '../store/programs/programs';
import { percentDecoded } from './address';

/** How closely a pattern fits: by host, then path, then user. */
type Closeness = [host: number, path: number, user: number];

const compare = (a: Closeness, b: Closeness) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
const pathOf = (url: URL) => percentDecoded(url.pathname).replace(/\/*$/, '/');
const labelsOf = (url: URL) => percentDecoded(url.hostname).toLowerCase().split('.');

function closenessOf(pattern: string, url: URL): Closeness | null {
  let wanted: URL;
  try {
    wanted = new URL(pattern);
  } catch {
    return null;
  }
  const [labels, actual] = [labelsOf(wanted), labelsOf(url)];
  const fits =
    wanted.protocol === url.protocol &&
    wanted.port === url.port &&
    labels.length === actual.length &&
    labels.every((label, at) => label === '*' || label === actual[at]) &&
    pathOf(url).startsWith(pathOf(wanted)) &&
    (!wanted.username || percentDecoded(wanted.username) === percentDecoded(url.username));
  return fits ? [labels.join('.').length, pathOf(wanted).length, wanted.username.length] : null;
}

/**
 * The settings of a section that apply to a URL, as `section.name`. For `http`, an entry counts
 * unless a closer one came before it; for `credential`, all that fit count, in their order.
 */
export function configForUrl(place: Place, section: 'http' | 'credential', url: URL): Config {
  const closest = new Map<string, Closeness>();
  const entries = place.config.entries.flatMap((entry): ConfigEntry[] => {
    const { section: own, subsection, name } = splitConfigKey(entry.key);
    if (own !== section) return [];
    let closeness: Closeness | null = [0, 0, 0];
    if (subsection !== null) {
      const isHostOnly = section === 'credential' && !subsection.includes('://');
      const pattern = (isHostOnly ? `${url.protocol}//` : '') + toDisplayText(subsection);
      closeness = closenessOf(pattern, url);
    }
    if (!closeness) return [];
    if (section === 'http' && compare(closeness, closest.get(name) ?? closeness) < 0) return [];
    closest.set(name, closeness);
    return [{ ...entry, key: `${section}.${name}` }];
  });
  return new Config(entries, place.env);
}
