import { readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { toByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isBinary } from '../../format/text/binary';
import { defaultMarkerSize } from '../../merge/markers';
import { bySide, mapThree, type Side, type Three } from '../../merge/sides';
import { conflictSides } from '../../operations/conflict-sides';
import { modelText } from '../../operations/conflicts/text-model';
import { assertVersion, versionOf } from '../../operations/conflicts/working-file';
import { readFileIfPresent } from '../../store/disk/files';
import type { Environment } from '../../store/environment';
import { openRepository } from '../../store/repository';
import type { OpenedConflict, SavedContent, SideNames } from '../contract/conflicts';
import { previewOfContent } from './content-preview';
import { bytesOf } from './saved-content';
import { namesOf } from './side-names';

/** Paths as they were typed in `cwd`. */
interface MergeToolRequest extends Three<string> {
  merged: string;
  cwd: string;
  env: Environment;
}

/** The four files of `plait mergetool`, which need not be in a repository. */
export class MergeToolFiles {
  private readonly merged: string;
  private readonly name: string;

  constructor(private readonly request: MergeToolRequest) {
    this.merged = resolve(request.cwd, request.merged);
    this.name = toByteString(relative(request.cwd, this.merged).replaceAll(sep, '/'));
  }

  open(): { file: OpenedConflict; sides: SideNames } {
    const versions = mapThree(this.request, (_, key) => this.read(key));
    const content = readFileIfPresent(this.merged);
    const isUntried = !content?.length || (isBinary(content) && content.equals(versions.ours));
    const sides = this.sides();
    const text = modelText({
      versions,
      working: isUntried ? null : content,
      markerSize: defaultMarkerSize,
      labels: bySide((side) => sides[side].name),
    });
    const file: OpenedConflict = {
      path: this.name,
      paths: [this.name],
      kind: versions.base.length > 0 ? 'content' : 'add/add',
      isResolved: false,
      isReplayed: false,
      version: versionOf(content),
      text,
      previews: bySide((side) => (text ? null : previewOfContent(this.name, versions[side]))),
      choices: ['ours', 'theirs'],
    };
    return { file, sides };
  }

  version(): string {
    return versionOf(readFileIfPresent(this.merged));
  }

  /** In place, as an editor does: the caller may hold the file open, or have linked to it. */
  save(content: SavedContent, version?: string): string {
    const bytes = bytesOf(content);
    assertVersion(this.name, readFileIfPresent(this.merged), version);
    writeFileSync(this.merged, bytes);
    return versionOf(bytes);
  }

  take(side: Side): void {
    writeFileSync(this.merged, this.read(side));
  }

  /** Where both sides added the file, there may be no base. */
  private read(key: keyof Three<string>): Buffer {
    const path = resolve(this.request.cwd, this.request[key]);
    return key === 'base' ? (readFileIfPresent(path) ?? Buffer.alloc(0)) : readFileSync(path);
  }

  private sides(): SideNames {
    const plain = {
      ours: { name: 'local', role: 'you are here' },
      theirs: { name: 'remote', role: 'incoming' },
    };
    try {
      const repository = openRepository(this.request.cwd, { env: this.request.env });
      try {
        const sides = conflictSides(repository);
        return sides.cause === 'unknown' ? plain : namesOf(sides);
      } finally {
        repository.close();
      }
    } catch (error) {
      if (error instanceof PlaitError) return plain;
      throw error;
    }
  }
}
