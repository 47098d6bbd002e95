import { parseDiffAlgorithm } from '../../diff/drivers';
import type { OutputOptions } from '../../diff/output';
import type { RenameOptions } from '../../diff/renames';
import type { IgnoredWhitespace } from '../../diff/whitespace';
import type { OptionValues } from '../../format/options';
import { Config } from '../../store/config/config';
import { configuredAbbreviationLength } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import type { Abbreviation } from '../abbrev-option';
import type { diffOptions, diffStatusOptions } from './diff-options';

export type DiffValues = OptionValues<typeof diffOptions & typeof diffStatusOptions> & {
  abbrev?: Abbreviation | false;
  /** The `-i` of `log`, which `-S` and `-G` obey. */
  ignoreCase?: boolean;
};

export interface DiffDefaults {
  /** Follows the `diff.*` settings, detects renames and shortens ids, as plumbing does not. */
  isPorcelain: boolean;
  /** Printed unless the command line names a format. */
  formats?: OutputOptions;
}

function userSettings(repository: Repository, { isPorcelain }: DiffDefaults): Config {
  return isPorcelain ? repository.config : new Config([], repository.env);
}

export function renameOptionsOf(
  repository: Repository,
  values: DiffValues,
  defaults: DiffDefaults,
): RenameOptions | undefined {
  const limit = values.renameLimit ?? repository.config.getInteger('diff.renameLimit');
  if (values.copiesHarder) return { ...values.renames, find: 'copies-harder', limit };
  if (values.renames !== undefined)
    return values.renames ? { ...values.renames, limit } : undefined;
  const setting = userSettings(repository, defaults).getBooleanOr('diff.renames', 'copy', 'copies');
  if (!(setting ?? defaults.isPorcelain)) return undefined;
  return { find: typeof setting === 'string' ? 'copies' : 'renames', limit };
}

function ignoredWhitespace(values: DiffValues): IgnoredWhitespace | undefined {
  if (values.ignoreAllSpace) return 'all';
  if (values.ignoreSpaceChange) return 'change';
  if (values.ignoreSpaceAtEol) return 'at-eol';
  return values.ignoreCrAtEol ? 'cr-at-eol' : undefined;
}

function prefixesOf(config: Config, values: DiffValues): OutputOptions {
  const style = values.prefixes ?? (config.getBoolean('diff.noPrefix') ? 'none' : 'configured');
  const prefixOf = (key: string, usual: string) =>
    style === 'none' ? '' : ((style === 'configured' ? config.get(key) : undefined) ?? usual);
  const before = values.oldPrefix ?? prefixOf('diff.srcPrefix', 'a/');
  const after = values.newPrefix ?? prefixOf('diff.dstPrefix', 'b/');
  const [oldPrefix, newPrefix] = values.isReversed ? [after, before] : [before, after];
  return { oldPrefix, newPrefix };
}

function formatsOf(values: DiffValues, defaults: DiffDefaults): OutputOptions {
  if (values.quiet) return {};
  return values.names ? { list: values.names } : (values.formats ?? defaults.formats ?? {});
}

export function outputOptionsOf(
  repository: Repository,
  values: DiffValues,
  defaults: DiffDefaults,
): OutputOptions {
  const config = userSettings(repository, defaults);
  const formats = formatsOf(values, defaults);
  const algorithmName = config.get('diff.algorithm');
  const { abbrev, nulTerminated, fullIndex, algorithm, ignoreBlankLines, text } = values;
  const columns = defaults.isPorcelain ? parseInt(repository.env.COLUMNS ?? '') : NaN;
  return {
    ...formats,
    ...prefixesOf(config, values),
    ...{ nulTerminated, fullIndex, algorithm, ignoreBlankLines, text },
    stat: formats.stat && {
      ...formats.stat,
      width: formats.stat.width ?? (columns > 0 ? columns : undefined),
      nameWidth: formats.stat.nameWidth ?? config.getInteger('diff.statNameWidth'),
      graphWidth: formats.stat.graphWidth ?? config.getInteger('diff.statGraphWidth'),
    },
    context: formats.context ?? config.getInteger('diff.context'),
    interHunkContext: values.interHunkContext ?? config.getInteger('diff.interHunkContext'),
    indentHeuristic: values.indentHeuristic ?? repository.config.getBoolean('diff.indentHeuristic'),
    defaultAlgorithm: algorithmName === undefined ? undefined : parseDiffAlgorithm(algorithmName),
    ignoreWhitespace: ignoredWhitespace(values),
    abbrev: (abbrev ? abbrev.length : undefined) ?? configuredAbbreviationLength(repository),
    abbreviateRaw: abbrev === undefined ? defaults.isPorcelain : abbrev !== false,
    combinedAllPaths: values.combinedAllPaths,
  };
}
