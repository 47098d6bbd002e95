import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText, trimBytes, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { cleanupModes } from '../../format/commit-message';
import { parseConfig } from '../../format/config/config';
import { ConfigDocument } from '../../format/config/config-edit';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { resolveCommit } from '../../history/revisions/revision';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { readStateFile, writeStateFile } from '../../store/state-files';
import { commentPrefixOf } from '../message';
import type { PickOptions, Step } from './step';

/** Git's record of a series of picks or reverts. The first step is the one last begun. */
export interface Series {
  steps: Step[];
  options: PickOptions;
}

const flagKeys = {
  noCommit: 'no-commit',
  edit: 'edit',
  allowEmpty: 'allow-empty',
  allowEmptyMessage: 'allow-empty-message',
  dropsRedundant: 'drop-redundant-commits',
  keepsRedundant: 'keep-redundant-commits',
  signOff: 'signoff',
  recordsOrigin: 'record-origin',
  fastForwards: 'allow-ff',
  autoUpdate: 'allow-rerere-auto',
} as const satisfies Partial<Record<keyof PickOptions, string>>;
const flagNames = Object.keys(flagKeys) as (keyof typeof flagKeys)[];

function formatOptions(options: PickOptions): ByteString {
  const { mainline, strategy, sign, cleanup, strategyOptions = [] } = options;
  const values = [
    ...flagNames.map((name) => [flagKeys[name], options[name]] as const),
    ['mainline', mainline],
    ['strategy', strategy],
    ['gpg-sign', sign === true ? '' : sign || undefined],
    ...strategyOptions.map((word) => ['strategy-option', word] as const),
    ['default-msg-cleanup', cleanup === 'default' ? undefined : cleanup],
  ] as const;
  const document = new ConfigDocument('', 'sequencer/opts');
  for (const [key, value] of values) {
    if (value !== undefined) document.add(`options.${key}`, String(value));
  }
  return document.text;
}

function parseOptions(text: ByteString): PickOptions {
  const variables = parseConfig(text, 'sequencer/opts');
  const all = (name: string) =>
    variables.filter(({ key }) => key === `options.${name}`).map(({ value }) => value ?? 'true');
  const last = (name: string) => all(name).at(-1);
  const key = last('gpg-sign');
  const options: PickOptions = {
    mainline: Number(last('mainline')) || undefined,
    strategy: last('strategy'),
    strategyOptions: all('strategy-option'),
    sign: key === '' ? true : key,
    cleanup: cleanupModes.find((mode) => mode === last('default-msg-cleanup')),
  };
  for (const name of flagNames) {
    const value = last(flagKeys[name]);
    if (value !== undefined) options[name] = value === 'true';
  }
  return options;
}

function parseStep(repository: Repository, line: ByteString): Step {
  const [, verb, name] = /^(p|pick|revert)[ \t]+(\S+)/.exec(line) ?? [];
  if (!verb) {
    const message = `"${toDisplayText(line)}" in sequencer/todo is no pick or revert. Correct it, or abort.`;
    throw new PlaitError('corrupt-file', message);
  }
  return {
    kind: verb === 'revert' ? 'revert' : 'cherry-pick',
    id: resolveCommit(repository, name),
  };
}

/** The lines of the steps that are left; none without a series. */
export function readTodoLines(repository: Repository): ByteString[] {
  const comment = commentPrefixOf(repository.config);
  return (readStateFile(repository, 'sequencer/todo') ?? '')
    .split('\n')
    .map(trimBytes)
    .filter((line) => line !== '' && !line.startsWith(comment));
}

export function readSeries(repository: Repository): Series | null {
  const steps = readTodoLines(repository).map((line) => parseStep(repository, line));
  if (steps.length === 0) return null;
  return { steps, options: parseOptions(readStateFile(repository, 'sequencer/opts') ?? '') };
}

/** `head` is where the series began, and `abort-safety` where it last left HEAD. */
export function readSeriesMark(repository: Repository, name: 'head' | 'abort-safety') {
  const id = trimBytes(readStateFile(repository, `sequencer/${name}`) ?? '');
  return isObjectId(id, repository.hash) && id !== repository.hash.nullId ? id : null;
}

export function markProgress(repository: Repository): void {
  if (readTodoLines(repository).length === 0) return;
  writeStateFile(repository, 'sequencer/abort-safety', `${repository.refs.head().id ?? ''}\n`);
}

export function formatStep(repository: Repository, { kind, id }: Step): ByteString {
  const { subject } = splitMessage(repository.objects.readCommit(id).message);
  return `${kind === 'revert' ? kind : 'pick'} ${abbreviator(repository)(id)} ${subject}\n`;
}

/** Records the steps that are left, and the first time also the options and where HEAD was. */
export function saveSeries(
  repository: Repository,
  todo: ByteString,
  options: PickOptions,
  start: ObjectId | null,
): void {
  if (readTodoLines(repository).length === 0) {
    dropSeries(repository);
    writeStateFile(repository, 'sequencer/head', `${start ?? repository.hash.nullId}\n`);
    const text = formatOptions(options);
    if (text) writeStateFile(repository, 'sequencer/opts', text);
  }
  writeStateFile(repository, 'sequencer/todo', todo);
  markProgress(repository);
}

export function dropSeries({ gitDir }: Repository): void {
  rmSync(join(gitDir, 'sequencer'), { force: true, recursive: true });
}
