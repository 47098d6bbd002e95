import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, toFailure } from '../../format/errors';
import { encodeLines, flushPacket } from '../../format/pkt-line';
import type { Environment } from '../../store/environment';
import { ObjectChecker } from '../../store/objects/object-checker';
import type { PackJob } from '../../store/packing/job';
import type { Repository } from '../../store/repository';
import { receivingPack, type IncomingPack } from '../packs/incoming';
import { progressLine } from '../packs/progress-line';
import { formatAdvertisement, hiddenRefsOf } from './advertisement';
import {
  failureLine,
  protocolVersionOf,
  refusalPacket,
  Requests,
  SideBands,
  type Conversation,
} from './conversation';
import { certificateEnvironment, nonceFor } from './push-certificate';
import { PushExecution } from './push-execution';
import { PushHooks, type ReceivingOptions } from './push-hooks';
import { readPushRequest, type PushRequest, type RefMove } from './push-request';
import { updateServerInfo } from './server-info';

/** Takes a push. A refused ref is an answer; any other failure is sent, then thrown. */
export function* serveReceivePack(
  repository: Repository,
  options: ReceivingOptions = {},
): Conversation {
  const requests = new Requests();
  const seconds = Math.floor(Date.now() / 1000);
  let bands: SideBands | null = null;
  try {
    if (options.advertiseRefs || !options.statelessRpc)
      yield greeting(repository, options, seconds);
    if (options.advertiseRefs || (yield* requests.isAtEnd())) return;
    const request = yield* readPushRequest(repository, requests);
    if (request.commands.length === 0) return;
    if (request.capabilities.has('side-band-64k')) {
      bands = new SideBands(options, repository.config.getInteger('receive.keepAlive'));
    }
    yield* new Push(repository, request, bands, options).take(requests, seconds);
    if (bands) yield flushPacket;
  } catch (error) {
    yield bands?.failure(error) ?? refusalPacket(failureLine(error));
    throw error;
  }
}

function greeting(repository: Repository, options: ReceivingOptions, seconds: number): Buffer {
  const { config, refs } = repository;
  const isHidden = hiddenRefsOf(config, 'receive');
  const nonce = nonceFor(repository, seconds);
  const capabilities = [
    'report-status report-status-v2 delete-refs side-band-64k quiet',
    config.getBoolean('receive.advertiseAtomic') !== false && 'atomic',
    config.getBoolean('repack.useDeltaBaseOffset') !== false && 'ofs-delta',
    nonce !== null && `push-cert=${nonce}`,
    config.getBoolean('receive.advertisePushOptions') && 'push-options',
  ];
  const shown = refs.list().flatMap(({ name, id }) => (isHidden(name) ? [] : { name, id }));
  return formatAdvertisement(repository, shown, capabilities, protocolVersionOf(options));
}

class Push {
  private readonly hooks: PushHooks;
  private hasPack = false;

  constructor(
    private readonly repository: Repository,
    private readonly request: PushRequest,
    private readonly bands: SideBands | null,
    private readonly options: ReceivingOptions,
  ) {
    this.hooks = new PushHooks(repository, bands, options);
  }

  *take(requests: Requests, seconds: number): Conversation {
    const { repository, request, hooks, job } = this;
    hooks.assertMayRun();
    let incoming: IncomingPack | null = null;
    try {
      const maxSize = repository.config.getInteger('receive.maxInputSize') || undefined;
      if (request.commands.some(({ to }) => to !== null)) {
        const checker = ObjectChecker.forTransfer(repository, 'receive');
        incoming = yield* requests.passTo(receivingPack(repository, { ...job, maxSize, checker }));
      }
    } catch (error) {
      if (hasErrorCode(error, 'cancelled')) throw error;
      for (const command of request.commands) command.refusal = 'unpacker error';
      return yield* this.report(failureLine(error));
    }
    try {
      this.hasPack = true;
      hooks.pushEnv = this.environment(incoming?.view ?? repository, seconds);
      yield* new PushExecution(repository, request, incoming, hooks, job).run();
    } finally {
      incoming?.close();
    }
    yield* this.report('ok');
    yield* this.afterwards();
  }

  private get job(): PackJob {
    const { bands, options, request } = this;
    return {
      throwIfCancelled: options.throwIfCancelled,
      onProgress: (progress) => {
        // A client that is still sending is not reading, and both sides would wait for ever.
        if (!bands || progress.bytes !== undefined) return;
        const speaks = !request.capabilities.has('quiet') && !this.hasPack;
        if (speaks) options.sendNow?.(bands.message(progressLine(progress)));
        bands.keepAlive();
      },
    };
  }

  private environment(store: Repository, seconds: number): Environment {
    const { pushOptions, certificate } = this.request;
    const { statelessRpc: isStateless = false, checkSignature } = this.options;
    const occasion = { seconds, isStateless, checkSignature };
    return {
      GIT_PUSH_OPTION_COUNT: String(pushOptions.length),
      ...Object.fromEntries(
        pushOptions.map((it, nth) => [`GIT_PUSH_OPTION_${nth}`, toDisplayText(it)]),
      ),
      ...(certificate === null ? {} : certificateEnvironment(store, certificate, occasion)),
    };
  }

  /** The refs have moved, so a failure here is only a warning. */
  private *afterwards(): Generator<Buffer, void> {
    const { repository, hooks } = this;
    const done = this.request.commands.flatMap<RefMove>((it) =>
      it.refusal ? [] : (it.outcomes ?? it),
    );
    if (done.length === 0) return;
    try {
      yield* hooks.runOnAll('post-receive', done);
      yield* hooks.run('post-update', { args: done.map(({ name }) => toDisplayText(name)) });
      if (repository.config.getBoolean('receive.updateServerInfo')) updateServerInfo(repository);
    } catch (error) {
      yield* hooks.say('warning', toFailure(error).message);
    }
  }

  private *report(unpacking: ByteString): Generator<Buffer, void> {
    const { capabilities, commands } = this.request;
    if (!capabilities.has('report-status') && !capabilities.has('report-status-v2')) return;
    const results = commands.flatMap(({ name, refusal, outcomes }) => {
      if (refusal) return `ng ${name} ${refusal}`;
      const details = capabilities.has('report-status-v2') ? outcomes : undefined;
      return details?.flatMap(({ options }) => [`ok ${name}`, ...options]) ?? `ok ${name}`;
    });
    const report = Buffer.concat([encodeLines([`unpack ${unpacking}`, ...results]), flushPacket]);
    yield this.bands?.data(report) ?? report;
  }
}
