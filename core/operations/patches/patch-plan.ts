import { toBuffer, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { StoredFile } from '../../format/index-file/index-entry';
import { hunksWithCrlf } from '../../format/patch/apply-hunks';
import { pathOfPatch, type FilePatch } from '../../format/patch/file-patch';
import { guessVersions } from '../../format/patch/guess-base';
import { assertSafePath, describePaths, leadingFolders } from '../../format/path';
import { isBinary } from '../../format/text/binary';
import { isRegularFile, Mode, modeTypeMask } from '../../format/tree';
import { configuredStyle } from '../../merge/options';
import type { Three } from '../../merge/sides';
import { mergeText } from '../../merge/text';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { Repository } from '../../store/repository';
import { blobNamed, misfit, patchContent } from './patch-content';
import type { PatchOptions } from './patch-options';
import type { PatchedFile, PatchSource } from './patch-sources';
import { WhitespaceCheck } from './whitespace-check';

export interface PlanOptions extends PatchOptions {
  /** Merges each file whose original the repository has. */
  threeWay?: boolean;
  /** Merges also where it has not, by the likeliest place of each hunk. */
  guessesBase?: boolean;
  /** For the patch's side of a conflict. */
  label?: ByteString;
  objects?: ObjectDatabase;
  throwIfCancelled?: () => void;
}

export interface PatchPlan {
  /** What each touched path ends as. A conflicted file has its markers. */
  files: Map<ByteString, PatchedFile | null>;
  conflicts: Map<ByteString, Three<PatchedFile>>;
  /** The files that were merged without their original. */
  guessed: ByteString[];
  warning: string | null;
}

const nothing = Buffer.alloc(0);

class Planner {
  readonly plan: PatchPlan = { files: new Map(), conflicts: new Map(), guessed: [], warning: null };
  readonly whitespace: WhitespaceCheck;
  readonly misfits: PlaitError[] = [];
  private readonly objects: ObjectDatabase;
  private readonly ignoresWhitespace: boolean;

  constructor(
    private readonly repository: Repository,
    private readonly source: PatchSource,
    private readonly options: PlanOptions,
  ) {
    this.objects = options.objects ?? repository.objects;
    this.whitespace = new WhitespaceCheck(repository, options);
    this.ignoresWhitespace =
      options.ignoresWhitespace ?? repository.config.get('apply.ignoreWhitespace') === 'change';
  }

  /** The patches of one commit. Two files may swap names, so all that leaves a path does so first. */
  applyBatch(patches: FilePatch[]): void {
    const { files } = this.plan;
    const origins = patches.map(({ move, before }) =>
      move === 'copy' && before ? this.fileAt(before.path) : null,
    );
    const leaving = patches.map(({ before, after, move }) =>
      before && (!after || move === 'rename') ? before.path : null,
    );
    const vacated = new Set(leaving);
    const displaced = new Map<ByteString, PatchedFile | null>();
    patches.forEach((patch, at) => {
      this.options.throwIfCancelled?.();
      const { before, after, move } = patch;
      const current = () => before && (displaced.get(before.path) ?? this.fileAt(before.path));
      try {
        const result = this.resultOf(patch, origins[at] ?? current());
        const left = leaving[at];
        if (left !== null && !displaced.delete(left)) files.set(left, null);
        vacated.delete(left);
        if (!after) return;
        const occupant = !before || move ? this.fileAt(after.path) : null;
        if (occupant && !vacated.has(after.path)) {
          throw misfit(after.path, `is in ${this.source.name} already, and the patch adds it.`);
        }
        if (occupant) displaced.set(after.path, occupant);
        files.set(after.path, result);
      } catch (error) {
        if (!hasErrorCode(error, 'patch-failed')) throw error;
        this.misfits.push(error);
      }
    });
  }

  /** No path may end as both a file and a folder. */
  checkPlaces(): void {
    const { source, plan } = this;
    for (const [path, file] of plan.files) {
      if (!file) continue;
      const blocker = this.blockerOf(path);
      const inside = source.modeAt(path) === Mode.tree ? source.filesUnder(path) : [];
      if (blocker)
        this.misfits.push(misfit(blocker, 'is a file, and the patch needs a folder there.'));
      else if (inside.some((it) => plan.files.get(it) !== null)) {
        this.misfits.push(misfit(path, 'is a folder, and the patch puts a file there.'));
      }
    }
  }

  private modeAt(path: ByteString): number {
    const file = this.plan.files.get(path);
    return file === undefined ? this.source.modeAt(path) : (file?.mode ?? Mode.absent);
  }

  private blockerOf(path: ByteString): ByteString | undefined {
    const isFile = (at: ByteString) =>
      ![Mode.absent, Mode.tree].some((it) => it === this.modeAt(at));
    const blocker = leadingFolders(path).find(isFile);
    if (blocker === undefined || this.modeAt(blocker) !== Mode.symlink) return blocker;
    const message = `${describePaths([path])} lies beyond the symbolic link ${describePaths([blocker])}. A patch is never applied through one.`;
    throw new PlaitError('unsafe-path', message, { paths: [path] });
  }

  private fileAt(path: ByteString): PatchedFile | null {
    const mode = this.modeAt(path);
    if (mode === Mode.absent || mode === Mode.tree) return null;
    return this.plan.files.get(path) ?? { mode, content: this.source.read(path) };
  }

  private resultOf(patch: FilePatch, old: PatchedFile | null): PatchedFile {
    const { before, after } = patch;
    if (before && !old && !patch.mayCreate) {
      this.blockerOf(before.path);
      throw misfit(before.path, `is not in ${this.source.name}.`);
    }
    if (old && before?.mode && (before.mode ^ old.mode) & modeTypeMask) {
      throw misfit(before.path, 'is not the kind of file that the patch expects.');
    }
    const changesMode = after?.mode !== before?.mode || !old;
    const mode = (changesMode ? after?.mode : undefined) ?? old?.mode ?? Mode.file;
    const path = pathOfPatch(patch);
    assertSafePath(path, mode);
    if (old && (mode ^ old.mode) & modeTypeMask)
      throw misfit(path, 'cannot change its kind by an edit.');
    const content = this.contentOf(patch, { mode, content: old?.content ?? nothing });
    if (!after && content.length > 0) throw misfit(path, 'has more in it than the patch deletes.');
    return { mode, content };
  }

  private contentOf(given: FilePatch, ours: PatchedFile): Buffer {
    const { objects, options, ignoresWhitespace } = this;
    const { patch, fixLine } = isRegularFile(ours.mode)
      ? this.whitespace.examine(given)
      : { patch: given };
    const apply = (old: Buffer) =>
      patchContent(objects, patch, old, { ...options, ignoresWhitespace, fixLine });
    const isText = isRegularFile(ours.mode) && !patch.binary && !isBinary(ours.content);
    const mayMerge = options.threeWay && isText && patch.before && patch.after;
    const baseId = mayMerge ? blobNamed(objects, patch.before?.id) : null;
    const base = baseId && objects.readBlob(baseId);
    const theirs = base && unlessMisfit(() => apply(base));
    if (base && theirs) return this.merge(pathOfPatch(patch), ours, base, theirs);
    if (!mayMerge || !options.guessesBase) return apply(ours.content);
    return unlessMisfit(() => apply(ours.content)) ?? this.mergeByGuess(patch, ours);
  }

  private mergeByGuess(patch: FilePatch, ours: PatchedFile): Buffer {
    const text = ours.content.toString('latin1');
    const { base, theirs } = guessVersions(text, hunksWithCrlf(text, patch.hunks) ?? patch.hunks);
    this.plan.guessed.push(pathOfPatch(patch));
    return this.merge(pathOfPatch(patch), ours, toBuffer(base), toBuffer(theirs));
  }

  private merge(path: ByteString, ours: PatchedFile, base: Buffer, theirs: Buffer): Buffer {
    const { label } = this.options;
    const { content, conflicts } = mergeText(
      { base, ours: ours.content, theirs },
      {
        style: configuredStyle(this.repository.config),
        labels: { base: 'base', ours: label ? 'HEAD' : 'ours', theirs: label ?? 'theirs' },
      },
    );
    const version = (content: Buffer) => ({ mode: ours.mode, content });
    if (conflicts > 0)
      this.plan.conflicts.set(path, { base: version(base), ours, theirs: version(theirs) });
    return content;
  }
}

export function unlessMisfit<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (hasErrorCode(error, 'patch-failed')) return null;
    throw error;
  }
}

