import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { stagesOf, type StatData } from '../../format/index-file/index-entry';
import type { Index, IndexEdits } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import { Mode } from '../../format/tree';
import type { Change } from './changes';
import { indexStateOf, parseIndexState } from './git-states';

/** The part of a step that lies in the index. Other entries are left as they are. */
export class IndexReplay {
  readonly obstacles: string[] = [];
  /** Those not yet made. */
  readonly changes: Change[] = [];
  private readonly edited: Index;

  constructor(index: Index, all: readonly Change[]) {
    const edits: IndexEdits = new Map();
    const resolveUndo = new Map(index.details.resolveUndo);
    for (const change of all) {
      const [area, path, before, after] = change;
      if (area !== 'index' && area !== 'resolved') continue;
      const state = indexStateOf(index, area, path);
      if (state === after) continue;
      if (state !== before) {
        if (area === 'index')
          this.obstacles.push(`What is staged for ${describePaths([path])} has changed.`);
        continue;
      }
      this.changes.push(change);
      const entries = parseIndexState(path, after);
      if (area === 'index') edits.set(path, entries);
      else if (after === null) resolveUndo.delete(path);
      else resolveUndo.set(path, stagesOf(entries));
    }
    this.edited = index.edit(edits).withDetails({ resolveUndo });
    this.checkCollisions(edits);
  }

  get neededIds(): ObjectId[] {
    return this.changes
      .flatMap(([, path, , after]) => parseIndexState(path, after))
      .filter(({ mode, intentToAdd }) => mode !== Mode.submodule && !intentToAdd)
      .map(({ id }) => id);
  }

  /** `statOf` gives the stat data of a file just written with exactly that blob's bytes. */
  result(statOf: (path: ByteString, id: ObjectId) => StatData | undefined): Index {
    const edits: IndexEdits = new Map();
    for (const [, path] of this.changes) {
      const entry = this.edited.get(path);
      const stat = entry && !entry.intentToAdd && statOf(path, entry.id);
      if (stat) edits.set(path, [{ ...entry, stat }]);
    }
    return this.edited.edit(edits);
  }

  private checkCollisions(edits: IndexEdits): void {
    for (const [path, [entry]] of edits) {
      if (!entry) continue;
      const other = this.edited
        .collisionsWith(path)
        .find((it) => it.stage === entry.stage && !edits.has(it.path));
      if (!other) continue;
      this.obstacles.push(
        `${describePaths([other.path])} is now staged, in the way of ${describePaths([path])}.`,
      );
    }
  }
}
