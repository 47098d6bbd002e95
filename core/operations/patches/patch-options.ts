import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { choice, either, flag, integer, option, text } from '../../format/options';
import type { OptionValues } from '../../format/options';
import { pathOfPatch, reversePatches, type FilePatch } from '../../format/patch/file-patch';
import { parsePatches } from '../../format/patch/parse';
import { wildmatch } from '../../format/patterns/wildmatch';

export const whitespaceActions = ['nowarn', 'warn', 'fix', 'strip', 'error', 'error-all'] as const;

interface PathRule {
  includes: boolean;
  pattern: ByteString;
}

const pathRule = (spelling: string, help: string, includes: boolean) =>
  option<PathRule[]>(spelling, help, ({ value = '' }, rules = []) => [
    ...rules,
    { includes, pattern: value },
  ]);

/** What `apply` and `am` share. A stopped `am` keeps them in its state, spelled as flags. */
export const sharedPatchOptions = {
  strip: integer('-p <n>', 'drop this many leading folders from each path'),
  leastContext: integer('-C <n>', 'let context go unmatched, down to this many lines'),
  directory: text('--directory <root>', 'put this folder before each path'),
  pathRules: either(
    pathRule('--exclude <pattern>', 'leave these paths alone', false),
    pathRule('--include <pattern>', 'patch only these paths', true),
  ),
  ignoresWhitespace: flag(
    '--[no-]ignore-whitespace, --ignore-space-change',
    'match context whatever the amount of its whitespace',
  ),
  whitespace: choice('--whitespace <action>', 'for whitespace errors', whitespaceActions),
};

export type SharedPatchOptions = OptionValues<typeof sharedPatchOptions>;

export function spellPatchOptions(options: SharedPatchOptions): ByteString[] {
  const { strip, leastContext, directory, pathRules = [], ignoresWhitespace, whitespace } = options;
  const spell = (name: string, value?: string | number) =>
    value === undefined ? [] : name + value;
  return [
    spell('--whitespace=', whitespace),
    ignoresWhitespace ? '--ignore-whitespace' : [],
    spell('--directory=', directory),
    pathRules.map(({ includes, pattern }) => `--${includes ? 'include' : 'exclude'}=${pattern}`),
    spell('-C', leastContext),
    spell('-p', strip),
  ].flat();
}

export interface PatchOptions extends SharedPatchOptions {
  isReversed?: boolean;
  recounts?: boolean;
  hasNoContext?: boolean;
  allowsEmpty?: boolean;
  /** The folder that the user is in. Files outside it are left alone. */
  prefix?: ByteString;
  /** Lets a patch without CRs apply to a file that has CRLF throughout, and keeps it so. */
  adaptsLineEnds?: boolean;
}

/** The file patches in some texts that the options select, in the order to apply them. */
export function selectPatches(texts: readonly ByteString[], options: PatchOptions): FilePatch[] {
  const { directory, pathRules = [], prefix = '' } = options;
  const root = directory ? directory.replace(/^(\.\/+)+/, '').replace(/(?<=.)\/*$/, '/') : '';
  const patches: FilePatch[] = [];
  for (const text of texts) {
    const found = parsePatches(text, { ...options, root: root === './' ? '' : root });
    if (found.length === 0 && !options.allowsEmpty) {
      const message =
        'There is no patch here. Plait reads unified diffs, as from git diff or diff -u.';
      throw new PlaitError('not-found', message);
    }
    const first = (patches.at(-1)?.batch ?? -1) + 1;
    for (const patch of found) patches.push({ ...patch, batch: first + patch.batch });
  }
  const isWanted = (path: ByteString) =>
    path.startsWith(prefix) &&
    (pathRules.find(({ pattern }) => wildmatch(pattern, path))?.includes ??
      !pathRules.some(({ includes }) => includes));
  const ordered = options.isReversed ? reversePatches(patches) : patches;
  return ordered.filter((patch) => isWanted(pathOfPatch(patch)));
}
