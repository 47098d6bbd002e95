import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { Band, encodePacket, encodeSideBand, flushPacket } from '../../core/format/pkt-line';
import { Programs, userPlace } from '../../core/store/programs/programs';
import { openRepository } from '../../core/store/repository';
import { folderNameFor, parseAddress } from '../../core/transport/address';
import { listRemoteRefs } from '../../core/transport/client/connect';
import { readGreeting } from '../../core/transport/client/greeting';
import { Credentials } from '../../core/transport/credentials';
import { PacketReader } from '../../core/transport/packet-reader';
import { configForUrl } from '../../core/transport/url-config';
import { TestRepository } from '../support/git';
import { fail } from './pair';

/** A repository whose `ssh` connects to nothing, and only notes its arguments. */
function withNotingSsh() {
  const repository = TestRepository.init();
  const [program, notes] = ['ssh', 'notes'].map((name) => join(repository.path, name));
  repository.write({ ssh: `#!/bin/sh\nprintf '%s\\n' "$@" >${notes}\nexit 1\n` });
  chmodSync(program, 0o755);
  repository.git('config', 'core.sshCommand', program);
  const takeNotes = () => {
    const text = existsSync(notes) ? readFileSync(notes, 'utf8') : null;
    rmSync(notes, { force: true });
    return text;
  };
  return { repository, takeNotes };
}

test('ssh is given the arguments that Git gives it', async () => {
  const { repository, takeNotes } = withNotingSsh();
  const cases = [
    ['me@127.0.0.1:a b/c.git'],
    ['ssh://me@[::1]:2222/~me/a%20b'],
    ['[127.0.0.1:22]:/srv/$(x)'],
    ['[::1]:repo', 'ssh.variant=simple'],
    ['git+ssh://127.0.0.1:23/r', 'ssh.variant=tortoiseplink'],
  ];
  for (const [url, setting = 'protocol.version=2'] of cases) {
    const args = ['-c', setting, 'ls-remote', url];
    repository.run(args);
    const expected = takeNotes();
    await fail(repository, args);
    expect(expected).not.toBeNull();
    expect(takeNotes()).toBe(expected);
  }
});

test('an address that could run a program, or a forbidden protocol, is refused', async () => {
  const { repository, takeNotes } = withNotingSsh();
  const refused = {
    'ssh://-oProxyCommand=x/repo': 'dash',
    'ssh://%2DoProxyCommand=x/repo': 'dash',
    '-oProxyCommand=x:repo': 'dash',
    '127.0.0.1:--upload-pack=x': 'dash',
    'ssh://a`b`/repo': 'no host or user name can hold',
    'ext::ssh x': 'remote helper',
    'gopher://127.0.0.1/repo': 'does not speak',
  };
  for (const [url, why] of Object.entries(refused)) {
    expect(await fail(repository, ['ls-remote', '--', url])).toContain(why);
  }
  expect(await fail(repository, '-c protocol.ssh.allow=never fetch 127.0.0.1:r')).toContain(
    'not allowed',
  );
  expect(await fail(repository, 'fetch 127.0.0.1:r', { GIT_ALLOW_PROTOCOL: 'https' })).toContain(
    'not allowed',
  );
  expect(await fail(repository, 'fetch .', { GIT_PROTOCOL_FROM_USER: '0' })).toContain(
    'not allowed',
  );
  const opened = openRepository(repository.path, { env: repository.env });
  const programs = new Programs(opened, { isTrusted: () => false });
  expect(() => listRemoteRefs({ programs }, '127.0.0.1:r')).toThrow('Trust the repository');
  expect(takeNotes()).toBeNull();
});

test('control characters reach no credential helper, and a password no message', () => {
  for (const url of ['https://me:secret@a.test/%0Ahost=b.test', 'https://me%0d:secret@a.test/']) {
    expect(() => parseAddress(url)).toThrow(/^(?!.*secret).*control character/);
  }
  expect(() => parseAddress('https://me:sec/ret@a.test/')).toThrow(/^(?!.*sec).*not a valid URL/);
  const programs = new Programs(userPlace('.', TestRepository.init().env));
  const target = { protocol: 'https', host: 'a.test', username: 'me\nhost=b.test' };
  expect(() => new Credentials({ programs }, target)).toThrow('control character');
});

