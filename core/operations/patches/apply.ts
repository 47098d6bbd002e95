import type { ByteString } from '../../format/bytes';
import { conflictEntries, indexEntry, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index, IndexEdits } from '../../format/index-file/index-state';
import type { FilePatch } from '../../format/patch/file-patch';
import { isRegularFile, Mode } from '../../format/tree';
import { readIndex, updateIndex } from '../../store/index-file';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { Repository } from '../../store/repository';
import { assertNoObstacles, type Obstacle } from '../../worktree/checkout-planner';
import { Inspector } from '../../worktree/inspector';
import type { Worktree } from '../../worktree/worktree';
import { planPatches, storePlan, type PatchPlan, type PlanOptions } from './patch-plan';
import { indexSource, workingSource } from './patch-sources';

export interface ApplyOptions extends PlanOptions {
  /** For `both`, the files that the patch touches must be as they are staged. */
  target: 'files' | 'both';
  /** For `files`: marks the new ones as to be added. */
  intentToAdd?: boolean;
}

interface ApplyPlan extends PatchPlan {
  obstacles: Obstacle[];
  seen: Map<ByteString, number>;
}

/** What is on disk and not in the index, and would be lost. */
function obstaclesTo(inspector: Inspector, plan: PatchPlan, seen: ApplyPlan['seen']): Obstacle[] {
  const { index, disk } = inspector;
  const working = workingSource(inspector, seen);
  return [...plan.files].flatMap(([path, file]): Obstacle[] => {
    const mode = working.modeAt(path);
    const [entry, stats] = [index.get(path), disk.stat(path)];
    if (entry?.mode === Mode.submodule) return [];
    if (entry && stats)
      return inspector.matches(entry, stats) ? [] : [{ path, reason: 'modified' }];
    if (!file) return [];
    const blocker = stats ? path : disk.blockerOf(path);
    const inTheWay = mode === Mode.tree ? working.filesUnder(path) : blocker ? [blocker] : [];
    return inTheWay.filter((it) => !index.has(it)).map((it) => ({ path: it, reason: 'untracked' }));
  });
}

/** Changes nothing. */
export function planApply(
  worktree: Worktree,
  patches: readonly FilePatch[],
  options: ApplyOptions,
  index = readIndex(worktree.repository),
): ApplyPlan {
  const { repository } = worktree;
  const inspector = new Inspector(worktree, index);
  const seen = new Map<ByteString, number>();
  const isStaged = options.target === 'both';
  const source = isStaged ? indexSource(repository.objects, index) : workingSource(inspector, seen);
  const plan = planPatches(repository, source, patches, options);
  return { ...plan, seen, obstacles: isStaged ? obstaclesTo(inspector, plan, seen) : [] };
}

function indexEditsOf(objects: ObjectDatabase, plan: PatchPlan): IndexEdits {
  const { edits, conflicts } = storePlan(objects, plan);
  const entriesOf = ([path, file]: (typeof edits)[number]): IndexEntry[] => {
    const stages = conflicts.get(path);
    return stages ? conflictEntries(path, stages) : file ? [indexEntry(path, file)] : [];
  };
  return new Map(edits.map((edit) => [edit[0], entriesOf(edit)]));
}

function writeFiles(worktree: Worktree, index: Index, { files, seen }: ApplyPlan) {
  const converter = worktree.converter(index);
  const removals = [...files.keys()].filter((path) => !files.get(path));
  const writes = [...files].flatMap(([path, file]) => {
    if (!file) return [];
    const { mode, content } = file;
    const convert = () => (isRegularFile(mode) ? converter.toWorkingFile(path, content) : content);
    return { path, mode, content: convert };
  });
  const stats = worktree.files.apply({ removals, writes, seen });
  return new Map(writes.map(({ path }, at) => [path, stats[at]]));
}

/** As `git apply`: every file is patched, or none is. */
export function applyPatches(
  worktree: Worktree,
  patches: readonly FilePatch[],
  options: ApplyOptions,
): PatchPlan {
  const { repository } = worktree;
  const { objects } = repository;
  const isStaged = options.target === 'both';
  let plan!: ApplyPlan;
  const change = (index: Index) => {
    plan = planApply(worktree, patches, options, index);
    assertNoObstacles(plan.obstacles);
    const edits: IndexEdits = isStaged ? indexEditsOf(objects, plan) : new Map<never, never>();
    for (const [path, stat] of writeFiles(worktree, index, plan)) {
      const [entry] = edits.get(path) ?? [];
      const mode = plan.files.get(path)?.mode ?? Mode.file;
      if (entry?.stage === 0) edits.set(path, [{ ...entry, stat }]);
      if (isStaged || !options.intentToAdd || index.has(path)) continue;
      const id = objects.write('blob', Buffer.alloc(0));
      edits.set(path, [{ ...indexEntry(path, { mode, id }), intentToAdd: true }]);
    }
    return edits.size > 0 ? index.edit(edits) : index;
  };
  if (isStaged || options.intentToAdd) updateIndex(repository, change);
  else change(readIndex(repository));
  return plan;
}

export function planForIndex(
  repository: Repository,
  patches: readonly FilePatch[],
  options: PlanOptions,
  index = readIndex(repository),
): PatchPlan {
  return planPatches(repository, indexSource(repository.objects, index), patches, options);
}

/** As `git apply --cached`, which needs no working tree. */
export function applyToIndex(
  repository: Repository,
  patches: readonly FilePatch[],
  options: PlanOptions,
): PatchPlan {
  let plan!: PatchPlan;
  updateIndex(repository, (index) => {
    plan = planForIndex(repository, patches, options, index);
    return index.edit(indexEditsOf(repository.objects, plan));
  });
  return plan;
}
