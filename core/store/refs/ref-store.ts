import { join } from 'node:path';
import { compareBytes, toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import type { DirectRefValue, NamedRefValue, RefValue } from '../../format/refs/ref-value';
import type { ReflogEntry } from '../../format/refs/reflog';
import type { ObjectDatabase } from '../objects/object-database';
import type { RefFormat } from '../repository-format';
import { FileRefStorage } from './file-storage';
import { isSharedRefName, isStorableRefName, isValidRefName } from './ref-names';
import { ReftableRefStorage } from './reftable-storage';
import { brokenRefError, isBrokenRefError, type BrokenRef, type StoredRefs } from './storage';

export interface Ref {
  name: ByteString;
  id: ObjectId;
  /** Set exactly when `id` is an annotated tag: the first thing behind it that is not. */
  peeled?: ObjectId;
  /** Set for a symbolic ref: the ref at the end of its chain. */
  target?: ByteString;
}

export interface RefSurvey {
  refs: Ref[];
  broken: BrokenRef[];
}

export interface Head {
  /** The full name; null when detached. */
  branch: ByteString | null;
  /** Null on a branch with no commit yet. */
  id: ObjectId | null;
}

/** Where a name is kept, and what it is called there. */
export interface RefPlace {
  storage: FileRefStorage | ReftableRefStorage;
  localName: ByteString;
}

interface RefFolders {
  gitDir: string;
  commonDir: string;
  hash: HashAlgorithm;
  refFormat: RefFormat;
}

const maxSymbolicDepth = 5;
const isPerWorktree = (name: ByteString) => !isSharedRefName(name);
/** These hold more than an id, so they are files whatever the ref format. */
const alwaysFiles = ['FETCH_HEAD', 'MERGE_HEAD'];
const byName = (a: { name: ByteString }, b: { name: ByteString }) => compareBytes(a.name, b.name);

/** Reads refs as one worktree sees them, always as they are now. `RefTransaction` changes them. */
export class RefStore {
  private readonly lastSurveys = new Map<ByteString, Ref[]>();
  private readonly storages = new Map<string, RefPlace['storage']>();

  constructor(
    private readonly folders: RefFolders,
    private readonly objects: () => ObjectDatabase,
  ) {}

  /** Throws when the current branch is broken, which must never pass for a branch with no commit. */
  head(): Head {
    const { name, value } = this.follow('HEAD');
    return { branch: name === 'HEAD' ? null : name, id: value?.id ?? null };
  }

  /** The full name, even of a broken branch; null when detached. */
  currentBranch(): ByteString | null {
    try {
      return this.head().branch;
    } catch (error) {
      if (!isBrokenRefError(error)) throw error;
      return this.read('HEAD')?.target ?? null;
    }
  }

  /** One step, by full name. Null when there is no such ref; throws when it is broken. */
  read(name: ByteString): RefValue | null {
    if (!isStorableRefName(name)) return null;
    const { storage, localName } = this.placeOf(name);
    return storage.read(localName);
  }

  /** The ref at the end of any symbolic refs, which need not exist. */
  follow(start: ByteString): { name: ByteString; value: DirectRefValue | null } {
    let name = start;
    for (let depth = 0; depth < maxSymbolicDepth; depth++) {
      const value = this.read(name);
      if (value?.target === undefined) return { name, value };
      if (!isStorableRefName(value.target)) {
        throw brokenRefError({ name, reason: 'it points to an invalid name' });
      }
      name = value.target;
    }
    throw brokenRefError({ name: start, reason: 'its symbolic refs loop or go too deep' });
  }

  resolve(name: ByteString): ObjectId | null {
    return this.follow(name).value?.id ?? null;
  }

  /** Whether the name leads to an id. A broken ref does not. */
  exists(name: ByteString): boolean {
    try {
      return this.resolve(name) !== null;
    } catch (error) {
      if (isBrokenRefError(error)) return false;
      throw error;
    }
  }

  /** The sound refs whose names start with `prefix`, sorted. */
  list(prefix: ByteString = 'refs/'): Ref[] {
    return this.survey(prefix).refs;
  }

  /** As `list`, with the refs that it leaves out and why. A dangling symbolic ref is in neither. */
  survey(prefix: ByteString = 'refs/'): RefSurvey {
    return this.surveyAfter([], prefix);
  }

  /**
   * `survey` for showing refs again and again. One that has not moved since the last such call is
   * the very same `Ref`, and its object is not looked for again.
   */
  resurvey(prefix: ByteString): RefSurvey {
    const survey = this.surveyAfter(this.lastSurveys.get(prefix) ?? [], prefix);
    this.lastSurveys.set(prefix, [...survey.refs]);
    return survey;
  }

  private surveyAfter(earlier: Ref[], prefix: ByteString): RefSurvey {
    const { refs: stored, broken } = this.listStored(prefix);
    const refs: Ref[] = [];
    let at = 0;
    for (const named of stored) {
      const { name, value } = named;
      while (at < earlier.length && earlier[at].name !== name && earlier[at].name < name) at++;
      const known = earlier[at]?.name === name ? earlier[at++] : undefined;
      const isUnmoved = known && known.target === undefined && known.id === value.id;
      try {
        const ref = isUnmoved ? known : this.describe(named);
        if (ref) refs.push(ref);
      } catch (error) {
        if (!isBrokenRefError(error)) throw error;
        broken.push({ name: named.name, reason: String(error.data?.reason) });
      }
    }
    return { refs, broken: broken.sort(byName) };
  }

  /** Values as they are stored, sorted: nothing is followed and no object is looked at. */
  listStored(prefix: ByteString = 'refs/'): StoredRefs {
    const found: StoredRefs = { refs: [], broken: [] };
    if (prefix.includes('..')) return found;
    for (const { storage, holds } of this.ownStorages()) {
      const { refs, broken } = storage.list(prefix);
      found.broken = found.broken.concat(broken.filter(({ name }) => holds(name)));
      for (const ref of refs) {
        if (!holds(ref.name)) continue;
        if (isValidRefName(ref.name)) found.refs.push(ref);
        else found.broken.push({ name: ref.name, reason: 'its name is not valid' });
      }
    }
    found.refs.sort(byName);
    return found;
  }

  hasReflog(name: ByteString): boolean {
    const { storage, localName } = this.placeOf(name);
    return isStorableRefName(name) && storage.hasReflog(localName);
  }

  /** Oldest first; empty when there is no log. */
  reflog(name: ByteString): ReflogEntry[] {
    const { storage, localName } = this.placeOf(name);
    return isStorableRefName(name) ? storage.reflog(localName) : [];
  }

  reflogNames(): ByteString[] {
    return this.ownStorages()
      .flatMap(({ storage, holds }) => storage.reflogNames().filter(holds))
      .filter(isStorableRefName)
      .sort(compareBytes);
  }

  /** Other worktrees' own refs go by `main-worktree/HEAD` and `worktrees/<id>/HEAD`. */
  placeOf(name: ByteString): RefPlace {
    const { gitDir, commonDir, refFormat } = this.folders;
    const other = /^(?:main-worktree|worktrees\/([^/]+))\/(.*)$/s.exec(name);
    const localName = other?.[2] ?? name;
    let folder = other || isSharedRefName(name) ? commonDir : gitDir;
    if (other?.[1] && isPerWorktree(localName)) {
      folder = join(commonDir, 'worktrees', toDisplayText(other[1]));
    }
    const format = alwaysFiles.includes(localName) ? 'files' : refFormat;
    return { storage: this.storageIn(folder, format), localName };
  }

  private storageIn(folder: string, format: RefFormat): RefPlace['storage'] {
    const key = `${format} ${folder}`;
    let storage = this.storages.get(key);
    if (!storage) {
      const Storage = format === 'files' ? FileRefStorage : ReftableRefStorage;
      this.storages.set(key, (storage = new Storage(folder, this.folders.hash)));
    }
    return storage;
  }

  private ownStorages() {
    const { gitDir, commonDir, refFormat } = this.folders;
    const shared = this.storageIn(commonDir, refFormat);
    if (gitDir === commonDir) return [{ storage: shared, holds: () => true }];
    return [
      { storage: shared, holds: isSharedRefName },
      { storage: this.storageIn(gitDir, refFormat), holds: isPerWorktree },
    ];
  }

  private describe({ name, value }: NamedRefValue): Ref | null {
    if (value.target !== undefined) {
      const end = this.follow(name);
      const ref = end.value && this.describe({ name, value: end.value });
      return ref && { ...ref, target: end.name };
    }
    const { id } = value;
    if (!this.objects().has(id)) {
      throw brokenRefError({ name, reason: `it points to ${id}, which is missing` });
    }
    // A branch can only hold a commit, which spares opening its object.
    const isKnown = value.peeled !== undefined || name.startsWith('refs/heads/');
    const peeled = isKnown ? value.peeled : this.peel(name, id);
    return peeled ? { name, id, peeled } : { name, id };
  }

  private peel(name: ByteString, id: ObjectId): ObjectId | null {
    try {
      return this.objects().info(id)?.type === 'tag' ? this.objects().peel(id).id : null;
    } catch (error) {
      if (!hasErrorCode(error, 'missing-object', 'corrupt-object', 'corrupt-pack')) throw error;
      throw brokenRefError({ name, reason: `${id}, or what it tags, cannot be read` });
    }
  }
}
