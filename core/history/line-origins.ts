import { positionBefore } from '../diff/line-mapping';
import { diffLines } from '../diff/lines';
import { diffTreesWithRenames } from '../diff/renames';
import type { Edit } from '../diff/sequences';
import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { isRegularFile } from '../format/tree';
import type { Repository } from '../store/repository';
import { walkCommits } from './walk';

/** Counted from 0, without `end`. An empty range is the gap before that line. */
export interface LineRange {
  start: number;
  end: number;
}

export interface LineTrace {
  tip: ObjectId;
  /** These commits and their ancestors are not looked at. */
  exclude: readonly ObjectId[];
  path: ByteString;
  ranges: readonly LineRange[];
  throwIfCancelled?: () => void;
}

interface FileAt {
  commit: ObjectId;
  path: ByteString;
  blob: ObjectId;
}

/** The ranges still followed in one commit's file, by their place in the request. */
type Followed = FileAt & { ranges: Map<number, LineRange> };

/**
 * For each range, the commits that changed it, newest first. Follows renames. A merge counts only
 * where it differs from every parent.
 */
export function traceLines(repository: Repository, trace: LineTrace): ObjectId[][] {
  const { tip, exclude, path, ranges, throwIfCancelled } = trace;
  const tracer = new Tracer(repository, ranges.length);
  const file = tracer.fileAt(tip, path);
  if (!file) return tracer.found;
  tracer.follow(file, ranges.entries());
  const tips = [{ id: tip }, ...exclude.map((id) => ({ id, exclude: true }))];
  for (const { id, parents } of walkCommits(repository, tips, {
    order: 'date',
    throwIfCancelled,
  })) {
    throwIfCancelled?.();
    if (!tracer.visit(id, parents)) break;
  }
  return tracer.found;
}

class Tracer {
  readonly found: ObjectId[][];
  private readonly waiting = new Map<ObjectId, Followed>();

  constructor(
    private readonly repository: Repository,
    count: number,
  ) {
    this.found = Array.from({ length: count }, () => []);
  }

  /** False once nothing is left to follow. */
  visit(commit: ObjectId, parents: ObjectId[]): boolean {
    const file = this.waiting.get(commit);
    if (!file) return true;
    this.waiting.delete(commit);
    const inPlace = parents.map((parent) => this.fileAt(parent, file.path));
    const same = inPlace.find((earlier) => earlier?.blob === file.blob);
    if (same) {
      this.follow(same, file.ranges);
    } else {
      const earlier = inPlace.flatMap((it, at) => it ?? this.beforeRename(parents[at], file) ?? []);
      this.shareOut(file, earlier);
    }
    return this.waiting.size > 0;
  }

  fileAt(commit: ObjectId, path: ByteString): FileAt | null {
    const { objects } = this.repository;
    const entry = objects.entryAt(objects.peelTo(commit, 'tree'), path);
    return entry && isRegularFile(entry.mode) ? { commit, path, blob: entry.id } : null;
  }

  follow(file: FileAt, ranges: Iterable<[number, LineRange]>): void {
    const followed = this.waiting.get(file.commit) ?? {
      ...file,
      ranges: new Map<number, LineRange>(),
    };
    this.waiting.set(file.commit, followed);
    for (const [key, { start, end }] of ranges) {
      const known = followed.ranges.get(key) ?? { start, end };
      followed.ranges.set(key, {
        start: Math.min(start, known.start),
        end: Math.max(end, known.end),
      });
    }
  }

  private shareOut(file: Followed, earlierFiles: FileAt[]): void {
    const { objects } = this.repository;
    const content = objects.readBlob(file.blob);
    const diffs = earlierFiles.map((earlier) => ({
      earlier,
      edits: diffLines(objects.readBlob(earlier.blob), content).edits,
    }));
    for (const [key, range] of file.ranges) {
      const untouched = diffs.find(({ edits }) => !edits.some((edit) => touches(edit, range)));
      if (!untouched) this.found[key].push(file.commit);
      for (const { earlier, edits } of untouched ? [untouched] : diffs) {
        const start = positionBefore(edits, range.start, 'start');
        const end = positionBefore(edits, range.end, 'end');
        if (start < end || untouched) this.follow(earlier, [[key, { start, end }]]);
      }
    }
  }

  private beforeRename(parent: ObjectId, { commit, path }: FileAt): FileAt | null {
    const { objects } = this.repository;
    const [before, after] = [parent, commit].map((id) => objects.peelTo(id, 'tree'));
    const { changes } = diffTreesWithRenames(objects, before, after, { renames: {} });
    const rename = changes.find((change) => change.status === 'R' && change.after.path === path);
    return rename ? this.fileAt(parent, rename.before.path) : null;
  }
}

/** Lines deleted at the edge of a range were part of it. */
function touches({ newStart, newEnd }: Edit, { start, end }: LineRange): boolean {
  if (newStart === newEnd) return newStart >= start && newStart <= end;
  return newStart < end && newEnd > start;
}
