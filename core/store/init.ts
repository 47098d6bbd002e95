import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { toByteString, type ByteString } from '../format/bytes';
import type { ConfigDocument } from '../format/config/config-edit';
import { PlaitError, systemErrorCode } from '../format/errors';
import type { HashAlgorithm } from '../format/hash';
import { Config } from './config/config';
import { loadUserConfig, readConfigFile } from './config/config-loader';
import { editConfigFile } from './config/config-writer';
import { locateGitDir, objectsFolderOf } from './discovery';
import { applySharing, makeFolders, sharingOf, type Sharing } from './disk/permissions';
import type { Environment } from './environment';
import { applyTemplate } from './init-template';
import { createHead } from './refs/create-head';
import { invalidRefName, isValidBranchName } from './refs/ref-names';
import type { OpenOptions } from './repository';
import {
  hashAlgorithms,
  readRepositoryFormat,
  refFormats,
  type RefFormat,
} from './repository-format';

interface InitOptions extends OpenOptions {
  bare?: boolean;
  /** Short, as in `main`. Like the two formats, it has no say in a repository that exists. */
  initialBranch?: ByteString;
  objectFormat?: HashAlgorithm['name'];
  refFormat?: RefFormat;
  /** A folder to copy from; the empty string for nothing. */
  template?: string;
  /** A value for `core.sharedRepository`. */
  shared?: ByteString;
}

interface InitResult {
  gitDir: string;
  /** It was there already, and only what was missing has been added. */
  existed: boolean;
  isShared: boolean;
}

interface Plan {
  gitDir: string;
  workTree: string | null;
  hash: HashAlgorithm;
  refFormat: RefFormat;
}

function chooseFolders(folder: string, bare: boolean | undefined, env: Environment) {
  const gitDir = resolve(folder, env.GIT_DIR ?? (bare ? '.' : '.git'));
  if (bare) return { gitDir, workTree: null };
  if (env.GIT_WORK_TREE) return { gitDir, workTree: resolve(folder, env.GIT_WORK_TREE) };
  return { gitDir, workTree: basename(gitDir) === '.git' ? dirname(gitDir) : null };
}

function unknownFormat(kind: string, name: string, known: string[]): PlaitError {
  return new PlaitError(
    'bad-argument',
    `"${name}" is not a known ${kind}. Use ${known.join(' or ')}.`,
  );
}

function chooseFormats(options: InitOptions, env: Environment, config: Config) {
  const hashName =
    options.objectFormat ??
    env.GIT_DEFAULT_HASH ??
    config.get('init.defaultObjectFormat') ??
    'sha1';
  const refName =
    options.refFormat ??
    env.GIT_DEFAULT_REF_FORMAT ??
    config.get('init.defaultRefFormat') ??
    'files';
  const hash = hashAlgorithms.find(({ name }) => name === hashName);
  if (!hash)
    throw unknownFormat(
      'object format',
      hashName,
      hashAlgorithms.map(({ name }) => name),
    );
  const refFormat = refFormats.find((name) => name === refName);
  if (!refFormat) throw unknownFormat('ref format', refName, refFormats);
  return { hash, refFormat };
}

function checkSameFormats(existing: Config, { objectFormat, refFormat }: InitOptions): void {
  const format = readRepositoryFormat(existing);
  const sameHash = (objectFormat ?? format.hash.name) === format.hash.name;
  if (sameHash && (refFormat ?? format.refFormat) === format.refFormat) return;
  throw new PlaitError(
    'already-exists',
    `A repository with ${format.hash.name} ids and ${format.refFormat} refs is already here, and its formats cannot be changed. Choose another folder.`,
  );
}

