import { gzipSync } from 'node:zlib';
import { flushPacket, protocolError } from '../../format/pkt-line';
import type { Connection, RequestBody, ServiceRequest } from '../connections/connection';
import { PacketReader, type ChunkSource } from '../packet-reader';
import type { HttpResponse, HttpSession } from './session';

const smallestGzipped = 1024;

const versionHeader = (version: number): Record<string, string> =>
  version > 0 ? { 'Git-Protocol': `version=${version}` } : {};

/** Asks for the refs. The answer's type tells a smart server from a folder of files. */
export function discover(session: HttpSession, { service, version }: ServiceRequest) {
  const path = `info/refs?service=git-${service}`;
  const response = session.request({ path, headers: versionHeader(version) });
  if (response.status === 404) throw session.refusal(response);
  const isSmart = response.contentType === `application/x-git-${service}-advertisement`;
  return { response, isSmart };
}

/** The whole body if it is small; otherwise one that goes on from where the look at it stopped. */
function gathered(make: () => Iterable<Buffer>, limit: number): RequestBody {
  const chunks = make()[Symbol.iterator]();
  let start: Buffer[] | undefined = [];
  for (let length = 0; length <= limit;) {
    const next = chunks.next();
    if (next.done) return Buffer.concat(start);
    start.push(next.value);
    length += next.value.length;
  }
  return function* () {
    const held = start;
    start = undefined;
    yield* held ?? make();
    if (held) yield* { [Symbol.iterator]: () => chunks };
  };
}

export class SmartHttpConnection implements Connection {
  readonly isStateless = true;
  readonly greeting: PacketReader;

  constructor(
    private readonly session: HttpSession,
    private readonly wanted: ServiceRequest,
    { body }: HttpResponse,
  ) {
    this.greeting = new PacketReader(body);
  }

  request(given: RequestBody): PacketReader {
    const { postBuffer } = this.session.settings;
    const body = typeof given === 'function' ? gathered(given, postBuffer) : given;
    // A server that asks for a login only now should do so before a large body is on its way.
    if (typeof body === 'function') this.post(flushPacket);
    return new PacketReader(this.post(body));
  }

  close(isClean: boolean): void {
    if (isClean) this.session.settle();
    this.session.close();
  }

  private post(plain: RequestBody): ChunkSource {
    const { service, version } = this.wanted;
    const isGzipped =
      service === 'upload-pack' && typeof plain === 'object' && plain.length > smallestGzipped;
    const resultType = `application/x-git-${service}-result`;
    this.session.settle();
    const response = this.session.request({
      path: `git-${service}`,
      body: isGzipped ? gzipSync(plain) : plain,
      headers: {
        'Content-Type': `application/x-git-${service}-request`,
        Accept: resultType,
        ...(isGzipped && { 'Content-Encoding': 'gzip' }),
        ...versionHeader(version),
      },
    });
    if (response.status === 404) throw this.session.refusal(response);
    if (response.contentType === 'text/html') throw protocolError('a web page');
    return response.body;
  }
}
