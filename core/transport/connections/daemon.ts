import { toByteString, toDisplayText } from '../../format/bytes';
import { encodePacket } from '../../format/pkt-line';
import { isRepositoryScope } from '../../store/config/config';
import type { Place, Program } from '../../store/programs/programs';
import type { HostAddress } from '../address';
import { networkError, stallSecondsOf } from '../relay/failures';
import type { TransportScope } from '../scope';
import type { Connection, ServiceRequest } from './connection';
import { programSetup } from './program';
import { StreamConnection } from './stream';

const usualPort = 9418;

/** `core.gitProxy` is a command, or `command for domain`. The first that fits wins. */
function proxyFor({ config, env }: Place, host: string): Program | null {
  const program = { name: 'core.gitProxy', isShellCommand: false, isRepositorys: false };
  if (env.GIT_PROXY_COMMAND) return { ...program, command: env.GIT_PROXY_COMMAND };
  for (const { value, scope } of config.entriesFor('core.gitProxy')) {
    const [command, domain = host] = toDisplayText(value ?? '').split(' for ');
    if (host !== domain && !host.endsWith(`.${domain}`)) continue;
    if (command === 'none' || command === '') return null;
    return { ...program, command, isRepositorys: isRepositoryScope(scope) };
  }
  return null;
}

/** The `git://` protocol. */
export function connectToDaemon(
  scope: TransportScope,
  { host, port: givenPort, path }: HostAddress,
  { service, version }: ServiceRequest,
): Connection {
  const { place } = scope.programs;
  const port = givenPort ?? usualPort;
  const authority = (host.includes(':') ? `[${host}]` : host) + (givenPort ? `:${port}` : '');
  const extra = version > 0 ? `\0version=${version}\0` : '';
  const hello = encodePacket(toByteString(`git-${service} ${path}\0host=${authority}\0${extra}`));
  const proxy = proxyFor(place, host);
  if (proxy) {
    const setup = programSetup(scope, proxy, { args: [host, String(port)] });
    return new StreamConnection(scope, { ...setup, hello });
  }
  return new StreamConnection(scope, {
    opening: { kind: 'socket', route: { host, port } },
    patience: { stallSeconds: stallSecondsOf(place.config) },
    hello,
    explainFailure: (failure) => networkError(failure, authority),
  });
}
