import { isDeepStrictEqual } from 'node:util';
import type { ByteString } from '../../format/bytes';
import { parseConfig } from '../../format/config/config';
import { ConfigDocument } from '../../format/config/config-edit';

type Values = (ByteString | null)[];

interface SettingChange {
  key: ByteString;
  before: Values;
  after: Values;
}

const source = 'the repository’s config';

function valuesByKey(text: ByteString): Map<ByteString, Values> {
  const values = new Map<ByteString, Values>();
  for (const { key, value } of parseConfig(text, source))
    values.set(key, [...(values.get(key) ?? []), value]);
  return values;
}

export function diffSettings(beforeText: ByteString, afterText: ByteString): SettingChange[] {
  const [before, after] = [beforeText, afterText].map(valuesByKey);
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((key) => ({ key, before: before.get(key) ?? [], after: after.get(key) ?? [] }))
    .filter((change) => !isDeepStrictEqual(change.before, change.after));
}

/**
 * Makes the edit that leads from `before` to `after` in a file that may since have been edited in
 * other ways. `clashes` are the keys that both edits touch.
 */
export function repeatConfigEdit(before: ByteString, after: ByteString, current: ByteString) {
  const clashes: ByteString[] = [];
  if (current === before) return { text: after, clashes };
  const document = new ConfigDocument(current, source);
  const present = valuesByKey(current);
  for (const change of diffSettings(before, after)) {
    const values = present.get(change.key) ?? [];
    if (isDeepStrictEqual(values, change.after)) continue;
    if (!isDeepStrictEqual(values, change.before)) clashes.push(change.key);
    document.unset(change.key, { all: true });
    for (const value of change.after) document.add(change.key, value ?? 'true');
  }
  return { text: document.text, clashes };
}
