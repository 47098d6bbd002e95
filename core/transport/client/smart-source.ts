import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { HashAlgorithm } from '../../format/hash';
import { flushPacket, receivedId } from '../../format/pkt-line';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import type { Connection } from '../connections/connection';
import type { TransportScope } from '../scope';
import { ServerOutput } from '../server-output';
import { encodeCommand, fetchByVersion0, fetchByVersion2 } from './fetch-exchange';
import { checkedName, readGreeting, unsupportedByServer } from './greeting';
import type { Greeting } from './greeting';
import { localTips, Negotiator } from './negotiator';
import type { Delivery, FetchSource, ObjectRequest, RemoteRefs } from './source';

/** A server that speaks the upload-pack protocol, in version 2 or 0. */
export class SmartSource implements FetchSource {
  readonly hash: HashAlgorithm;
  private greeting: Greeting;
  private listed: Ref[] = [];
  /** In version 0, a connection that stays open serves one pack. */
  private isSpent = false;

  /** Takes the connection over, even if it throws. */
  constructor(
    private readonly scope: TransportScope,
    private connection: Connection,
    private readonly reconnect: () => Connection,
  ) {
    try {
      this.greeting = readGreeting(connection.greeting);
    } catch (error) {
      connection.close(false);
      throw error;
    }
    this.hash = this.greeting.hash;
  }

  listRefs(prefixes: ByteString[] = []): RemoteRefs {
    const { greeting, hash } = this;
    if (greeting.version === 0) return { refs: (this.listed = greeting.refs) };
    const unborn = greeting.capabilities.hasFeature('ls-refs', 'unborn') ? ['unborn'] : [];
    const args = ['peel', 'symrefs', ...unborn, ...prefixes.map((it) => `ref-prefix ${it}`)];
    const reader = this.connection.request(encodeCommand(greeting, 'ls-refs', args));
    const found: RemoteRefs = { refs: [] };
    for (let line; (line = reader.line()) !== null;) {
      const [id, name, ...attributes] = line.split(' ');
      const [target, peeled] = ['symref-target:', 'peeled:'].map((key) =>
        attributes.find((attribute) => attribute.startsWith(key))?.slice(key.length),
      );
      if (id === 'unborn') {
        if (name === 'HEAD' && target) found.unbornHead = checkedName(target);
        continue;
      }
      const ref: Ref = { name: checkedName(name), id: receivedId(id, hash) };
      if (target) ref.target = checkedName(target);
      if (peeled) ref.peeled = receivedId(peeled, hash);
      found.refs.push(ref);
    }
    this.listed = found.refs;
    return found;
  }

  deliver(repository: Repository, asked: ObjectRequest): Delivery {
    if (this.isSpent) this.connectAgain();
    const { scope, connection, greeting } = this;
    const shallow = [...repository.shallow];
    const request = this.feasible(asked, shallow.length > 0);
    const { extraTips = [], skipsNegotiation } = request;
    const tips = skipsNegotiation ? [] : [...localTips(repository), ...extraTips];
    const advertised = new Set(this.listed.map(({ id, peeled }) => peeled ?? id));
    const output = new ServerOutput(scope);
    this.isSpent = greeting.version === 0 && !connection.isStateless;
    return (greeting.version === 2 ? fetchByVersion2 : fetchByVersion0)({
      connection,
      greeting,
      request,
      shallow,
      negotiator: new Negotiator(repository, tips, advertised),
      wantsProgress: scope.onProgress !== undefined,
      onServerOutput: output.write,
    });
  }

  close(isClean: boolean): void {
    const { connection } = this;
    try {
      if (isClean && !this.isSpent && !connection.isStateless) connection.request(flushPacket);
    } finally {
      connection.close(isClean);
    }
  }

  private connectAgain(): void {
    const spent = this.connection;
    this.connection = this.reconnect();
    spent.close(true);
    this.greeting = readGreeting(this.connection.greeting);
  }

  /** Refuses what the server cannot do, but for a filter, without which the result is only larger. */
  private feasible(request: ObjectRequest, isShallow: boolean): ObjectRequest {
    const { version, capabilities, refs } = this.greeting;
    const can = (original: string, feature: string) =>
      version === 2 ? capabilities.hasFeature('fetch', feature) : capabilities.has(original);
    const { deepening, filter, wants } = request;
    const needs: [unknown, string, string][] = [
      [deepening ?? isShallow, 'shallow', 'shallow history'],
      [deepening?.since, 'deepen-since', 'cutting history at a date'],
      [deepening?.exclude?.length, 'deepen-not', 'cutting history at a ref'],
      [deepening?.isRelative, 'deepen-relative', 'deepening by a number of commits'],
    ];
    for (const [isNeeded, capability, what] of needs) {
      if (isNeeded && !can(capability, 'shallow')) throw unsupportedByServer(what);
    }
    const servesAnyId = ['tip', 'reachable'].some((it) =>
      capabilities.has(`allow-${it}-sha1-in-want`),
    );
    const advertised = new Set(refs.map(({ id }) => id));
    const hidden = version === 0 && !servesAnyId && wants.find((id) => !advertised.has(id));
    if (hidden) {
      const message = `The server gives out only what its refs point to, and ${hidden} is not among that. Fetch a branch or tag.`;
      throw new PlaitError('remote-refused', message);
    }
    if (!filter || can('filter', 'filter')) return request;
    this.scope.onWarning?.('The server does not filter objects, so it sends them all.');
    return { ...request, filter: undefined };
  }
}
