import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isolatedEnv, tempFolder } from '../git';
import { runProgram } from '../run-program';

interface SeenRequest {
  method?: string;
  path: string;
  headers: Record<string, string | undefined>;
}

export interface TestServer<Options> {
  url: string;
  port: number;
  /** Puts these over the options that it started with, and forgets what it has seen. */
  set(options?: Partial<Options>): Promise<void>;
  seen(): Promise<{ requests: SeenRequest[] }>;
  stop(): Promise<void>;
}

let hosting: ChildProcess | undefined;
let tickets = 0;
const waiting = new Map<number, (result: never) => void>();
const running = new Set<{ stop(): Promise<void> }>();

function ask<Result>(order: string, key: number, value?: unknown) {
  hosting ??= fork(fileURLToPath(new URL('host.js', import.meta.url)), {
    execArgv: [],
    env: isolatedEnv(),
    serialization: 'advanced',
  }).on('message', ({ ticket, result }) => waiting.get(ticket)?.(result as never));
  const ticket = tickets++;
  hosting.send({ ticket, order, key, value });
  return new Promise<Result>((resolve) => waiting.set(ticket, resolve));
}

async function start<Options>(kind: string, scheme: string, options: object, host = '127.0.0.1') {
  const key = tickets++;
  const { port } = await ask<{ port: number }>('start', key, { kind, host, options });
  const server: TestServer<Options> = {
    url: `${scheme}${host}:${port}`,
    port,
    set: (changes) => ask('set', key, { ...options, ...changes }),
    seen: () => ask('seen', key),
    async stop() {
      if (!running.delete(server)) return;
      await ask('stop', key);
      if (running.size > 0 || !hosting) return;
      const ending = hosting;
      hosting = undefined;
      ending.disconnect();
      await once(ending, 'exit');
    },
  };
  running.add(server);
  return server;
}

/** For `afterAll`. */
export async function stopServers() {
  for (const server of [...running]) await server.stop();
}

/** `git daemon` for the repositories in a folder. It takes pushes. */
export function startDaemon(root: string) {
  const args = ['daemon', '--inetd', '--export-all', '--enable=receive-pack'];
  const more = ['--informative-errors', '--log-destination=none', `--base-path=${root}`];
  return start('inetd', 'git://', { file: 'git', args: [...args, ...more], env: isolatedEnv() });
}

export interface HttpOptions {
  /** `user:password`. */
  login?: string;
  /** Only requests whose method and path hold this need the login. */
  loginOnlyFor?: string;
  tls?: { key: string; cert: string; ca?: string; requestCert?: boolean };
  /** Serve the files as they are. */
  dumb?: boolean;
  gzip?: boolean;
  /** Behave as a server that has never heard of version 2. */
  version0?: boolean;
  /** Send every request to this origin. */
  redirect?: string;
  /** Answer every request with this. */
  answer?: { status: number; headers?: Record<string, string>; body?: string };
}

/** `git http-backend` for the repositories in a folder. It takes pushes. */
export function startHttp(root: string, options: HttpOptions = {}) {
  const scheme = options.tls ? 'https://' : 'http://';
  return start<HttpOptions>('web', scheme, { ...options, root, env: isolatedEnv() });
}

/** Forwards and tunnels, to loopback only. */
export const startProxy = (options: { login?: string } = {}) =>
  start<typeof options>('proxy', 'http://', options);

export const startSocksProxy = () => start('socks', 'socks5h://', {});

interface Fault {
  fault: 'cut' | 'stall' | 'flip';
  /** The byte at which it happens. */
  at: number;
  /** Count from the start of the pack, since what comes before it differs in length each time. */
  inPack: boolean;
  /** `down` is from the server, and the default. */
  way: 'up' | 'down';
}

/** Stands in front of a server, to cut, stall or damage what passes. */
export function startWire(server: { url: string; port: number }) {
  const scheme = server.url.slice(0, server.url.indexOf('127.'));
  return start<Fault>('wire', scheme, { to: server.port });
}

function runTool(folder: string, program: string, args: string[]) {
  const { status, stderr } = runProgram(program, args, { cwd: folder, env: isolatedEnv(folder) });
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
}

/** A certificate that is its own authority. Name `certFile` in `http.sslCAInfo` to trust it. */
export function makeCertificate(names = 'IP:127.0.0.1') {
  const folder = tempFolder();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';
  const rest = `-subj /CN=test -addext subjectAltName=${names} -keyout key.pem -out cert.pem`;
  runTool(folder, 'openssl', `${request} ${rest}`.split(' '));
  const [keyFile, certFile] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const [key, cert] = [keyFile, certFile].map((file) => readFileSync(file, 'utf8'));
  return { key, cert, keyFile, certFile };
}

const sshd = '/usr/sbin/sshd';

/** Why the SSH tests are skipped, or null. In CI they never are. */
export const whyNoSshd = existsSync(sshd) || process.env.CI ? null : `${sshd} is not installed`;

/**
 * OpenSSH's server, for this user, with keys of its own. A repository's URL is `url` and its path.
 * `command` is for `core.sshCommand`, and makes ssh ignore the user's own keys and settings.
 */
export async function startSshd() {
  const folder = tempFolder('ssh');
  const at = (name: string) => join(folder, name);
  const passphrase = 'open sesame';
  for (const [name, secret] of Object.entries({ host: '', plain: '', locked: passphrase })) {
    runTool(folder, 'ssh-keygen', ['-q', '-t', 'ed25519', '-a', '1', '-N', secret, '-f', name]);
  }
  const publicKey = (name: string) => readFileSync(at(`${name}.pub`), 'utf8');
  writeFileSync(at('authorized'), publicKey('plain') + publicKey('locked'));
  writeFileSync(at('known'), `test-server ${publicKey('host')}`);
  const settings = [
    `HostKey ${at('host')}`,
    `AuthorizedKeysFile ${at('authorized')}`,
    `SetEnv HOME=${folder} GIT_CONFIG_NOSYSTEM=1`,
    ...['StrictModes', 'UsePAM', 'PasswordAuthentication', 'PermitUserRC'].map((it) => `${it} no`),
    'KbdInteractiveAuthentication no',
    'AcceptEnv GIT_PROTOCOL',
    'KexAlgorithms curve25519-sha256',
  ];
  writeFileSync(at('config'), settings.join('\n'));
  // Run as root, sshd needs the empty folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const options = { file: sshd, args: ['-i', '-e', '-f', at('config')], env: {} };
  const server = await start('inetd', `ssh://${userInfo().username}@`, options);
  /** The key `host` is one that the server does not accept. */
  const commandWith = ({ key = 'plain', knownHosts = at('known') } = {}) =>
    `ssh -F none -i ${at(key)} -o IdentitiesOnly=yes -o IdentityAgent=none -o HostKeyAlias=test-server` +
    ` -o UserKnownHostsFile=${knownHosts} -o GlobalKnownHostsFile=none -o CheckHostIP=no`;
  return { ...server, command: commandWith(), commandWith, passphrase, folder };
}
