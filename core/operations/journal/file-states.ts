import { readFileSync, readlinkSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { toByteString, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { hashObject, maxObjectSize } from '../../format/object';
import { pathInside, realPathFrom } from '../../store/discovery';
import { listFolder } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import { DiskView } from '../../worktree/disk-view';
import type { FileArea, State } from './changes';

/** A file or a whole folder. */
export type Place = readonly [area: FileArea, name: ByteString];

export interface FileState {
  /** `unknown` matches nothing that can be on disk. */
  kind: 'file' | 'link' | 'folder' | 'unknown';
  permissions: number;
  /** Of the bytes as they are on disk, before any filter. */
  id: ObjectId;
}

export const unknownFile = 'unknown 0';

export function parseFileState(state: State): FileState | null {
  if (state === null) return null;
  const [kind, permissions, id = ''] = state.split(' ');
  return { kind: kind as FileState['kind'], permissions: parseInt(permissions, 8), id };
}

export function isFolderState(state: State): boolean {
  return state?.startsWith('folder ') ?? false;
}

export function isSameFileState(a: State, b: State): boolean {
  return a === b || (isFolderState(a) && isFolderState(b));
}

export function hasContent(stats: Stats | undefined): stats is Stats {
  return stats !== undefined && (stats.isFile() || stats.isSymbolicLink());
}

/** One area's files as they are now. It follows no symlink. Make a new one after any change. */
export class AreaView extends DiskView {
  constructor(
    private readonly repository: Repository,
    area: FileArea,
  ) {
    const { commonDir } = repository;
    super(
      area === 'work' ? repository.requireWorkTree() : area === 'git' ? commonDir : area.slice(3),
    );
  }

  content(name: ByteString, stats: Stats): Buffer {
    const place = this.locate(name);
    return stats.isSymbolicLink() ? readlinkSync(place, 'buffer') : readFileSync(place);
  }

  /** Sockets, pipes and devices count as absent, as they do to Git. */
  stateOf(name: ByteString, stats = this.stat(name), id?: ObjectId): State {
    const permissions = ((stats?.mode ?? 0) & 0o7777).toString(8);
    if (stats?.isDirectory()) return `folder ${permissions}`;
    if (!hasContent(stats)) return null;
    if (stats.size > maxObjectSize) return `file ${permissions} ${stats.size}@${stats.mtimeMs}`;
    id ??= hashObject('blob', this.content(name, stats), this.repository.hash);
    return stats.isFile() ? `file ${permissions} ${id}` : `link 0 ${id}`;
  }

  /** The name itself if it exists, and all under it. */
  namesAt(name: ByteString): ByteString[] {
    if (!this.isFolder(name)) return this.stat(name) ? [name] : [];
    return [name, ...this.list(name).flatMap((entry) => this.namesAt(`${name}/${entry.name}`))];
  }
}

/** Follows symlinks in as much of the path as exists. */
function realPlace(path: string): string {
  const parent = dirname(path);
  return (
    realPathFrom(path, path) ?? (parent === path ? path : `${realPlace(parent)}/${basename(path)}`)
  );
}

export function placeOf({ commonDir }: Repository, path: string): Place {
  const real = realPlace(path);
  const inGitFolder = pathInside(commonDir, real);
  if (inGitFolder) return ['git', toByteString(inGitFolder)];
  return [`at:${dirname(real)}`, toByteString(basename(real))];
}

/** In a worktree's Git folder. Pseudo-refs are among them, and FETCH_HEAD holds no state. */
export const stateFileName =
  /^(?!FETCH_HEAD)((MERGE|BISECT|NOTES_MERGE)_[A-Z_]+|[A-Z_]+_HEAD|SQUASH_MSG|AUTO_MERGE|sequencer|rebase-(merge|apply))$/;

/** Empty, or `worktrees/<id>/`. */
export function gitDirPrefixOf({ commonDir, gitDir }: Repository): ByteString {
  const inside = pathInside(commonDir, gitDir);
  return inside ? `${toByteString(inside)}/` : '';
}

export function linkedGitDirsOf({ commonDir }: Repository): ByteString[] {
  return listFolder(`${commonDir}/worktrees`).map(({ name }) => `worktrees/${name}`);
}

/** The files in the `git` area that any operation may write unannounced. */
export function stateFilesOf(repository: Repository): ByteString[] {
  const prefix = gitDirPrefixOf(repository);
  const own = listFolder(repository.gitDir).filter(({ name }) => stateFileName.test(name));
  const locks = linkedGitDirsOf(repository).map((folder) => `${folder}/locked`);
  const view = new AreaView(repository, 'git');
  return [...own.map(({ name }) => prefix + name), ...locks].flatMap((name) => view.namesAt(name));
}
