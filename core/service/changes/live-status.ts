import { createHash } from 'node:crypto';
import type { FileChange } from '../../diff/change';
import { blobReader } from '../../diff/content';
import { detectRenames } from '../../diff/renames';
import { compareBytes, type ByteString } from '../../format/bytes';
import { hasErrorCode, type Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { baseName, leadingFolders, parentOf } from '../../format/path';
import { everyPath, literalPathspec, type Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { parentsOf } from '../../history/ancestry';
import { readText } from '../../store/disk/text-files';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { Inspector } from '../../worktree/inspector';
import { isNestedRepository } from '../../worktree/nested';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { statusRenameOptions } from '../../worktree/status';
import { findUntracked } from '../../worktree/untracked';
import { findWorkingChanges, headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import type { ParsedInputOf } from '../contract';
import type { ChangesSnapshot, WorkingFile } from '../contract/changes';
import { trustRequestOf } from '../operations/trust';

type Request = ParsedInputOf<'changes.status'>;

/** How the working tree differs from the index. */
interface Working {
  conflicted: WorkingFile[];
  unstaged: WorkingFile[];
  untracked: WorkingFile[];
  doubts: { path: ByteString; reason: Failure }[];
}

interface Remembered {
  index: Index;
  /** All else that the status of a file depends on. */
  circumstances: string;
  working: Working;
  staged: Map<ObjectId | null, WorkingFile[]>;
}

/** Up to this many entries, a full look takes no time that anyone would notice. */
const smallIndex = 5000;
const mostPathsChecked = 5000;
const rulesFiles = new Set(['.gitignore', '.gitattributes', '.gitmodules', '.git']);
const remembered = new WeakMap<Repository, Remembered>();

/** The tree that the staged changes are measured from. */
export function stagingBaseOf(repository: Repository, isAmending: boolean): ObjectId | null {
  const head = repository.refs.head().id;
  if (!isAmending || head === null) return headTreeOf(repository);
  const parent = parentsOf(repository, head).at(0);
  return parent ? repository.objects.peelTo(parent, 'tree') : null;
}

function listed({ status, before, after, similarity }: FileChange): WorkingFile {
  const file: WorkingFile = { path: after.path, status };
  if (before.path !== after.path) Object.assign(file, { oldPath: before.path, similarity });
  if (before.mode === Mode.submodule || after.mode === Mode.submodule) file.isRepository = true;
  return file;
}

function look(inspector: Inspector, pathspec: Pathspec): Working {
  const { config } = inspector.repository;
  const listsUntracked =
    config.getBooleanOr('status.showUntrackedFiles', 'all', 'normal') !== false;
  const { unstaged, conflicts, submodules, unjudged } = findWorkingChanges(inspector, { pathspec });
  const withDirt = (file: WorkingFile) => {
    const state = submodules.get(file.path);
    return state?.hasChanges || state?.hasUntracked ? { ...file, isDirty: true } : file;
  };
  return {
    conflicted: conflicts.map(({ path }) => ({ path, status: 'U' })),
    unstaged: [
      ...unstaged.map((change) => withDirt(listed(change))),
      ...unjudged.map(({ path }): WorkingFile => ({ path, status: 'M' })),
    ],
    untracked: (listsUntracked ? findUntracked(inspector, { pathspec }).untracked : []).map(
      (path) =>
        path.endsWith('/')
          ? { path: path.slice(0, -1), status: 'A', isRepository: true }
          : { path, status: 'A' },
    ),
    doubts: unjudged,
  };
}

/** Looks afresh at what the pathspec matches, and keeps the rest. */
function update(inspector: Inspector, pathspec: Pathspec, known?: Working): Working {
  const fresh = look(inspector, pathspec);
  const merged = <Item extends { path: ByteString }>(found: Item[], earlier: Item[] = []) =>
    earlier
      .filter(({ path }) => !pathspec.matches(path))
      .concat(found)
      .sort((a, b) => compareBytes(a.path, b.path));
  return {
    conflicted: merged(fresh.conflicted, known?.conflicted),
    unstaged: merged(fresh.unstaged, known?.unstaged),
    untracked: merged(fresh.untracked, known?.untracked),
    doubts: merged(fresh.doubts, known?.doubts),
  };
}

function isSameEntry(a: IndexEntry, b: IndexEntry): boolean {
  const hasSameFlags =
    a.assumeUnchanged === b.assumeUnchanged &&
    a.skipWorktree === b.skipWorktree &&
    a.intentToAdd === b.intentToAdd;
  const hasSameStat =
    a.stat.ctime === b.stat.ctime && a.stat.ctimeNanoseconds === b.stat.ctimeNanoseconds;
  return a.id === b.id && a.mode === b.mode && a.stage === b.stage && hasSameFlags && hasSameStat;
}

function pathsChangedBetween({ entries: older }: Index, { entries: newer }: Index): ByteString[] {
  const paths: ByteString[] = [];
  for (let [i, j] = [0, 0]; older !== newer && (i < older.length || j < newer.length);) {
    const order =
      i === older.length ? 1 : j === newer.length ? -1 : compareBytes(older[i].path, newer[j].path);
    if (order !== 0 || !isSameEntry(older[i], newer[j]))
      paths.push((order < 0 ? older[i] : newer[j]).path);
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  return paths;
}

/** A rules file bears on its whole folder, and a file of another repository on that repository. */
function reachOf(repository: Repository, index: Index, path: ByteString): ByteString {
  const isOther = (folder: ByteString) =>
    !index.hasFolder(folder) && (index.has(folder) || isNestedRepository(repository, folder));
  return (
    leadingFolders(path).find(isOther) ?? (rulesFiles.has(baseName(path)) ? parentOf(path) : path)
  );
}

/** Null when only a full look will do. */
function pathsToCheck(repository: Repository, index: Index, known: Remembered, request: Request) {
  const isWide = request.reach === 'repository';
  if (request.reach === 'everything' || (isWide && index.entries.length <= smallIndex)) return null;
  const { conflicted, unstaged, untracked } = known.working;
  const changed = request.paths.concat(pathsChangedBetween(known.index, index));
  const dirty = isWide ? [conflicted, unstaged, untracked].flat().map(({ path }) => path) : [];
  if (changed.length + dirty.length > mostPathsChecked) return null;
  const paths = new Set(changed.map((path) => reachOf(repository, index, path)).concat(dirty));
  return paths.has('') ? null : [...paths];
}

function stagedFiles(worktree: Worktree, index: Index, tree: ObjectId | null): WorkingFile[] {
  const { objects, config } = worktree.repository;
  const changes = diffTreeToIndex(objects, tree, index).filter(({ status }) => status !== 'U');
  const renames = statusRenameOptions(config);
  try {
    const options = renames && { ...renames, throwIfCancelled: worktree.options.throwIfCancelled };
    return (options ? detectRenames(changes, blobReader(objects), options).changes : changes).map(
      listed,
    );
  } catch (error) {
    if (hasErrorCode(error, 'missing-object')) return changes.map(listed);
    throw error;
  }
}

function circumstancesOf({ config, commonDir, gitDir }: Repository, trusted: string[]): string {
  // Branches come and go all day, and bear on no file.
  const settings = config.entries.filter(({ key }) => !/^(branch|remote)\./.test(key));
  const files = [
    `${commonDir}/info/exclude`,
    `${commonDir}/info/attributes`,
    `${gitDir}/info/sparse-checkout`,
  ];
  return JSON.stringify([settings, files.map(readText), trusted]);
}

function refresh(worktree: Worktree, request: Request): Remembered {
  const { repository } = worktree;
  const index = readIndex(repository);
  const circumstances = circumstancesOf(repository, request.trusted);
  const last = remembered.get(repository);
  const known = last?.circumstances === circumstances ? last : undefined;
  const paths = known ? pathsToCheck(repository, index, known, request) : null;
  // A failure leaves nothing remembered, as the paths that it was told of would be missed.
  remembered.delete(repository);
  const inspector = new Inspector(worktree, index);
  const working =
    !known || !paths
      ? update(inspector, everyPath)
      : paths.length === 0
        ? known.working
        : update(inspector, literalPathspec(paths), known.working);
  const staged = known?.index === index ? known.staged : new Map<ObjectId | null, WorkingFile[]>();
  const current = { index, circumstances, working, staged };
  remembered.set(repository, current);
  return current;
}

/** Costs what changed, not the size of the working tree, once it has had a full look. */
export function liveStatus(worktree: Worktree, request: Request): ChangesSnapshot | null {
  const { repository } = worktree;
  const { index, working, staged } = refresh(worktree, request);
  const stagedSince = (tree: ObjectId | null) => {
    if (!staged.has(tree)) staged.set(tree, stagedFiles(worktree, index, tree));
    return staged.get(tree)!;
  };
  const { doubts, ...lists } = working;
  const sinceHead = stagedSince(headTreeOf(repository));
  const reason = doubts.at(0)?.reason ?? null;
  const snapshot = {
    files: { ...lists, staged: stagedSince(stagingBaseOf(repository, request.amend)) },
    count: new Set([sinceHead, ...Object.values(lists)].flat().map(({ path }) => path)).size,
    stagedCount: sinceHead.length,
    doubt:
      reason?.code === 'untrusted'
        ? { ...reason, data: { request: trustRequestOf(repository) } }
        : reason,
  };
  const fingerprint = createHash('sha1').update(JSON.stringify(snapshot)).digest('hex');
  return fingerprint === request.fingerprint ? null : { ...snapshot, fingerprint };
}
