import { toDisplayText, type ByteString } from './bytes';
import { parseConfigInteger } from './config/config-value';
import { PlaitError } from './errors';
import { isObjectType, type ObjectType } from './object';

/** What a partial clone leaves out. An object that was asked for by its id is never left out. */
export interface ObjectFilter {
  /** Blobs of this size or more are left out. */
  blobLimit: number;
  /** Trees and blobs this deep or deeper are left out; a commit's tree is at 0. */
  depthLimit: number;
  types: readonly ObjectType[];
  /** The kinds that the text used, as `uploadpackfilter.<kind>.allow` names them. */
  kinds: readonly string[];
}

export const noFilter: ObjectFilter = {
  blobLimit: Infinity,
  depthLimit: Infinity,
  types: ['commit', 'tree', 'blob', 'tag'],
  kinds: [],
};

const maxFilterLength = 4096;

export function parseObjectFilter(spec: ByteString): ObjectFilter {
  const [, kind, value] =
    /^(blob:none$|blob:limit(?==)|tree(?=:)|object:type(?==)|combine(?=:)).?(.*)$/s.exec(spec) ??
    [];
  const filter = { ...noFilter, kinds: [kind] };
  const number = parseConfigInteger(value ?? '') ?? -1;
  if (kind === 'blob:none') return { ...filter, blobLimit: 0 };
  if (kind === 'blob:limit' && number >= 0) return { ...filter, blobLimit: number };
  if (kind === 'tree' && number >= 0) return { ...filter, depthLimit: number };
  if (kind === 'object:type' && isObjectType(value)) return { ...filter, types: [value] };
  if (kind === 'combine' && spec.length <= maxFilterLength) {
    return value.split('+').map(percentDecoded).map(parseObjectFilter).reduce(both, filter);
  }
  throw new PlaitError(
    'bad-argument',
    `'${toDisplayText(spec)}' is not a filter that Plait knows. Use blob:none, blob:limit=<size>, tree:<depth>, object:type=<type> or combine:<filter>+<filter>.`,
  );
}

function percentDecoded(text: ByteString): ByteString {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

function both(a: ObjectFilter, b: ObjectFilter): ObjectFilter {
  return {
    blobLimit: Math.min(a.blobLimit, b.blobLimit),
    depthLimit: Math.min(a.depthLimit, b.depthLimit),
    types: a.types.filter((type) => b.types.includes(type)),
    kinds: [...a.kinds, ...b.kinds],
  };
}
