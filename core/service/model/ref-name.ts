import { displayName } from './text';

const rules: [RegExp, string][] = [
  [/[\0-\x20\x7f]/, 'A name cannot hold spaces or control characters.'],
  [/[~^:?*[\\]/, 'A name cannot hold any of ~ ^ : ? * [ \\'],
  [/\.\./, 'A name cannot hold two dots in a row.'],
  [/@\{/, 'A name cannot hold @{'],
  [/^HEAD$/, 'Git keeps that name for itself.'],
  [/^[-/]/, 'A name cannot start with a dash or a slash.'],
  [/\/\//, 'A name cannot hold two slashes in a row.'],
  [/(^|\/)\./, 'No part of a name can start with a dot.'],
  [/\.lock(\/|$)/, 'No part of a name can end with .lock'],
];

export interface NameProblem {
  sentence: string;
  /** More typing can cure it, so it is no cause for alarm yet. */
  isUnfinished?: boolean;
}

/** Why a new branch or tag cannot be called `name`, beside those `taken`. All are short byte strings. */
export function refNameProblem(
  name: string,
  noun: 'branch' | 'tag',
  taken: readonly string[] = [],
): NameProblem | null {
  const sentence = rules.find(([pattern]) => pattern.test(name))?.[1];
  if (sentence) return { sentence };
  if (name === '') return { sentence: '', isUnfinished: true };
  if (taken.includes(name))
    return { sentence: `There is a ${noun} called ${displayName(name)} already.` };
  const above = taken.find((other) => name.startsWith(`${other}/`));
  if (above)
    return { sentence: `${displayName(above)} is a ${noun}, so it cannot be a folder too.` };
  if (/[./]$/.test(name))
    return { sentence: 'A name cannot end with a dot or a slash.', isUnfinished: true };
  const under = taken.find((other) => other.startsWith(`${name}/`));
  return under
    ? { sentence: `That is the folder of ${displayName(under)}.`, isUnfinished: true }
    : null;
}
