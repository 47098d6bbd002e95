import { resolve } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { badConfigValue, expandHome, type Config } from '../../store/config/config';
import type { Place } from '../../store/programs/programs';
import { remoteFor, type Remote } from '../../store/remotes';
import { assertProtocolAllowed, parseAddress, type Address } from '../address';
import { isBundleFile } from '../bundles/bundle-file';
import type { Connection, Service, ServiceRequest } from '../connections/connection';
import { connectToDaemon } from '../connections/daemon';
import { connectLocally } from '../connections/local';
import { connectBySsh } from '../connections/ssh';
import { HttpSession } from '../http/session';
import { discover, SmartHttpConnection } from '../http/smart';
import type { TransportScope } from '../scope';
import { bundleSource } from './bundle-source';
import { DumbSource } from './dumb-source';
import { SmartSource } from './smart-source';
import type { FetchSource, RemoteRefs } from './source';

/** One of a remote's addresses. */
interface RemoteEnd {
  remote: Remote;
  url: ByteString;
  /** What to run there, in place of the remote's own setting or the usual service. */
  command?: ByteString;
}

function protocolVersionOf(config: Config): ServiceRequest['version'] {
  const entry = config.entry('protocol.version');
  const version = ([0, 1, 2] as const).find((it) => String(it) === (entry?.value ?? '2'));
  if (version === undefined) throw badConfigValue(entry!, '0, 1 or 2');
  return version;
}

/** A relative path starts at the top of the working tree. */
export function localPathOf({ workTree, cwd, env }: Place, path: string): string {
  return resolve(workTree ?? cwd, expandHome(path, env) ?? path);
}

function prepare(
  { programs }: TransportScope,
  { remote, url, command }: RemoteEnd,
  service: Service,
) {
  const { place } = programs;
  const { config } = place;
  if (config.get(`remote.${remote.name}.vcs`)) {
    const message = `${toDisplayText(remote.name)} needs a remote helper, which Plait never runs. Give it an https, ssh or git URL.`;
    throw new PlaitError('bad-url', message);
  }
  const parsed = parseAddress(url);
  assertProtocolAllowed(place, parsed.protocol);
  const address: Address =
    parsed.protocol === 'file' ? { ...parsed, path: localPathOf(place, parsed.path) } : parsed;
  const configured = programs.configured(`remote.${remote.name}.${service.replace('-', '')}`);
  if (configured && command === undefined) programs.assertMayRun(configured);
  const version = protocolVersionOf(config);
  const proxy = config.get(`remote.${remote.name}.proxy`);
  const request: ServiceRequest = {
    service,
    // Pushing has no version 2.
    version: service === 'receive-pack' && version === 2 ? 0 : version,
    command: command === undefined ? configured?.command : toDisplayText(command),
    proxy,
  };
  return { address, request };
}

function connectDirectly(
  scope: TransportScope,
  address: Exclude<Address, { url: URL }>,
  request: ServiceRequest,
): Connection {
  if (address.protocol === 'file') return connectLocally(scope, address.path, request);
  return (address.protocol === 'ssh' ? connectBySsh : connectToDaemon)(scope, address, request);
}

function overHttp<T>(
  scope: TransportScope,
  url: URL,
  request: ServiceRequest,
  use: (session: HttpSession, found: ReturnType<typeof discover>) => T,
): T {
  const session = new HttpSession(scope, url, request.proxy);
  try {
    return use(session, discover(session, request));
  } catch (error) {
    session.close();
    throw error;
  }
}

function openSource(scope: TransportScope, end: RemoteEnd): FetchSource {
  const { address, request } = prepare(scope, end, 'upload-pack');
  if ('url' in address) {
    return overHttp(scope, address.url, request, (session, { response, isSmart }) => {
      if (!isSmart) return new DumbSource(scope, session, response);
      const connection = new SmartHttpConnection(session, request, response);
      return new SmartSource(scope, connection, () => connection);
    });
  }
  if (address.protocol === 'file') {
    const bundle = [address.path, `${address.path}.bundle`].find(isBundleFile);
    if (bundle) return bundleSource(scope, bundle);
  }
  const connect = () => connectDirectly(scope, address, request);
  return new SmartSource(scope, connect(), connect);
}

function openForPush(scope: TransportScope, end: RemoteEnd): Connection {
  const { address, request } = prepare(scope, end, 'receive-pack');
  if (!('url' in address)) return connectDirectly(scope, address, request);
  return overHttp(scope, address.url, request, (session, { response, isSmart }) => {
    if (isSmart) return new SmartHttpConnection(session, request, response);
    const message = `${session.url} is a plain web server, which takes no pushes. Give the remote a push URL.`;
    throw new PlaitError('remote-refused', message);
  });
}

function using<Open extends { close(isClean: boolean): void }, T>(
  open: Open,
  work: (it: Open) => T,
) {
  let isClean = false;
  try {
    const result = work(open);
    isClean = true;
    return result;
  } finally {
    open.close(isClean);
  }
}

export function withSource<T>(scope: TransportScope, end: RemoteEnd, work: (it: FetchSource) => T) {
  return using(openSource(scope, end), work);
}

export function withPushConnection<T>(
  scope: TransportScope,
  end: RemoteEnd,
  work: (connection: Connection) => T,
): T {
  return using(openForPush(scope, end), work);
}

export function withArchiveConnection<T>(
  scope: TransportScope,
  end: RemoteEnd,
  work: (connection: Connection) => T,
): T {
  const { address, request } = prepare(scope, end, 'upload-archive');
  if (!('url' in address))
    return using(connectDirectly(scope, address, { ...request, version: 0 }), work);
  throw new PlaitError(
    'bad-url',
    'Archives are not fetched over HTTP. Give an ssh or git URL, or a path.',
  );
}

export function fetchEndOf(config: Config, nameOrUrl: ByteString, command?: ByteString): RemoteEnd {
  const remote = remoteFor(config, nameOrUrl);
  return { remote, url: remote.urls[0], command };
}

export function listRemoteRefs(
  scope: TransportScope,
  nameOrUrl: ByteString,
  { prefixes, command }: { prefixes?: ByteString[]; command?: ByteString } = {},
): RemoteRefs & { hash: 'sha1' | 'sha256' } {
  return withSource(
    scope,
    fetchEndOf(scope.programs.place.config, nameOrUrl, command),
    (source) => ({
      ...source.listRefs(prefixes),
      hash: source.hash.name,
    }),
  );
}
