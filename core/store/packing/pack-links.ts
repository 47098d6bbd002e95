import { parseCommit } from '../../format/commit';
import { CommitHead } from '../../format/commit-head';
import { hasErrorCode } from '../../format/errors';
import type { HashAlgorithm } from '../../format/hash';
import type { ObjectType } from '../../format/object';
import { parseTag } from '../../format/tag';
import { Mode, type TreeCursor } from '../../format/tree';
import { visitNewEntries, type VisitedTree } from '../../format/tree-novelty';

type OnLink = (rawIds: Uint8Array, start: number, type: ObjectType) => void;

/** Finds what objects refer to. A submodule's commit is no link, as it lives elsewhere. */
export class LinkReader {
  /** Whether some object was malformed, so that its links are not all known. */
  hasGaps = false;
  private readonly head: CommitHead;

  constructor(
    private readonly hash: HashAlgorithm,
    private readonly onLink: OnLink,
  ) {
    this.head = new CommitHead(hash.byteLength);
  }

  /** For a tree, gives what makes reading a similar one quick, when passed back as `earlier`. */
  read(type: ObjectType, data: Buffer, earlier?: VisitedTree): VisitedTree | undefined {
    const { nullId } = this.hash;
    try {
      if (type === 'tree') return visitNewEntries(data, nullId, earlier, this.readEntry);
      if (type === 'commit') this.readCommit(data);
      if (type === 'tag') {
        const tag = parseTag(data, nullId);
        this.onLink(Buffer.from(tag.object, 'hex'), 0, tag.type);
      }
    } catch (error) {
      if (!hasErrorCode(error, 'corrupt-object')) throw error;
      this.hasGaps = true;
    }
    return undefined;
  }

  private readonly readEntry = ({ mode, data, nameEnd }: TreeCursor): void => {
    if (mode !== Mode.submodule)
      this.onLink(data, nameEnd + 1, mode === Mode.tree ? 'tree' : 'blob');
  };

  private readCommit(data: Buffer): void {
    const { head, hash } = this;
    if (head.parse(data.copy(head.bytes))) {
      for (let nth = 0; nth <= head.parentCount; nth++) {
        this.onLink(head.ids, nth * hash.byteLength, nth === 0 ? 'tree' : 'commit');
      }
      return;
    }
    const { tree, parents } = parseCommit(data, hash.nullId);
    this.onLink(Buffer.from(tree, 'hex'), 0, 'tree');
    for (const parent of parents) this.onLink(Buffer.from(parent, 'hex'), 0, 'commit');
  }
}
