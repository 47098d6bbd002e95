import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { noFilter } from '../../format/object-filter';
import { listObjects } from '../../history/objects/list-objects';
import type { StoredView } from '../../store/packing/stored-view';
import type { Ref } from '../../store/refs/ref-store';
import { hiddenRefsOf, refsWithHead } from './advertisement';
import {
  failureLine,
  refusalPacket,
  Requests,
  SideBands,
  type ServingOptions,
} from './conversation';
import { FetchRequest, notOurs } from './fetch-request';
import { deliverPack } from './pack-delivery';

/** What the two versions of upload-pack share during one connection. */
export class UploadSession {
  readonly requests = new Requests();
  readonly isHidden: (name: ByteString) => boolean;
  private listed: Ref[] | undefined;
  /** While a pack is under way: its bands, or null if it has none. */
  private delivering: SideBands | null | undefined;

  constructor(
    readonly view: StoredView,
    readonly options: ServingOptions,
  ) {
    const isHiddenBySettings = hiddenRefsOf(view.config, 'uploadpack');
    this.isHidden = (name) => isHiddenBySettings(name) || options.offers?.(name) === false;
  }

  /** As they were when first asked for, so that a ref that moves meanwhile upsets nothing. */
  get allRefs(): Ref[] {
    return (this.listed ??= refsWithHead(this.view));
  }

  get visibleRefs(): Ref[] {
    return this.allRefs.filter(({ name }) => !this.isHidden(name));
  }

  allows(setting: string): boolean {
    return this.view.config.getBoolean(`uploadpack.${setting}`) ?? false;
  }

  /** Refuses a want that `refs` do not lead to. With `commitsOnly`, any tree or file too. */
  assertReachable(wants: Iterable<ObjectId>, refs: Ref[], commitsOnly = false): void {
    const { view, options } = this;
    const tips = new Set(refs.map(({ id }) => id));
    const others = [...wants].filter((id) => !tips.has(id));
    if (others.length === 0) return;
    const skipsTrees =
      commitsOnly || others.every((id) => view.objects.info(id)?.type === 'commit');
    const { ids } = listObjects(view, {
      wants: [...tips],
      filter: skipsTrees ? { ...noFilter, depthLimit: 0 } : noFilter,
      throwIfCancelled: options.throwIfCancelled,
    });
    const stray = others.find((id) => ids.findId(id) < 0);
    if (stray) throw notOurs(stray);
  }

  forgetRefs(): void {
    this.listed = undefined;
  }

  newRequest(): FetchRequest {
    return new FetchRequest(this.view, () => this.visibleRefs, this.options.throwIfCancelled);
  }

  /** `maxPayload` is that of a side-band packet; null for a client that takes none. */
  *deliver(request: FetchRequest, maxPayload?: number | null): Generator<Buffer> {
    const keepAlive = this.view.config.getInteger('uploadpack.keepAlive');
    this.delivering =
      maxPayload === null ? null : new SideBands(this.options, keepAlive, maxPayload);
    yield* deliverPack(request, this.delivering, this.options);
    this.delivering = undefined;
  }

  /** In the form that the client can read at this point, if there is one. */
  failurePacket(error: unknown): Buffer | undefined {
    if (this.delivering === undefined) return refusalPacket(failureLine(error));
    return this.delivering?.failure(error);
  }
}
