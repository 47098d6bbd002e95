import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { conflictEntries, indexEntry, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index, IndexEdits } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import { isRegularFile, Mode } from '../../format/tree';
import { hasLeftoverMarker } from '../../merge/leftover-markers';
import { readIndex, updateIndex } from '../../store/index-file';
import { DiskView } from '../../worktree/disk-view';
import type { FileWrite } from '../../worktree/drafts';
import { filesUnder, stampOf } from '../../worktree/files';
import { Inspector } from '../../worktree/inspector';
import { entryFromFile } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';
import { outcomeOf, type Choice, type Outcome } from './choices';
import { ConflictFiles } from './conflict-files';
import { markerSizeIn } from './marked-text';
import { ConflictSurvey, type Conflict } from './survey';
import { decodeVersions } from './text-format';
import { assertVersion, readWorkingFile, versionOf } from './working-file';

function changing(worktree: Worktree, change: (files: ConflictFiles, index: Index) => Index): void {
  updateIndex(worktree.repository, (index) => change(new ConflictFiles(worktree, index), index));
}

function withStages(index: Index, { stages }: Conflict): Index {
  return index.edit(new Map([...stages].map(([path, it]) => [path, conflictEntries(path, it)])));
}

/**
 * Writes work in progress, unless the file is no longer the `version` that it was based on. A file
 * that was marked resolved is in conflict again, so that the edit cannot miss the commit.
 */
export function saveResolution(
  worktree: Worktree,
  path: ByteString,
  content: Buffer,
  version?: string,
): string {
  changing(worktree, ({ survey }, index) => {
    const conflict = survey.find(path);
    const { stats, content: old } = readWorkingFile(worktree.root, path);
    assertVersion(path, old, version);
    const permissions = stats?.isFile() ? stats.mode & 0o777 : undefined;
    const mode = conflict.ours?.mode === Mode.executable ? Mode.executable : Mode.file;
    const writes = [{ path, mode, permissions, content: () => content }];
    worktree.files.apply({ writes, seen: new Map([[path, stampOf(stats)]]) });
    return conflict.isResolved ? withStages(index, conflict) : index;
  });
  return versionOf(content);
}

interface MarkOptions {
  version?: string;
  evenWithMarkers?: boolean;
  isExecutable?: boolean;
}

/** Stages the conflict's paths as they are on disk, as `git add` does. */
export function markResolved(
  worktree: Worktree,
  path: ByteString,
  options: MarkOptions = {},
): void {
  changing(worktree, (files, index) => {
    const conflict = files.survey.find(path);
    const paths = [...conflict.stages.keys()];
    assertVersion(path, readWorkingFile(worktree.root, path).content, options.version);
    if (!options.evenWithMarkers) for (const it of paths) assertNoMarkers(files, conflict, it);
    const { isExecutable } = options;
    const mode =
      isExecutable === undefined ? undefined : setExecutable(worktree, path, isExecutable);
    const inspector = new Inspector(worktree, index);
    const entries = paths.flatMap((it) => entryFromFile(inspector, it) ?? []);
    const staged = entries.map((entry) => ({ ...entry, mode: mode ?? entry.mode }));
    return index.remove(paths).add(staged);
  });
}

function assertNoMarkers(files: ConflictFiles, conflict: Conflict, path: ByteString): void {
  const { content } = readWorkingFile(files.worktree.root, path);
  const text = content && decodeVersions([content])?.texts[0];
  if (!text) return;
  // A file renamed twice has the markers in its stages too.
  const versions = conflict.kind === 'rename/rename' ? [] : [conflict.ours, conflict.theirs];
  const contents = versions.map((file) => files.blobOf(file).toString());
  if (!hasLeftoverMarker(text, contents, markerSizeIn(text, contents, files.markerSize(path))))
    return;
  const message = `${describePaths([path])} still has conflict markers in it. Resolve those conflicts first.`;
  throw new PlaitError('unmerged-paths', message, { paths: [path] });
}

/** Gives the mode to stage, since not every file system can hold it. */
function setExecutable(
  worktree: Worktree,
  path: ByteString,
  isExecutable: boolean,
): number | undefined {
  const { stats, content } = readWorkingFile(worktree.root, path);
  if (!content) return undefined;
  const mode = isExecutable ? Mode.executable : Mode.file;
  const seen = new Map([[path, stampOf(stats)]]);
  worktree.files.apply({ writes: [{ path, mode, content: () => content }], seen });
  return mode;
}

