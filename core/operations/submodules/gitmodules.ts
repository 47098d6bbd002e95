import { join } from 'node:path';
import { toBuffer, toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfig } from '../../format/config/config';
import { ConfigDocument } from '../../format/config/config-edit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import { describePaths, isSafePath, leadingFolders } from '../../format/path';
import { everyPath, parsePathspec, type Pathspec } from '../../format/patterns/pathspec';
import { isRegularFile, Mode } from '../../format/tree';
import { readRulesFile } from '../../store/attributes';
import { Config } from '../../store/config/config';
import { commonDirOf } from '../../store/discovery';
import { listFolder } from '../../store/disk/files';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { DiskView } from '../../worktree/disk-view';
import type { Worktree } from '../../worktree/worktree';

export const gitmodules = '.gitmodules';

export interface Submodule {
  path: ByteString;
  /** Null when `.gitmodules` does not mention the path. */
  name: ByteString | null;
  /** The commit that the index records. */
  id: ObjectId;
  isConflicted: boolean;
  /** What `.gitmodules` says, which anyone may have written. */
  declared: (setting: string) => ByteString | undefined;
}

export type NamedSubmodule = Submodule & { name: ByteString };

export const isNamed = (submodule: Submodule): submodule is NamedSubmodule =>
  submodule.name !== null;

/** Includes are not followed. Where the file is not checked out, the staged one counts. */
export function readGitmodules(repository: Repository, index = readIndex(repository)): Config {
  const entry = index.ours(gitmodules);
  const staged = () =>
    entry && isRegularFile(entry.mode) ? repository.objects.readBlob(entry.id) : null;
  const onDisk = entry?.stage ? null : readRulesFile(repository.requireWorkTree(), gitmodules);
  const variables = parseConfig((onDisk ?? staged())?.toString('latin1') ?? '', gitmodules);
  const entries = variables.map(({ key, value }) => ({ key, value, file: gitmodules }));
  return new Config(
    entries.map((it) => ({ ...it, scope: 'local' })),
    repository.env,
  );
}

/** Those in the index, in its order. */
export function listSubmodules(
  repository: Repository,
  pathspec: Pathspec = everyPath,
  index: Index = readIndex(repository),
): Submodule[] {
  const links = index.entries.filter(
    ({ mode, path }) => mode === Mode.submodule && pathspec.matches(path, true),
  );
  if (links.length === 0) return [];
  const modules = readGitmodules(repository, index);
  const names = new Map(
    modules.subsections('submodule').map((name) => [modules.get(`submodule.${name}.path`), name]),
  );
  return [...new Map(links.map((link) => [link.path, link])).values()].map((link) => {
    const name = names.get(link.path) ?? null;
    const declared = (setting: string) =>
      name === null ? undefined : modules.get(`submodule.${name}.${setting}`);
    return { path: link.path, name, id: link.id, isConflicted: link.stage !== 0, declared };
  });
}

/** The repository's own config overrides `.gitmodules`. */
export function settingOf({ config }: Repository, submodule: NamedSubmodule, setting: string) {
  return config.get(`submodule.${submodule.name}.${setting}`) ?? submodule.declared(setting);
}

/** "Active submodules" in gitsubmodules(7). */
export function isActive({ config }: Repository, submodule: Pick<Submodule, 'name' | 'path'>) {
  const { name, path } = submodule;
  if (name === null) return false;
  const patterns = config.getAll('submodule.active');
  return (
    config.getBoolean(`submodule.${name}.active`) ??
    (patterns.length > 0
      ? parsePathspec(patterns).matches(path, true)
      : config.get(`submodule.${name}.url`) !== undefined)
  );
}

export function notDeclared(path: ByteString): PlaitError {
  const message = `${gitmodules} gives no URL for the submodule ${describePaths([path])}. Add one there.`;
  return new PlaitError('not-found', message);
}

function unsafe(path: ByteString, problem: string): PlaitError {
  const message = `The submodule ${describePaths([path])} is refused: ${problem}.`;
  return new PlaitError('unsafe-path', message);
}

/** A control character may not read back from a config file as it was written. */
const isPlain = (text: ByteString) =>
  isSafePath(text) && !/[\0-\x1f]/.test(text) && toByteString(toDisplayText(text)) === text;

/** Where it is checked out. Refuses a path that could lead anywhere else. */
export function folderOf(repository: Repository, path: ByteString): string {
  const disk = new DiskView(repository.requireWorkTree());
  if (!isPlain(path) || path.startsWith('-')) {
    throw unsafe(path, 'its path could reach outside its folder, or be misread. Rename it');
  }
  const blocker = disk.blockerOf(path) ?? (disk.stat(path) && !disk.isFolder(path) ? path : null);
  if (blocker !== null) {
    throw unsafe(path, `${describePaths([blocker])} is a symlink or a file. Move it away`);
  }
  return join(disk.root, toDisplayText(path));
}

/** Where its repository is kept. Inside another's, its files could become that one's hooks. */
export function gitFolderOf(
  repository: Repository,
  { name, path }: Pick<NamedSubmodule, 'name' | 'path'>,
): string {
  const at = (part: ByteString) => join(repository.gitDir, 'modules', toDisplayText(part));
  const shown = describePaths([name]);
  if (!isPlain(name)) {
    throw unsafe(path, `its name, ${shown}, could reach outside .git/modules. Rename it`);
  }
  const outer = leadingFolders(name.replaceAll('\\', '/')).find((it) => commonDirOf(at(it)));
  if (outer !== undefined) {
    const other = describePaths([outer]);
    throw unsafe(path, `its name, ${shown}, puts its Git folder in that of ${other}. Rename it`);
  }
  return at(name);
}

/** Whether it has a repository and none of its files, as between a clone and its checkout. */
export function isBlank(repository: Repository): boolean {
  if (listFolder(repository.requireWorkTree()).some(({ name }) => name !== '.git')) return false;
  const { id } = repository.refs.head();
  return id === null || repository.objects.peelTo(id, 'tree') !== repository.hash.emptyTree;
}

/** Changes the working file, and stages nothing. */
export function editGitmodules(worktree: Worktree, edit: (document: ConfigDocument) => void): void {
  const { repository, root, files } = worktree;
  const stats = new DiskView(root).stat(gitmodules);
  if (stats ? !stats.isFile() : readIndex(repository).has(gitmodules)) {
    const message = `${gitmodules} is missing, or is not a regular file. Restore it first.`;
    throw new PlaitError('would-overwrite', message);
  }
  const text = readRulesFile(root, gitmodules)?.toString('latin1') ?? '';
  const document = new ConfigDocument(text, gitmodules);
  edit(document);
  const content = () => toBuffer(document.text);
  files.apply({ writes: [{ path: gitmodules, mode: Mode.file, content }] });
}
