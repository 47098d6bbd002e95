import type { ByteString } from '../../format/bytes';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import {
  delimiterPacket,
  encodeLines,
  flushPacket,
  protocolError,
  quoteReceived,
  receivedId,
} from '../../format/pkt-line';
import type { Connection } from '../connections/connection';
import type { PacketReader } from '../packet-reader';
import type { Greeting } from './greeting';
import type { Negotiator } from './negotiator';
import type { Delivery, ObjectRequest } from './source';

/** One request for a pack, which the server is known to be able to meet. */
interface FetchExchange {
  connection: Connection;
  greeting: Greeting;
  request: ObjectRequest;
  negotiator: Negotiator;
  /** Where the history here ends. */
  shallow: ObjectId[];
  wantsProgress: boolean;
  onServerOutput: (bytes: ByteString) => void;
}

type Boundary = Pick<Delivery, 'shallow' | 'unshallow'>;

const haveLines = (ids: Iterable<ObjectId>) => [...ids].map((id) => `have ${id}`);

/** What follows the wants, in either version. */
function limitLines({ request: { deepening, filter }, shallow }: FetchExchange): ByteString[] {
  const { depth, since, exclude = [] } = deepening ?? {};
  return [
    ...shallow.map((id) => `shallow ${id}`),
    ...(depth === undefined ? [] : [`deepen ${depth}`]),
    ...(since === undefined ? [] : [`deepen-since ${since}`]),
    ...exclude.map((name) => `deepen-not ${name}`),
    ...(filter ? [`filter ${filter}`] : []),
  ];
}

function parseBoundary(lines: ByteString[], hash: HashAlgorithm): Boundary {
  const boundary: Boundary = { shallow: [], unshallow: [] };
  for (const line of lines) {
    const [word, id] = line.split(' ');
    if (word !== 'shallow' && word !== 'unshallow') throw protocolError(quoteReceived(line));
    boundary[word].push(receivedId(id, hash));
  }
  return boundary;
}

export function encodeCommand({ capabilities }: Greeting, name: string, args: ByteString[]) {
  const head = encodeLines([`command=${name}`, ...capabilities.introduction()]);
  return Buffer.concat([head, delimiterPacket, encodeLines(args), flushPacket]);
}

export function fetchByVersion2(exchange: FetchExchange): Delivery {
  const { connection, greeting, request, negotiator } = exchange;
  const flags = [
    'ofs-delta',
    // The bases of a thin pack could be among the objects that a partial clone lacks.
    !request.filter && 'thin-pack',
    !exchange.wantsProgress && 'no-progress',
    request.includeTags && 'include-tag',
    request.deepening?.isRelative && 'deepen-relative',
  ].filter((flag) => typeof flag === 'string');
  const fixed = [...flags, ...limitLines(exchange), ...request.wants.map((id) => `want ${id}`)];
  let boundary: Boundary = { shallow: [], unshallow: [] };
  for (;;) {
    const batch = negotiator.nextBatch();
    const isDone = batch.length === 0;
    const args = [...fixed, ...haveLines(negotiator.common), ...haveLines(batch)];
    const reader = connection.request(
      encodeCommand(greeting, 'fetch', isDone ? [...args, 'done'] : args),
    );
    for (let end = 'delimiter'; end === 'delimiter';) {
      const name = reader.line();
      if (name === 'packfile')
        return { ...boundary, pack: reader.sideBand(exchange.onServerOutput) };
      if (name !== 'acknowledgments' && name !== 'shallow-info') {
        throw protocolError(`${quoteReceived(name ?? '')} in place of a pack`);
      }
      const section = reader.section();
      ({ end } = section);
      if (name === 'shallow-info') boundary = parseBoundary(section.lines, greeting.hash);
      for (const line of section.lines) {
        if (line.startsWith('ACK '))
          negotiator.acknowledge(receivedId(line.slice(4), greeting.hash));
      }
    }
    if (isDone) throw protocolError('no pack');
  }
}

/** Reads one round's answers. True when the server needs to hear no more. */
function readAcknowledgments(reader: PacketReader, { greeting, negotiator }: FetchExchange) {
  for (let isReady = false; ;) {
    const line = reader.line() ?? '';
    if (line === 'NAK') return isReady;
    const [word, id, status] = line.split(' ');
    if (word !== 'ACK') throw protocolError(`${quoteReceived(line)} in place of an acknowledgment`);
    if (status === undefined) return true;
    if (status === 'ready') isReady = true;
    else negotiator.acknowledge(receivedId(id, greeting.hash));
  }
}

export function fetchByVersion0(exchange: FetchExchange): Delivery {
  const { connection, greeting, request, negotiator } = exchange;
  const { capabilities, hash } = greeting;
  const { deepening, filter } = request;
  const [acknowledging] = capabilities.among('multi_ack_detailed', 'multi_ack');
  const [sideBand] = capabilities.among('side-band-64k', 'side-band');
  const chosen = capabilities.among(
    acknowledging,
    sideBand,
    'ofs-delta',
    !filter && 'thin-pack',
    !exchange.wantsProgress && 'no-progress',
    request.includeTags && 'include-tag',
    deepening?.isRelative && 'deepen-relative',
    deepening?.since !== undefined && 'deepen-since',
    !!deepening?.exclude?.length && 'deepen-not',
    filter && 'filter',
  );
  const wants = request.wants.map((id) => `want ${id}`);
  wants[0] = [wants[0], ...chosen, ...capabilities.introduction()].join(' ');
  const opening = Buffer.concat([encodeLines([...wants, ...limitLines(exchange)]), flushPacket]);
  let boundary: Boundary = { shallow: [], unshallow: [] };
  let isFirst = true;
  const send = (haves: ObjectId[], ending: Buffer) => {
    const repeats = isFirst || connection.isStateless;
    const state = repeats ? [opening, encodeLines(haveLines(negotiator.common))] : [];
    const lines = encodeLines(haveLines(haves));
    const reader = connection.request(Buffer.concat([...state, lines, ending]));
    if (repeats && deepening) boundary = parseBoundary(reader.section().lines, hash);
    isFirst = false;
    return reader;
  };
  for (let batch; acknowledging && (batch = negotiator.nextBatch()).length > 0;) {
    if (readAcknowledgments(send(batch, flushPacket), exchange)) break;
  }
  const reader = send(acknowledging ? [] : negotiator.nextBatch(), encodeLines(['done']));
  readAcknowledgments(reader, exchange);
  return {
    shallow: [...boundary.shallow, ...greeting.shallow],
    unshallow: boundary.unshallow,
    pack: sideBand ? reader.sideBand(exchange.onServerOutput) : reader.raw,
  };
}
