import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { formatPackIndex } from '../../format/packs/pack-index-format';
import { checkConnected, type ConnectivityOptions } from '../../history/objects/connectivity';
import type { ObjectChecker } from '../../store/objects/object-checker';
import { movePackFile, placeFile, temporaryPackPath } from '../../store/packing/pack-files';
import {
  indexArrivingPack,
  type IndexedPack,
  type IndexOptions,
} from '../../store/packing/pack-indexer';
import { readFrom, type Reading } from '../../store/packing/pack-input';
import { Quarantine } from '../../store/packing/quarantine';
import { StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import type { ChunkSource } from '../packet-reader';

export interface ReceiveOptions extends Omit<IndexOptions, 'view'> {
  /** Marks the pack as one whose sender will supply what it lacks; the text of its `.promisor` file. */
  promisor?: ByteString;
  /** Refuses the pack if an object in it is malformed. */
  checker?: ObjectChecker | null;
}

/** Reads no further than the pack's last byte. Nothing is left behind if it fails. */
export function receivePack(
  repository: Repository,
  source: ChunkSource,
  options: ReceiveOptions = {},
): IncomingPack {
  return readFrom(source, receivingPack(repository, options));
}

export function* receivingPack(
  repository: Repository,
  options: ReceiveOptions,
): Reading<IncomingPack> {
  const { hash } = repository;
  const quarantine = new Quarantine(repository);
  let view: StoredView | undefined;
  let incoming: IncomingPack | undefined;
  try {
    view = new StoredView(repository, { env: quarantine.env });
    const arriving = temporaryPackPath(quarantine.packFolder);
    const pack = yield* indexArrivingPack(arriving, hash, {
      completesThin: true,
      inspect: options.checker?.inspect,
      ...options,
      view,
    });
    const stem = join(quarantine.packFolder, `pack-${pack.checksum.toString('hex')}`);
    if (pack.rows.length > 0) {
      if (options.promisor !== undefined) placeFile(`${stem}.promisor`, toBuffer(options.promisor));
      movePackFile(arriving, `${stem}.pack`);
      placeFile(`${stem}.idx`, formatPackIndex(pack, hash));
      view.objects.refresh();
    }
    options.checker?.assertSound(view.objects);
    return (incoming = new IncomingPack(view, quarantine, pack, options.promisor !== undefined));
  } finally {
    if (!incoming) {
      view?.close();
      quarantine.discard();
    }
  }
}

/** A pack in quarantine: check it, accept it, move the refs, and in any case close it. */
export class IncomingPack {
  readonly objectCount: number;
  readonly byteCount: number;
  readonly checksum: string;
  private keepFile: string | null = null;

  constructor(
    /** Sees the new objects beside the old. */
    readonly view: StoredView,
    readonly quarantine: Quarantine,
    private readonly pack: IndexedPack,
    private readonly isPromisor: boolean,
  ) {
    this.objectCount = pack.rows.length;
    this.byteCount = pack.byteCount;
    this.checksum = pack.checksum.toString('hex');
  }

  /** Throws unless all that `tips` reach is here or promised. */
  checkConnected(tips: readonly ObjectId[], options: ConnectivityOptions = {}): void {
    const { pack } = this;
    const vouches = pack.isSelfContained || this.isPromisor;
    const doubtful = tips.filter((tip) => !(vouches && pack.holds(tip)));
    if (doubtful.length > 0 || options.unshallow?.length)
      checkConnected(this.view, doubtful, options);
  }

  /** Makes the objects visible. A `.keep` file saves them from a repack until `close`, or for good. */
  accept({ keepFor }: { keepFor?: string } = {}): void {
    const reason = keepFor ?? `being received by process ${process.pid}`;
    const file =
      this.objectCount > 0 ? this.quarantine.keep(`pack-${this.checksum}`, reason) : null;
    if (keepFor === undefined) this.keepFile = file;
    // Windows cannot move a file that is open.
    this.view.close();
    this.quarantine.admit();
  }

  close(): void {
    this.view.close();
    this.quarantine.discard();
    if (this.keepFile) rmSync(this.keepFile, { force: true });
    this.keepFile = null;
  }
}
