import { useMemo } from 'react';
import type { DiffOptions } from '../../core/service/contract/diff';
import { usePreference } from '../api/preferences';

/** The preferences that every diff follows. Those that are switches start off. */
export const diffPreferences = {
  sideBySide: 'diff.sideBySide',
  wrap: 'diff.wrap',
  ignoreWhitespace: 'diff.ignoreWhitespace',
  findCopies: 'diff.findCopies',
  algorithm: 'diff.algorithm',
  filesAsTree: 'diff.filesAsTree',
  tabWidth: 'diff.tabWidth',
};

export const usualTabWidth = 4;
export const algorithms = ['myers', 'minimal', 'patience', 'histogram'] as const;

/** Those that the engine needs. The object is new only when one of them has changed. */
export function useDiffOptions(): DiffOptions {
  const [ignoreWhitespace] = usePreference(diffPreferences.ignoreWhitespace, false);
  const [findCopies] = usePreference(diffPreferences.findCopies, false);
  const [name] = usePreference(diffPreferences.algorithm, '');
  return useMemo(() => {
    const algorithm = algorithms.find((known) => known === name);
    return { ignoreWhitespace, findCopies, algorithm };
  }, [ignoreWhitespace, findCopies, name]);
}
