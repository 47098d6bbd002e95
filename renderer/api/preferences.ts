import { useCallback, useSyncExternalStore } from 'react';
import type { InputOf } from '../../core/service/contract';
import { call, onEvent } from './client';
import { startup } from './startup';

type Stored = InputOf<'app.setPreference'>['value'];

const values = new Map(Object.entries(startup.preferences));
const listeners = new Map<string, Set<() => void>>();

export function getPreference<T>(key: string, fallback: T): T {
  return orFallback(values.get(key), fallback);
}

export function preferenceKeys(): string[] {
  return [...values].flatMap(([key, value]) => (value === undefined ? [] : key));
}

/** The value must survive JSON; undefined removes it. Every window sees the change. */
export function setPreference(key: string, value: unknown): void {
  if (Object.is(values.get(key), value)) return;
  store(key, value);
  // Only a lost connection can fail this, and that has an event of its own.
  call('app.setPreference', { key, value: value as Stored }).catch(() => {});
}

/** For code outside React. Returns the function that stops listening. */
export function onPreferenceChange(key: string, listener: () => void): () => void {
  const ofKey = listeners.get(key) ?? new Set();
  listeners.set(key, ofKey.add(listener));
  return () => void ofKey.delete(listener);
}

export function usePreference<T>(key: string, fallback: T): [T, (value: T) => void] {
  const subscribe = useCallback((listener: () => void) => onPreferenceChange(key, listener), [key]);
  const value = useSyncExternalStore(subscribe, () => values.get(key));
  const set = useCallback((next: T) => setPreference(key, next), [key]);
  return [orFallback(value, fallback), set];
}

/** The settings file can be edited by hand, so a value of the wrong kind counts as unset. */
function orFallback<T>(value: unknown, fallback: T): T {
  if (value === undefined) return fallback;
  if (fallback === null || fallback === undefined) return value as T;
  const isSameKind =
    typeof value === typeof fallback && Array.isArray(value) === Array.isArray(fallback);
  return isSameKind && value !== null ? (value as T) : fallback;
}

function store(key: string, value: unknown): void {
  values.set(key, value);
  for (const listener of [...(listeners.get(key) ?? [])]) listener();
}

onEvent('preference-changed', ({ key, value }) => store(key, value));
