import type { ByteString } from '../format/bytes';
import { Attributes } from '../store/attributes';
import type { Repository } from '../store/repository';
import type { MergeSettings } from './options';
import type { MergeNote } from './result';

/** What the steps of one merge of three trees share. */
export class MergeSession {
  readonly notes: MergeNote[] = [];
  private attributes?: Attributes;

  /** `depth` is 0 for the merge asked for, and one more for each level of virtual bases. */
  constructor(
    readonly repository: Repository,
    readonly settings: MergeSettings,
    readonly depth = 0,
  ) {}

  /** A virtual base must take no side, or the merge built on it would miss the conflict. */
  get isVirtual(): boolean {
    return this.depth > 0;
  }

  note(note: MergeNote): void {
    this.notes.push(note);
  }

  attributesOf(path: ByteString) {
    this.attributes ??= new Attributes(this.repository, this.settings.attributes);
    return this.attributes.of(path);
  }
}