/** Settles whole files, all or none. */
export function chooseForFiles(
  worktree: Worktree,
  paths: readonly ByteString[],
  choice: Choice,
): void {
  // An earlier choice may have moved or removed what this one needs.
  const { conflicts } = new ConflictSurvey(worktree.repository, readIndex(worktree.repository));
  for (const { path, isResolved } of conflicts) {
    if (isResolved && paths.includes(path)) resetConflict(worktree, path);
  }
  changing(worktree, (files, index) => {
    const { survey } = files;
    const plan = new Plan(files, index);
    for (const path of paths) {
      const conflict = survey.find(path);
      const context = {
        survey,
        objects: worktree.repository.objects,
        markerSize: files.markerSize(path),
      };
      plan.add(conflict, outcomeOf(conflict, choice, context));
    }
    return plan.carryOut();
  });
}

/** Puts back the stages and the file that the merge left, also after it was marked resolved. */
export function resetConflict(worktree: Worktree, path: ByteString): void {
  changing(worktree, (files, index) => {
    const conflict = files.survey.find(path);
    const writes = [...conflict.stages].flatMap(
      ([it, stages]) => files.conflictedWrite(it, stages) ?? [],
    );
    // A choice may have put the file where the merge had none.
    const chosen = [path, ...(conflict.kind === 'relocated' ? [conflict.from!] : [])];
    const removals = chosen.filter((it) => index.get(it) && !conflict.stages.has(it));
    const folder =
      conflict.kind === 'file/folder' && removals.length > 0 ? files.survey.folderOf(conflict) : [];
    writes.push(...folder.map((file) => files.writeOf(file.path, file)));
    worktree.files.apply({ writes, removals });
    return withStages(
      index.remove(removals).add(folder.map((it) => indexEntry(it.path, it))),
      conflict,
    );
  });
}

class Plan {
  private readonly edits: IndexEdits = new Map();
  private readonly writes = new Map<ByteString, FileWrite>();
  /** Paths whose working file is the outcome, with whatever was edited in it. */
  private readonly kept = new Set<ByteString>();
  private readonly disk: DiskView;

  constructor(
    private readonly files: ConflictFiles,
    private readonly index: Index,
  ) {
    this.disk = new DiskView(files.worktree.root);
  }

  add(conflict: Conflict, { files, removals, reopened }: Outcome): void {
    for (const path of [...conflict.stages.keys(), ...removals]) this.edits.set(path, []);
    for (const { source, ...file } of files) {
      const { path } = file;
      if (!conflict.stages.has(path)) this.assertFree(path);
      const [, ours, theirs] = conflict.stages.get(source.path) ?? [];
      const isOnlyVersion = !(ours && theirs) && file.id === source.id && isRegularFile(file.mode);
      const own = isOnlyVersion ? readWorkingFile(this.disk.root, source.path).content : null;
      if (own) this.kept.add(path);
      const write = this.files.writeOf(path, file);
      if (!own || path !== source.path)
        this.writes.set(path, own ? { ...write, content: () => own } : write);
      this.edits.set(path, [indexEntry(path, file)]);
    }
    if (!reopened) return;
    this.writes.set(reopened.path, this.files.conflictedWrite(reopened.path, reopened.stages)!);
    this.edits.set(reopened.path, conflictEntries(reopened.path, reopened.stages));
  }

  carryOut(): Index {
    const { worktree } = this.files;
    const isTracked = (path: ByteString) => this.index.has(path) && !this.holdsNothing(path);
    const removals = [...this.edits].filter(
      ([path, { length }]) => length === 0 && isTracked(path),
    );
    const writes = [...this.writes.values()];
    const stats = worktree.files.apply({ removals: removals.map(([path]) => path), writes });
    writes.forEach(({ path }, at) =>
      this.restage(path, (entry) => ({ ...entry, stat: stats[at] })),
    );
    const inspector = new Inspector(worktree, this.index);
    for (const path of this.kept)
      this.restage(path, (entry) => entryFromFile(inspector, path) ?? entry);
    return this.index.edit(this.edits);
  }

  private restage(path: ByteString, change: (entry: IndexEntry) => IndexEntry): void {
    const [entry] = this.edits.get(path) ?? [];
    if (entry?.stage === 0) this.edits.set(path, [change(entry)]);
  }

  /** Where both sides have nothing, whatever is on disk is the user's own. */
  private holdsNothing(path: ByteString): boolean {
    return this.index.entriesAt(path).every(({ stage }) => stage === 1);
  }

  private assertFree(path: ByteString): void {
    const stats = this.disk.stat(path);
    const untracked = stats?.isDirectory() ? filesUnder(this.disk, path) : stats ? [path] : [];
    const paths = untracked.filter((it) => !this.index.has(it));
    if (paths.length === 0) return;
    const message = `${describePaths(paths)} is untracked and in the way. Move or remove it, and try again.`;
    throw new PlaitError('would-overwrite', message, { paths });
  }
}
