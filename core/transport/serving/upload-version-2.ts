import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import {
  delimiterPacket,
  encodeLines,
  flushPacket,
  protocolError,
  quoteReceived,
  receivedId,
} from '../../format/pkt-line';
import type { Reading } from '../../store/packing/pack-input';
import { agentCapability, checkObjectFormat } from './advertisement';
import { splitAt, type Conversation } from './conversation';
import type { UploadSession } from './upload-session';

/** Reads a command's arguments, handing over each. */
type Arguments = (onArgument: (line: ByteString) => void) => Reading<unknown>;

const fetchFlags = new Set(
  'thin-pack no-progress include-tag ofs-delta deepen-relative wait-for-done done'.split(' '),
);
/** Prefixes are only a hint, so beyond this many every ref is listed. */
const maxPrefixes = 4096;

const section = (lines: ByteString[], end: Buffer) => Buffer.concat([encodeLines(lines), end]);

/** As in Git's `gitprotocol-v2`. */
export function* uploadByVersion2(session: UploadSession): Conversation {
  const { requests, options, view } = session;
  if (options.advertiseRefs || !options.statelessRpc) yield greeting(session);
  while (!options.advertiseRefs && !(yield* requests.isAtEnd())) {
    let command: ByteString | undefined;
    let format: ByteString = 'sha1';
    const end = yield* requests.section((line) => {
      const [key, value] = splitAt('=', line);
      if (key === 'command' && command === undefined) command = value;
      else if (key === 'object-format') format = value;
      else if (!['agent', 'server-option', 'session-id'].includes(key)) {
        throw protocolError(`the capability ${quoteReceived(line)}`);
      }
    });
    if (command === undefined && end === 'flush') return;
    checkObjectFormat(view, format);
    const readArguments: Arguments = function* (onArgument) {
      if (end === 'delimiter') yield* requests.section(onArgument);
    };
    session.forgetRefs();
    if (command === 'ls-refs') yield* listRefs(session, readArguments);
    else if (command === 'fetch') yield* fetch(session, readArguments);
    else throw protocolError(`the command ${quoteReceived(command ?? '')}`);
    if (options.statelessRpc) return;
  }
}

function greeting(session: UploadSession): Buffer {
  const features = [
    'shallow wait-for-done',
    session.allows('allowFilter') && 'filter',
    session.allows('allowRefInWant') && 'ref-in-want',
  ];
  const fetch = `fetch=${features.filter(Boolean).join(' ')}`;
  const format = `object-format=${session.view.hash.name}`;
  return section(
    ['version 2', agentCapability, 'ls-refs=unborn', fetch, 'server-option', format],
    flushPacket,
  );
}

function* listRefs(session: UploadSession, readArguments: Arguments): Conversation {
  const flags = new Set<ByteString>();
  const prefixes: ByteString[] = [];
  let listsAll = false;
  yield* readArguments((line) => {
    const [word, prefix] = splitAt(' ', line);
    if (['peel', 'symrefs', 'unborn'].includes(line)) flags.add(line);
    else if (word !== 'ref-prefix') throw protocolError(quoteReceived(line));
    else if (prefixes.length < maxPrefixes && prefix.length < 1024) prefixes.push(prefix);
    else listsAll = true;
  });
  listsAll ||= prefixes.length === 0;
  const isAskedFor = (name: ByteString) => listsAll || prefixes.some((it) => name.startsWith(it));
  const refs = session.visibleRefs.filter(({ name }) => isAskedFor(name));
  const lines = refs.map(({ id, name, target, peeled }) => {
    const symref = target && flags.has('symrefs') ? ` symref-target:${target}` : '';
    return `${id} ${name}${symref}${peeled && flags.has('peel') ? ` peeled:${peeled}` : ''}`;
  });
  const tellsUnborn = flags.has('unborn') && flags.has('symrefs') && isAskedFor('HEAD');
  const branch = tellsUnborn && refs[0]?.name !== 'HEAD' && session.view.refs.currentBranch();
  if (branch && !session.isHidden('HEAD')) lines.unshift(`unborn HEAD symref-target:${branch}`);
  yield section(lines, flushPacket);
}

function* fetch(session: UploadSession, readArguments: Arguments): Conversation {
  const { view } = session;
  const request = session.newRequest();
  const { flags, common, wants } = request;
  const wantedRefs = new Set<ByteString>();
  let hasHaves = false;
  yield* readArguments((line) => {
    const [word, value] = splitAt(' ', line);
    if (fetchFlags.has(line)) flags.add(line);
    else if (word === 'want-ref' && session.allows('allowRefInWant')) {
      const id = resolveWantedRef(session, value);
      wants.add(id);
      wantedRefs.add(`${id} ${value}`);
    } else if (word === 'have') {
      hasHaves = true;
      request.takeHave(receivedId(value, view.hash));
    } else request.take(line);
  });
  const waitsForDone = flags.has('wait-for-done');
  if (wants.size === 0 && !waitsForDone) return;
  // Git's own server gives out any object that is asked for by its id.
  if (session.options.offers) session.assertReachable(wants, session.visibleRefs);
  if (!flags.has('done') && (hasHaves || waitsForDone)) {
    const acks = common.size === 0 ? ['NAK'] : [...common].map((id) => `ACK ${id}`);
    if (waitsForDone || !request.isReady) {
      yield section(['acknowledgments', ...acks], flushPacket);
      return;
    }
    yield section(['acknowledgments', ...acks, 'ready'], delimiterPacket);
  }
  const boundary = request.cutHistory();
  if (request.isDeepening || request.theirShallow.size + view.shallow.size > 0) {
    yield section(['shallow-info', ...boundary], delimiterPacket);
  }
  if (wantedRefs.size > 0) yield section(['wanted-refs', ...wantedRefs], delimiterPacket);
  yield encodeLines(['packfile']);
  yield* session.deliver(request);
}

function resolveWantedRef({ view: { refs }, isHidden }: UploadSession, name: ByteString): string {
  const isServed = (name === 'HEAD' || name.startsWith('refs/')) && !isHidden(name);
  const id = isServed && refs.exists(name) && refs.resolve(name);
  if (id) return id;
  throw new PlaitError('not-found', `There is no ref ${toDisplayText(name)} here.`);
}
