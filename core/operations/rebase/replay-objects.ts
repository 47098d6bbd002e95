import type { Commit } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import type { ObjectType } from '../../format/object';
import { MemoryObjects } from '../../merge/memory-objects';
import { saveObjects } from '../../store/packing/save-objects';
import type { Repository } from '../../store/repository';

const rememberedCommits = 16;

/** What a replay makes, until it lands. A step asks for its commit, the parent and the tip many times over. */
export class ReplayObjects extends MemoryObjects {
  private readonly commits = new Map<ObjectId, Commit>();

  constructor(private readonly repository: Repository) {
    super(repository.objects);
  }

  override readCommit(id: ObjectId): Commit {
    const commit = this.commits.get(id) ?? super.readCommit(id);
    if (this.commits.size > rememberedCommits) this.commits.clear();
    this.commits.set(id, commit);
    return commit;
  }

  override peelTo(id: ObjectId, type: ObjectType): ObjectId {
    return (type === 'tree' && this.commits.get(id)?.tree) || super.peelTo(id, type);
  }

  override save(): void {
    saveObjects(this.repository, this.held);
    this.held.clear();
  }
}
