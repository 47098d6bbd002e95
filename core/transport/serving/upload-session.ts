import type { ByteString } from '../../format/bytes';
import type { StoredView } from '../../store/packing/stored-view';
import type { Ref } from '../../store/ref-store';
import { hiddenRefsOf, refsWithHead } from './advertisement';
import {
  failureLine,
  refusalPacket,
  Requests,
  SideBands,
  type ServingOptions,
} from './conversation';
import { FetchRequest } from './fetch-request';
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
