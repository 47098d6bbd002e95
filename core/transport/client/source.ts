import type { ByteString } from '../../format/bytes';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import type { ChunkSource } from '../packet-reader';

export interface RemoteRefs {
  refs: Ref[];
  /** The branch that HEAD names, where it has no commit yet and the server tells. */
  unbornHead?: ByteString;
}

/** How much history to get, where not all. */
export interface Deepening {
  depth?: number;
  /** `depth` counts from the present boundary rather than from the tips. */
  isRelative?: boolean;
  /** In seconds. */
  since?: number;
  /** Branches or tags of the remote, whose history is left out. */
  exclude?: ByteString[];
}

export interface ObjectRequest {
  wants: ObjectId[];
  deepening?: Deepening;
  filter?: ByteString;
  /** Also send the annotated tags of what is sent. */
  includeTags?: boolean;
  /** Commits that are here with all their history, besides those of the refs. */
  extraTips?: ObjectId[];
  /** Tells the server of nothing that is here. */
  skipsNegotiation?: boolean;
}

export interface Delivery {
  /** Null when the objects have been stored one by one. */
  pack: ChunkSource | null;
  /** Commits whose parents were not sent, and commits whose parents now were. */
  shallow: ObjectId[];
  unshallow: ObjectId[];
}

/** Something to fetch from: a server, a folder of files on the web, or a bundle. */
export interface FetchSource {
  readonly hash: HashAlgorithm;
  /** `prefixes` only save work: other refs may be listed too. */
  listRefs(prefixes?: ByteString[]): RemoteRefs;
  /** Read the pack to its end before asking again. */
  deliver(repository: Repository, request: ObjectRequest): Delivery;
  close(isClean: boolean): void;
}
