import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { encodeLines, encodePacket, flushPacket, receivedId } from '../../format/pkt-line';
import { protocolError, quoteReceived } from '../../format/pkt-line';
import type { Repository } from '../../store/repository';
import type { Connection } from '../connections/connection';
import { PacketReader, remoteText } from '../packet-reader';
import { packFor } from '../packs/outgoing';
import type { TransportHooks } from '../scope';
import { ServerOutput } from '../server-output';
import { checkedName, type Greeting } from './greeting';

/** Null stands for no ref. */
interface PushCommand {
  name: ByteString;
  from: ObjectId | null;
  to: ObjectId | null;
}

interface PushOrder {
  commands: PushCommand[];
  isAtomic?: boolean;
  isThin?: boolean;
  options: ByteString[];
  /** For a signed push: is given the lines of the commands, and gives the signed certificate. */
  certify?: (commandLines: ByteString[]) => ByteString;
}

/** What the server did with one command. Some servers put the commits under another name. */
export interface CommandReport extends Partial<PushCommand> {
  /** Display text; absent when it was done. */
  refusal?: string;
  isForced?: boolean;
}

function encodeOrder({ hash, shallow }: Repository, { capabilities }: Greeting, order: PushOrder) {
  const chosen = [
    ...capabilities.among('report-status-v2', 'report-status').slice(0, 1),
    ...capabilities.among('side-band-64k', order.isAtomic && 'atomic'),
    ...capabilities.among(order.options.length > 0 && 'push-options'),
    ...capabilities.introduction(),
  ];
  const lines = order.commands.map(
    ({ name, from, to }) => `${from ?? hash.nullId} ${to ?? hash.nullId} ${name}`,
  );
  const certificate = order.certify?.(lines).replace(/\n$/, '').split('\n');
  const [first, ...rest] = certificate ? ['push-cert', ...certificate, 'push-cert-end'] : lines;
  return Buffer.concat([
    encodeLines([...shallow].map((id) => `shallow ${id}`)),
    encodePacket(`${first}\0 ${chosen.join(' ')}`),
    encodeLines(rest),
    flushPacket,
    ...(order.options.length > 0 ? [...order.options.map(encodePacket), flushPacket] : []),
  ]);
}

function parseReport([unpack = '', ...lines]: ByteString[], { hash }: Greeting) {
  if (!unpack.startsWith('unpack ')) throw protocolError(`${quoteReceived(unpack)} as its report`);
  const trouble = unpack === 'unpack ok' ? undefined : remoteText(unpack.slice(7));
  const idOrNull = (text: ByteString) => (text === hash.nullId ? null : receivedId(text, hash));
  const reports = new Map<ByteString, CommandReport>();
  let last: CommandReport = {};
  for (const line of lines) {
    const [word, name, ...more] = line.split(' ');
    const rest = more.join(' ');
    if (word === 'ok') reports.set(name, (last = {}));
    else if (word === 'ng') reports.set(name, (last = { refusal: remoteText(rest) || 'failed' }));
    else if (word !== 'option') throw protocolError(`${quoteReceived(line)} in its report`);
    else if (name === 'refname') last.name = checkedName(rest);
    else if (name === 'old-oid') last.from = idOrNull(rest);
    else if (name === 'new-oid') last.to = idOrNull(rest);
    else if (name === 'forced-update') last.isForced = true;
  }
  return { reports, trouble };
}

/** Sends commands and the objects that they need. Gives the server's answer to each, by name. */
export function sendPack(
  hooks: TransportHooks,
  repository: Repository,
  connection: Connection,
  greeting: Greeting,
  order: PushOrder,
): Map<ByteString, CommandReport> {
  const { capabilities } = greeting;
  const { commands } = order;
  const head = encodeOrder(repository, greeting, order);
  const wants = commands.flatMap(({ to }) => to ?? []);
  const reader = connection.request(function* () {
    yield head;
    if (wants.length === 0) return;
    yield* packFor(repository, {
      wants,
      haves: [...greeting.refs.map(({ id }) => id), ...greeting.borrowed],
      theirShallow: greeting.shallow,
      thin: order.isThin !== false && !capabilities.has('no-thin'),
      offsetDeltas: capabilities.has('ofs-delta'),
      onProgress: hooks.onProgress,
      throwIfCancelled: hooks.throwIfCancelled,
    });
  });
  const output = new ServerOutput(hooks);
  const band = capabilities.has('side-band-64k') ? reader.sideBand(output.write) : null;
  const isReported = capabilities.among('report-status-v2', 'report-status').length > 0;
  let lines = ['unpack ok', ...commands.map(({ name }) => `ok ${name}`)];
  let hasReport = false;
  try {
    if (isReported) ({ lines } = (band ? new PacketReader(band) : reader).section());
    hasReport = isReported;
    // What the server's later hooks print.
    while (band?.());
  } catch (error) {
    if (!(error instanceof PlaitError) || !['network', 'cancelled'].includes(error.code))
      throw error;
    // With the report in hand, the push has happened, whatever became of the connection.
    if (!hasReport) {
      const message = `${error.message} The server may have taken the push all the same: fetch to see.`;
      throw new PlaitError(error.code, message, error.data);
    }
  } finally {
    output.end();
  }
  const { reports, trouble } = parseReport(lines, greeting);
  for (const { name } of trouble === undefined ? [] : commands) {
    reports.set(name, { refusal: `the pack was not accepted: ${trouble}` });
  }
  return reports;
}
