import { getPreference, usePreference } from '../api/preferences';

const defaults = { 'resolver.base': false, 'resolver.fold': true };

export type ResolverOption = keyof typeof defaults;

export function isOn(option: ResolverOption): boolean {
  return getPreference(option, defaults[option]);
}

export function useOption(option: ResolverOption): boolean {
  return usePreference(option, defaults[option])[0];
}
