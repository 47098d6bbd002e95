import type { ByteString } from '../../format/bytes';
import { encodeLines, flushPacket, protocolError, quoteReceived } from '../../format/pkt-line';
import { remoteError, remoteText } from '../packet-reader';
import type { TransportScope } from '../scope';
import { fetchEndOf, withArchiveConnection } from './connect';

/** Has another repository make an archive. `args` are those of `archive`. */
export function fetchArchive(
  scope: TransportScope,
  { remote, command, args }: { remote: ByteString; command?: ByteString; args: ByteString[] },
  consume: (pieces: Iterable<Buffer>) => void,
): void {
  const end = fetchEndOf(scope.programs.place.config, remote, command);
  withArchiveConnection(scope, end, (connection) => {
    const lines = encodeLines(args.map((argument) => `argument ${argument}`));
    const reply = connection.request(Buffer.concat([lines, flushPacket]));
    const [answer = ''] = reply.section().lines;
    if (answer.startsWith('NACK ')) throw remoteError(answer.slice(5));
    if (answer !== 'ACK') throw protocolError(quoteReceived(answer));
    const next = reply.sideBand((text) => scope.onMessage?.(remoteText(text).trimEnd()));
    consume(
      (function* () {
        for (let piece = next(); piece; piece = next()) yield piece;
      })(),
    );
  });
}