/** Tries out what the file system can do, as Git then relies on `core.fileMode` and its kin. */
function probeFileSystem(gitDir: string) {
  const folder = mkdtempSync(join(gitDir, 'probe-'));
  const file = join(folder, 'file');
  const works = (attempt: () => boolean) => {
    try {
      return attempt();
    } catch (error) {
      if (systemErrorCode(error) === undefined) throw error;
      return false;
    }
  };
  const keepsMode = (mode: number) => {
    chmodSync(file, mode);
    return (lstatSync(file).mode & 0o100) === (mode & 0o100);
  };
  const keepsLink = () => {
    symlinkSync('file', join(folder, 'link'));
    return lstatSync(join(folder, 'link')).isSymbolicLink();
  };
  try {
    writeFileSync(file, '');
    writeFileSync(join(folder, '\u00e9'), '');
    return {
      fileMode: works(() => keepsMode(0o755) && keepsMode(0o644)),
      symlinks: works(keepsLink),
      ignoreCase: existsSync(join(folder, 'FILE')),
      foldsUnicode: existsSync(join(folder, 'e\u0301')),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function describeNewRepository(document: ConfigDocument, plan: Plan, config: Config): void {
  const { gitDir, workTree, hash, refFormat } = plan;
  const disk = probeFileSystem(gitDir);
  if (hash.name !== 'sha1') document.set('extensions.objectformat', hash.name);
  if (refFormat !== 'files') document.set('extensions.refstorage', refFormat);
  const isOriginalFormat = hash.name === 'sha1' && refFormat === 'files';
  document.set('core.repositoryformatversion', isOriginalFormat ? '0' : '1');
  document.set('core.filemode', String(disk.fileMode));
  document.set('core.bare', String(workTree === null));
  if (workTree !== null) {
    if (!config.entry('core.logAllRefUpdates')) document.set('core.logallrefupdates', 'true');
    if (gitDir !== join(workTree, '.git')) document.set('core.worktree', toByteString(workTree));
  }
  if (!disk.symlinks) document.set('core.symlinks', 'false');
  if (disk.ignoreCase) document.set('core.ignorecase', 'true');
  if (disk.foldsUnicode) document.set('core.precomposeunicode', 'true');
}

function describeSharing(document: ConfigDocument, { bits, isExact }: Sharing): void {
  document.set(
    'core.sharedrepository',
    isExact ? `0${bits.toString(8)}` : bits & 0o004 ? '2' : '1',
  );
  document.set('receive.denyNonFastforwards', 'true');
}

/** Creates a repository in `folder`, which need not exist. Running it again harms nothing. */
export function initRepository(folder: string, options: InitOptions = {}): InitResult {
  const { env = process.env, configOverrides = [], shared } = options;
  const sharedOverride = shared === undefined ? [] : [`core.sharedRepository=${shared}`];
  const userConfig = loadUserConfig(env, [...configOverrides, ...sharedOverride]);
  const folders = chooseFolders(folder, options.bare, env);
  const found = locateGitDir(folders.gitDir);
  const gitDir = found?.commonDir ?? folders.gitDir;
  const existed = existsSync(join(gitDir, 'HEAD'));
  const configPath = join(gitDir, 'config');
  const ownConfig = () => readConfigFile({ scope: 'local', path: configPath }, env);
  const isFormatted = ownConfig().entry('core.repositoryFormatVersion') !== undefined || existed;
  if (isFormatted) checkSameFormats(ownConfig(), options);
  const formats = isFormatted
    ? readRepositoryFormat(ownConfig())
    : chooseFormats(options, env, userConfig);
  const branch = options.initialBranch ?? userConfig.get('init.defaultBranch') ?? 'master';
  if (!existed && !isValidBranchName(branch)) throw invalidRefName(branch, 'branch');

  const sharing = sharingOf(userConfig) ?? sharingOf(ownConfig());
  const template =
    options.template ?? env.GIT_TEMPLATE_DIR ?? userConfig.getPath('init.templateDir');
  makeFolders(gitDir);
  applySharing(gitDir, sharing);
  applyTemplate(gitDir, template && resolve(folder, template), sharing);
  const objects = objectsFolderOf(gitDir, env, folder);
  const refFolders = formats.refFormat === 'files' ? ['refs/heads', 'refs/tags'] : [];
  for (const name of ['info', 'pack']) makeFolders(join(objects, name), sharing);
  for (const name of refFolders) makeFolders(join(gitDir, name), sharing);
  const plan = { ...folders, ...formats };
  const withTemplate = new Config([...userConfig.entries, ...ownConfig().entries], env);
  const describe = (document: ConfigDocument) => {
    if (!isFormatted) describeNewRepository(document, plan, withTemplate);
    if (sharing && (!existed || shared !== undefined)) describeSharing(document, sharing);
  };
  editConfigFile(configPath, describe, sharing);
  if (!existed) {
    const config = new Config([...userConfig.entries, ...ownConfig().entries], env);
    createHead(gitDir, { target: `refs/heads/${branch}` }, { ...formats, config });
  }
  return {
    gitDir: realpathSync.native(found?.gitDir ?? gitDir),
    existed,
    isShared: sharing !== null,
  };
}