test('settings for a URL are chosen as Git chooses them', () => {
  const repository = TestRepository.init();
  const patterns = [
    'https://a.test/x/y',
    'https://me@a.test',
    'https://*.test/x/y/z',
    'https://A.test:443/x/',
  ];
  for (const pattern of patterns) repository.git('config', `http.${pattern}.userAgent`, pattern);
  repository.git('config', 'http.userAgent', 'plain');
  const opened = openRepository(repository.path, { env: repository.env });
  const urls = [
    'a.test/x/y/z',
    'me@a.test/x',
    'me@a.test/xy',
    'b.test/x/y/z',
    'c.b.test/x/y/z',
    'a.test:8/x',
  ];
  for (const url of urls.map((rest) => `https://${rest}`)) {
    expect(configForUrl(opened, 'http', new URL(url)).get('http.userAgent'), url).toBe(
      repository.git('config', '--get-urlmatch', 'http.userAgent', url),
    );
  }
});

test.each([
  ['https://me:pw@a.test/team/app.git/', 'app'],
  ['me@a.test:app.git', 'app'],
  ['/srv/app/.git', 'app'],
  ['ssh://me:pw@a.test:22/', 'a.test'],
  ['../all.bundle', 'all'],
  ['https://a.test/..', ''],
])('a clone of %s goes into "%s"', (url, name) => expect(folderNameFor(url)).toBe(name));

function readerOf(bytes: Buffer, size: number) {
  let start = 0;
  return new PacketReader(() =>
    start < bytes.length ? bytes.subarray(start, (start += size)) : null,
  );
}

test('side-band data survives any division, and any cut is noticed', () => {
  const data = fc.uint8Array({ maxLength: 300 });
  fc.assert(
    fc.property(data, fc.integer({ min: 1, max: 50 }), fc.nat(), (bytes, size, cut) => {
      const noise = encodeSideBand(Band.progress, Buffer.from('noise'));
      const stream = Buffer.concat([noise, encodeSideBand(Band.data, bytes, 20), flushPacket]);
      const read = (sent: Buffer) => {
        const source = readerOf(sent, size).sideBand(() => undefined);
        const chunks = [];
        for (let chunk; (chunk = source());) chunks.push(chunk);
        return Buffer.concat(chunks);
      };
      expect(read(stream)).toEqual(Buffer.from(bytes));
      expect(() => read(stream.subarray(0, cut % stream.length))).toThrow('connection ended');
    }),
  );
});

test('any greeting or address is understood or refused with an explanation', () => {
  const word = fc.constantFrom(
    'a'.repeat(40),
    ' ',
    '\0',
    'HEAD',
    '^{}',
    'shallow ',
    'symref=',
    'version 2',
    '\x1b',
  );
  const part = fc.constantFrom(
    'ssh://',
    'https://',
    'file://',
    '@',
    ':',
    '/',
    '[',
    ']',
    '-',
    '%',
    '%2d',
    'a',
    '1',
  );
  const joined = (piece: fc.Arbitrary<string>) => fc.array(piece).map((all) => all.join(''));
  const orRefused = <T>(read: () => T) => {
    try {
      return read();
    } catch (error) {
      expect(error).toBeInstanceOf(PlaitError);
    }
  };
  fc.assert(
    fc.property(fc.array(joined(word)), joined(part), (lines, url) => {
      const stream = Buffer.concat([...lines.map(encodePacket), flushPacket]);
      for (const { id } of orRefused(() => readGreeting(readerOf(stream, 9)))?.refs ?? []) {
        expect(id).toBe('a'.repeat(40));
      }
      const address = orRefused(() => parseAddress(url));
      if (address?.protocol === 'ssh') expect(address.user || address.host).not.toMatch(/^-/);
    }),
    { numRuns: 500 },
  );
});
