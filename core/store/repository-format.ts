import { toDisplayText } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { sha1, sha256, type HashAlgorithm } from '../format/hash';
import type { Config } from './config/config';

export type RefFormat = 'files' | 'reftable';

interface RepositoryFormat {
  hash: HashAlgorithm;
  refFormat: RefFormat;
  /** Whether each worktree's `config.worktree` is read. */
  hasWorktreeConfig: boolean;
}

export const hashAlgorithms = [sha1, sha256];
export const refFormats: RefFormat[] = ['files', 'reftable'];

const anyVersionExtensions = ['noop', 'preciousobjects', 'partialclone', 'worktreeconfig'];
const versionOneExtensions = ['noop-v1', 'objectformat', 'refstorage', 'relativeworktrees'];

function unsupported(what: string, data?: Record<string, unknown>): PlaitError {
  return new PlaitError(
    'unsupported-repository',
    `This repository uses ${toDisplayText(what)}, which Plait does not support. Use a Git that does, or a newer Plait.`,
    data,
  );
}

function checkExtensions(config: Config, version: number): void {
  for (const { key } of config.entries) {
    const extension = /^extensions\.(.*)$/s.exec(key)?.[1];
    if (extension === undefined || anyVersionExtensions.includes(extension)) continue;
    const isKnown = versionOneExtensions.includes(extension);
    // Version 0 predates extensions, so there an unknown one is an ordinary setting.
    if (version === 1 && !isKnown) throw unsupported(key, { extension });
    if (version === 0 && isKnown) throw unsupported(`${key} with format version 0`, { extension });
  }
}

/** `config` is the repository's own file, without includes. Refuses whatever we might misread. */
export function readRepositoryFormat(config: Config): RepositoryFormat {
  const version = config.getInteger('core.repositoryFormatVersion') ?? 0;
  if (version !== 0 && version !== 1) throw unsupported(`format version ${version}`);
  checkExtensions(config, version);
  const hashName = config.get('extensions.objectFormat') ?? 'sha1';
  const hash = hashAlgorithms.find(({ name }) => name === hashName);
  if (!hash) throw unsupported(`extensions.objectformat = ${hashName}`);
  const storage = config.get('extensions.refStorage') ?? 'files';
  const refFormat = refFormats.find((name) => name === storage);
  if (!refFormat) throw unsupported(`extensions.refstorage = ${storage}`);
  const hasWorktreeConfig = config.getBoolean('extensions.worktreeConfig') ?? false;
  return { hash, refFormat, hasWorktreeConfig };
}
