import type { ByteString } from '../../format/bytes';
import {
  encodeLines,
  flushPacket,
  maxPacketPayload,
  protocolError,
  quoteReceived,
  receivedId,
} from '../../format/pkt-line';
import { checkObjectFormat, formatAdvertisement } from './advertisement';
import { protocolVersionOf, splitAt, type Conversation } from './conversation';
import { notOurs, type FetchRequest } from './fetch-request';
import type { UploadSession } from './upload-session';

const alwaysOffered =
  'multi_ack thin-pack side-band side-band-64k ofs-delta shallow deepen-since deepen-not deepen-relative no-progress include-tag multi_ack_detailed';
const smallBandPayload = 996;

/** Versions 0 and 1, as in Git's `gitprotocol-pack`. */
export function* uploadByVersion0(session: UploadSession): Conversation {
  const { requests, options } = session;
  if (options.advertiseRefs || !options.statelessRpc) yield greeting(session);
  if (options.advertiseRefs || (yield* requests.isAtEnd())) return;
  const request = session.newRequest();
  yield* requests.section((line) => takeWantLine(request, line));
  if (request.wants.size === 0) return;
  checkWantsAreOffered(session, request);
  const boundary = request.cutHistory();
  if (request.isDeepening) yield Buffer.concat([encodeLines(boundary), flushPacket]);
  // A client that only wanted to learn the boundary leaves here.
  if ((yield* requests.isAtEnd()) || !(yield* negotiate(session, request))) return;
  const { flags } = request;
  const smallOrNone = flags.has('side-band') ? smallBandPayload : null;
  yield* session.deliver(request, flags.has('side-band-64k') ? maxPacketPayload : smallOrNone);
}

function greeting(session: UploadSession): Buffer {
  const { view, options, visibleRefs } = session;
  const allowsAny = session.allows('allowAnySHA1InWant');
  const head = visibleRefs.find(({ name }) => name === 'HEAD')?.target;
  const capabilities = [
    alwaysOffered,
    (allowsAny || session.allows('allowTipSHA1InWant')) && 'allow-tip-sha1-in-want',
    (allowsAny || session.allows('allowReachableSHA1InWant')) && 'allow-reachable-sha1-in-want',
    (options.statelessRpc || options.advertiseRefs) && 'no-done',
    head && `symref=HEAD:${head}`,
    session.allows('allowFilter') && 'filter',
  ];
  return formatAdvertisement(view, visibleRefs, capabilities, protocolVersionOf(options));
}

function takeWantLine(request: FetchRequest, line: ByteString): void {
  if (!line.startsWith('want ')) return request.take(line);
  const [, id, ...capabilities] = line.split(' ');
  for (const capability of request.wants.size === 0 ? capabilities : []) {
    const [name, value] = splitAt('=', capability);
    if (name === 'object-format') checkObjectFormat(request.view, value);
    request.flags.add(name);
  }
  request.take(`want ${id}`);
}

function checkWantsAreOffered(session: UploadSession, { wants }: FetchRequest): void {
  if (session.options.offers) return session.assertReachable(wants, session.visibleRefs);
  if (session.allows('allowAnySHA1InWant')) return;
  const allowsReachable = session.allows('allowReachableSHA1InWant');
  const allowsHidden = allowsReachable || session.allows('allowTipSHA1InWant');
  const refs = allowsHidden ? session.allRefs : session.visibleRefs;
  // Behind HTTP, a ref may have moved on since the greeting.
  if (allowsReachable || session.options.statelessRpc)
    return session.assertReachable(wants, refs, !allowsReachable);
  const tips = new Set(refs.map(({ id }) => id));
  const stray = [...wants].find((id) => !tips.has(id));
  if (stray) throw notOurs(stray);
}

/** Gives whether the pack follows. Behind HTTP, a round that settles nothing ends the request. */
function* negotiate(
  { requests, options }: UploadSession,
  request: FetchRequest,
): Conversation<boolean> {
  const { flags, view } = request;
  const isDetailed = flags.has('multi_ack_detailed');
  const acksMany = isDetailed || flags.has('multi_ack');
  const say = (line: string) => encodeLines([line]);
  let lastCommon: string | undefined;
  let hasSaidReady = false;
  for (let hasUnknown = false; ;) {
    const line = yield* requests.line();
    if (line === 'done') {
      if (!lastCommon || acksMany) yield say(lastCommon ? `ACK ${lastCommon}` : 'NAK');
      return true;
    }
    if (line === null) {
      if (isDetailed && lastCommon && !hasUnknown && request.isReady) {
        hasSaidReady = true;
        yield say(`ACK ${lastCommon} ready`);
      }
      if (!lastCommon || acksMany) yield say('NAK');
      if (hasSaidReady && flags.has('no-done')) {
        yield say(`ACK ${lastCommon}`);
        return true;
      }
      if (options.statelessRpc) return false;
      hasUnknown = false;
      continue;
    }
    if (!line.startsWith('have ')) throw protocolError(quoteReceived(line));
    const id = receivedId(line.slice(5), view.hash);
    if (request.takeHave(id)) {
      if (acksMany) yield say(`ACK ${id} ${isDetailed ? 'common' : 'continue'}`);
      else if (!lastCommon) yield say(`ACK ${id}`);
      lastCommon = id;
      continue;
    }
    hasUnknown = true;
    if (!acksMany || !request.isReady) continue;
    hasSaidReady = isDetailed;
    yield say(`ACK ${id} ${isDetailed ? 'ready' : 'continue'}`);
  }
}
