import { parseCommit } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { badStream } from '../../format/import-stream';
import type { ObjectType } from '../../format/object';
import { parseTag } from '../../format/tag';
import { GrowingPack, type GrowthLimits } from '../../store/packing/growing-pack';
import type { Repository } from '../../store/repository';

export interface ImportLimits extends GrowthLimits {
  maxPackSize?: number;
}

/** The repository's objects, and those that an import has made so far. */
export class ImportedObjects {
  readonly counts = { blob: 0, tree: 0, commit: 0, tag: 0 };
  private pack?: GrowingPack;

  constructor(
    private readonly repository: Repository,
    private readonly limits: ImportLimits,
    private readonly onPack: (path: string) => void,
  ) {}

  add(type: ObjectType, data: Buffer, like?: ObjectId | null): ObjectId {
    if (this.pack && this.pack.size + data.length > (this.limits.maxPackSize || Infinity))
      this.keep();
    this.counts[type]++;
    return (this.pack ??= new GrowingPack(this.repository, this.limits)).add(type, data, like);
  }

  typeOf(id: ObjectId): ObjectType {
    const type = this.pack?.typeOf(id) ?? this.repository.objects.info(id)?.type;
    if (!type) throw badStream(`There is no object ${id}.`);
    return type;
  }

  expect(id: ObjectId, wanted: ObjectType): ObjectId {
    const type = this.typeOf(id);
    if (type !== wanted) throw badStream(`${id} is a ${type}, where a ${wanted} is needed.`);
    return id;
  }

  read(id: ObjectId): Buffer {
    return (this.pack?.read(id) ?? this.repository.objects.read(id)).data;
  }

  /** Goes through tags, and from a commit to its tree. */
  peel(id: ObjectId, wanted: 'commit' | 'tree'): ObjectId {
    while (this.typeOf(id) === 'tag') id = parseTag(this.read(id), id).object;
    const isBeyond = wanted === 'tree' && this.typeOf(id) === 'commit';
    return isBeyond ? parseCommit(this.read(id), id).tree : this.expect(id, wanted);
  }

  keep(): void {
    const path = this.pack?.finish();
    this.discard();
    if (path) this.onPack(path);
  }

  discard(): void {
    this.pack?.discard();
    this.pack = undefined;
  }
}
