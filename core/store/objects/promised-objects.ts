import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';

/** Stores these objects in the repository, or throws. */
type Supplier = (ids: ObjectId[]) => void;

const rememberedGroups = 8;

/** The way to the objects that a partial clone lacks. Until it has a supplier, they stay missing. */
export class PromisedObjects {
  private current?: Supplier;
  private failure?: PlaitError;
  private readonly refused = new Set<ObjectId>();
  private groups: (() => ObjectId[])[] = [];
  private isSuspended = false;

  constructor(private readonly isHere: (id: ObjectId) => boolean) {}

  /** None while suspended. */
  get supplier(): Supplier | undefined {
    return this.isSuspended ? undefined : this.current;
  }

  /** Why an object is still missing, as a sentence. */
  get explanation(): string {
    if (!this.failure) return 'This is a partial clone, and the object has not been downloaded.';
    return `This is a partial clone, and the object could not be downloaded. ${this.failure.message}`;
  }

  /** Also forgets what has failed so far. */
  supplyWith(supplier: Supplier): void {
    this.current = supplier;
    this.failure = undefined;
    this.refused.clear();
  }

  /** Names objects that are likely to be read together, so that the first to be missed brings all. */
  expect(group: () => ObjectId[]): void {
    if (this.current) this.groups = [group, ...this.groups.slice(0, rememberedGroups - 1)];
  }

  /** Gets an object, with those that are expected with it. True when it is worth looking for again. */
  fetchAround(id: ObjectId): boolean {
    if (!this.supplier) return false;
    for (const group of this.groups) {
      const ids = group();
      if (!ids.includes(id)) continue;
      this.groups = this.groups.filter((other) => other !== group);
      this.fetch(ids);
      break;
    }
    // One object that the remote lacks spoils a whole request.
    this.fetch([id]);
    return this.isHere(id);
  }

  fetch(ids: ObjectId[]): void {
    const { supplier, failure, refused } = this;
    // A remote that is out of reach would otherwise be waited for once for each object.
    if (!supplier || (failure && failure.code !== 'remote-refused')) return;
    const wanted = [...new Set(ids)].filter(
      (id) => /[^0]/.test(id) && !refused.has(id) && !this.isHere(id),
    );
    if (wanted.length === 0) return;
    try {
      this.suspendedDuring(() => supplier(wanted));
    } catch (error) {
      if (!(error instanceof PlaitError)) throw error;
      this.failure = error;
      if (wanted.length === 1) refused.add(wanted[0]);
      if (hasErrorCode(error, 'cancelled', 'untrusted')) throw error;
    }
  }

  /** For work that asks what is here, such as a fetch. */
  suspendedDuring<T>(work: () => T): T {
    const before = this.isSuspended;
    this.isSuspended = true;
    try {
      return work();
    } finally {
      this.isSuspended = before;
    }
  }
}
