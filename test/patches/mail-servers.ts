import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { SMTPServer } from 'smtp-server';

export const account = { user: 'ann', password: 'open sesame' };

interface Certificate {
  key: string;
  cert: string;
  keyFile: string;
  certFile: string;
}

/** It refuses any recipient named nobody, and any mail that says "unwelcome". */
export async function startSmtp({
  certificate = null as Certificate | null,
  secure = false,
  needsLogin = false,
} = {}) {
  const received: { from: string; to: string[]; text: string; isSecure: boolean }[] = [];
  const refusal = (text: string) => Object.assign(new Error(text), { responseCode: 550 });
  const server = new SMTPServer({
    ...{ key: certificate?.key, cert: certificate?.cert, secure, closeTimeout: 1 },
    disabledCommands: certificate ? [] : ['STARTTLS'],
    authOptional: !needsLogin,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ username, password }, _, done) =>
      username === account.user && password === account.password
        ? done(null, { user: username })
        : done(new Error('Wrong password')),
    onRcptTo: ({ address }, _, done) =>
      done(address.startsWith('nobody@') ? refusal('No such user') : null),
    async onData(stream, { envelope, secure: isSecure }, done) {
      const text = (await buffer(stream)).toString('latin1');
      if (text.includes('unwelcome')) return done(refusal('Not wanted here'));
      const to = envelope.rcptTo.map(({ address }) => address);
      received.push({ from: envelope.mailFrom.address, to, text, isSecure });
      done();
    },
  });
  // A client that distrusts the certificate hangs up.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.server.address() as AddressInfo;
  return { port, received, stop: () => new Promise((done) => server.close(done)) };
}

const dovecot = '/usr/sbin/dovecot';

/** Why the IMAP tests are skipped, or null. In CI they never are. */
export const whyNoImap =
  existsSync(dovecot) || process.env.CI ? null : `${dovecot} is not installed`;

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Dovecot, with one account that has a Drafts folder, and nothing of the machine's own setup. */
export async function startImap({ keyFile, certFile }: Certificate) {
  const folder = mkdtempSync(`${tmpdir()}/plait-imap-`);
  const [port, securePort] = await freePorts(2);
  const { uid, gid, username } = userInfo();
  // It reads no mail as root, so then others must be able to get in.
  const owner = uid === 0 ? 'uid=65534 gid=65534' : `uid=${uid} gid=${gid}`;
  const group = readFileSync('/etc/group', 'utf8').match(
    new RegExp(`^([^:]+):[^:]*:${gid}:`, 'm'),
  )?.[1];
  const users =
    uid === 0
      ? ''
      : `default_internal_user = ${username}\ndefault_login_user = ${username}\ndefault_internal_group = ${group}`;
  chmodSync(folder, 0o755);
  mkdirSync(`${folder}/mail`);
  chmodSync(`${folder}/mail`, 0o777);
  const block = (name: string, ...lines: string[]) => `${name} {\n${lines.join('\n')}\n}`;
  const settings = [
    `base_dir = ${folder}/run\nstate_dir = ${folder}/state\nlog_path = ${folder}/log\n${users}`,
    `protocols = imap\nlisten = 127.0.0.1\nssl_cert = <${certFile}\nssl_key = <${keyFile}`,
    'mail_location = maildir:~\nmail_fsync = never\nauth_failure_delay = 0\nfirst_valid_uid = 1',
    block('passdb', 'driver = passwd-file', `args = ${folder}/passwords`),
    block('userdb', 'driver = static', `args = ${owner} home=${folder}/mail/%u`),
    block('namespace inbox', 'inbox = yes', block('mailbox Drafts', 'auto = create')),
    block('service anvil', 'chroot =', block('unix_listener anvil-auth-penalty', 'mode = 0')),
    block(
      'service imap-login',
      'chroot =',
      block('inet_listener imap', `port = ${port}`),
      block('inet_listener imaps', `port = ${securePort}`),
    ),
  ];
  writeFileSync(`${folder}/passwords`, `${account.user}:{PLAIN}${account.password}\n`);
  writeFileSync(`${folder}/conf`, `${settings.join('\n')}\n`);
  const child = spawn(dovecot, ['-F', '-c', `${folder}/conf`], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(child, 'exit');
  for (let isUp = false; !isUp;) {
    if (child.exitCode !== null) throw new Error('Dovecot did not start');
    const socket = connect(port, '127.0.0.1');
    isUp = await once(socket, 'data').then(
      () => true,
      () => pause(20, false),
    );
    socket.destroy();
  }
  const drafts = `${folder}/mail/${account.user}/.Drafts/cur`;
  return {
    port,
    securePort,
    /** Takes out what was stored. */
    takeDrafts: () =>
      readdirSync(drafts).map((name) => {
        const text = readFileSync(`${drafts}/${name}`, 'latin1');
        rmSync(`${drafts}/${name}`);
        return text;
      }),
    async stop() {
      child.kill();
      await ended;
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
