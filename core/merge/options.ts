import { parseDiffAlgorithm } from '../diff/drivers';
import type { DiffAlgorithm } from '../diff/sequences';
import { parseSimilarity } from '../diff/threshold';
import type { IgnoredWhitespace } from '../diff/whitespace';
import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { AttributeSource } from '../store/attributes';
import { badConfigValue, type Config } from '../store/config/config';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { Programs } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import type { Side, Three } from './sides';
import { conflictStyles, type ConflictStyle } from './text';

/** What `-X` can say. Whatever is left out comes from config. */
interface StrategyOptions {
  favor?: Side;
  /** Histogram by default. */
  algorithm?: DiffAlgorithm;
  ignoreWhitespace?: IgnoredWhitespace;
  renormalize?: boolean;
  findRenames?: boolean;
  /** From 0 to 1. */
  renameThreshold?: number;
  /** The folder that one side's tree is of the other's; empty to guess it. */
  subtree?: ByteString;
}

/** All by which a merge reaches beyond stored objects. See `operations/merge-setup.ts`. */
export interface MergeSetup {
  /** Where objects are read and written; the repository's own by default. */
  objects?: ObjectDatabase;
  /** Without it no custom driver runs, and a file that needs one is a conflict. */
  programs?: Programs;
  /** Checks a blob out and in again. Without it, `renormalize` has no effect. */
  normalize?: (path: ByteString, blob: Buffer) => Buffer;
  /** Null when the submodule is not checked out. Without it, none is. */
  inSubmodule?: <T>(path: ByteString, work: (submodule: Repository) => T) => T | null;
  /** The working tree by default. */
  attributes?: AttributeSource;
  throwIfCancelled?: () => void;
}

export interface MergeOptions extends StrategyOptions, MergeSetup {
  /** For markers, messages, and the names of files that are moved aside. */
  labels?: Partial<Three<ByteString>>;
  style?: ConflictStyle;
  folderRenames?: boolean | 'conflict';
}

const defaultRenameLimit = 7000;

export function configuredStyle(config: Config): ConflictStyle {
  const entry = config.entry('merge.conflictStyle');
  if (!entry) return 'merge';
  const style = conflictStyles.find((name) => name === entry.value);
  if (!style) throw badConfigValue(entry, `one of ${conflictStyles.join(', ')}`);
  return style;
}

export type MergeSettings = ReturnType<typeof settingsOf>;

/** The options, with config and defaults filled in. */
export function settingsOf(repository: Repository, options: MergeOptions) {
  const { config } = repository;
  const renames = (key: ByteString) => config.getBooleanOr(key, 'copy', 'copies');
  const limit = config.getInteger('merge.renameLimit') ?? config.getInteger('diff.renameLimit');
  const renormalize = options.renormalize ?? config.getBoolean('merge.renormalize');
  return {
    ...options,
    objects: options.objects ?? repository.objects,
    labels: { base: 'base', ours: 'ours', theirs: 'theirs', ...options.labels },
    style: options.style ?? configuredStyle(config),
    algorithm: options.algorithm ?? 'histogram',
    normalize: renormalize ? options.normalize : undefined,
    findRenames:
      options.findRenames ?? (renames('merge.renames') ?? renames('diff.renames')) !== false,
    renameLimit: limit !== undefined && limit > 0 ? limit : defaultRenameLimit,
    folderRenames:
      options.folderRenames ??
      config.getBooleanOr('merge.directoryRenames', 'conflict') ??
      'conflict',
  };
}

/** Widest first: each includes those after it. */
const whitespaceOptions = new Map<ByteString, IgnoredWhitespace>([
  ['ignore-all-space', 'all'],
  ['ignore-space-change', 'change'],
  ['ignore-space-at-eol', 'at-eol'],
  ['ignore-cr-at-eol', 'cr-at-eol'],
]);

const plainOptions = new Map<ByteString, StrategyOptions>([
  ['ours', { favor: 'ours' }],
  ['theirs', { favor: 'theirs' }],
  ['patience', { algorithm: 'patience' }],
  ['histogram', { algorithm: 'histogram' }],
  ['renormalize', { renormalize: true }],
  ['no-renormalize', { renormalize: false }],
  ['find-renames', { findRenames: true, renameThreshold: undefined }],
  ['no-renames', { findRenames: false }],
  ['subtree', { subtree: '' }],
]);

/** Reads the values of `-X`. */
export function parseStrategyOptions(words: readonly ByteString[]): StrategyOptions {
  const options: StrategyOptions = {};
  for (const word of words.filter((it) => !whitespaceOptions.has(it))) {
    Object.assign(options, plainOptions.get(word) ?? parseValued(word));
  }
  const widest = [...whitespaceOptions].find(([name]) => words.includes(name));
  return widest ? { ...options, ignoreWhitespace: widest[1] } : options;
}

function parseValued(word: ByteString): StrategyOptions {
  const [, name, value] = /^([^=]*)=(.*)$/s.exec(word) ?? [];
  if (name === 'subtree') return { subtree: value.replace(/\/+$/, '') };
  if (name === 'diff-algorithm') return { algorithm: parseDiffAlgorithm(value) };
  const isThreshold = name === 'find-renames' || name === 'rename-threshold';
  const renameThreshold = isThreshold ? parseSimilarity(value) : null;
  if (renameThreshold !== null) return { findRenames: true, renameThreshold };
  throw new PlaitError(
    'bad-argument',
    `There is no strategy option '${toDisplayText(word)}'. Use one such as ours, theirs, patience, ignore-all-space or find-renames=50%.`,
  );
}