export function assertSafePatches(patches: readonly FilePatch[]): void {
  for (const side of patches.flatMap(({ before, after }) => [before, after])) {
    if (side) assertSafePath(side.path, side.mode);
  }
}

const mostReasons = 5;

/** Works out in memory what patches make of the files. If any does not fit, it throws `patch-failed`. */
export function planPatches(
  repository: Repository,
  source: PatchSource,
  patches: readonly FilePatch[],
  options: PlanOptions,
): PatchPlan {
  assertSafePatches(patches);
  const planner = new Planner(repository, source, options);
  const { misfits, plan } = planner;
  for (let start = 0, end = 0; start < patches.length && misfits.length === 0; start = end) {
    while (patches[end]?.batch === patches[start].batch) end++;
    if (plan.conflicts.size > 0) {
      const reason = 'conflicts, and more patches follow. Apply them one at a time, or as commits.';
      throw misfit([...plan.conflicts.keys()][0], reason);
    }
    planner.applyBatch(patches.slice(start, end));
  }
  if (misfits.length === 0) planner.checkPlaces();
  if (misfits.length === 0) return { ...plan, warning: planner.whitespace.conclude() };
  const reasons = misfits.slice(0, mostReasons).map(({ message }) => message);
  if (misfits.length > mostReasons)
    reasons.push(`So it is with ${misfits.length - mostReasons} more.`);
  const isPresent = misfits.every(({ data }) => data?.isPresent);
  const paths = misfits.flatMap(({ data }) => data?.paths);
  throw new PlaitError('patch-failed', `The patch does not apply. ${reasons.join(' ')}`, {
    paths,
    isPresent,
  });
}

/** Stores a planned file. */
function storeFile(objects: ObjectDatabase, path: ByteString, file: PatchedFile): StoredFile {
  const { mode, content } = file;
  if (mode !== Mode.submodule) return { mode, id: objects.write('blob', content) };
  const id: ObjectId | undefined = /^Subproject commit ([0-9a-f]+)/.exec(
    content.toString('latin1'),
  )?.[1];
  if (id?.length === objects.hash.hexLength) return { mode, id };
  throw misfit(path, 'is a submodule, and the patch names no commit for it.');
}

/** The plan's files as blobs, and its conflicts as stages. */
export function storePlan(objects: ObjectDatabase, plan: PatchPlan) {
  const edits = Array.from(plan.files, ([path, file]): [ByteString, StoredFile | null] => [
    path,
    file && storeFile(objects, path, file),
  ]);
  const stages = Array.from(plan.conflicts, ([path, { base, ours, theirs }]) => {
    return [path, [base, ours, theirs].map((file) => storeFile(objects, path, file))] as const;
  });
  return { edits, conflicts: new Map(stages) };
}
