import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { deflateSync, gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { formatPackEntry, formatPackHeader } from '../../core/format/packs/pack-entry';
import { encodePacket, flushPacket } from '../../core/format/pkt-line';
import { receivePushes } from '../../core/operations/receive-push';
import { Daemon, type DaemonOptions } from '../../core/transport/serving/daemon';
import { openServedRepository } from '../../core/transport/serving/served-repository';
import { serveUploadPack } from '../../core/transport/serving/upload-pack';
import { plaitGit } from '../support/cli';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { seededRandom } from '../support/random';

/**
 * Thirty commits, a minute apart, that edit files large enough for deltas. `side` forks at commit 8
 * and is merged at 20; `v1` and `v2` are annotated tags, and `key` tags a blob.
 */
export function editedProject(...initFlags: string[]) {
  const repo = TestRepository.init(...initFlags);
  const random = seededRandom(1);
  const line = () => `line ${random.below(1e9)} ${random.below(1e9)}\n`;
  const paths = ['README', 'src/a.c', 'src/b.c', 'src/deep/er/a.c', 'docs/guide.txt'];
  const files = paths.map((_, nth) => Array.from({ length: 10 + nth * 40 }, line));
  const data = (text: string) => `data ${text.length}\n${text}\n`;
  const who = (nth: number) => `A U Thor <a@example.com> ${1_600_000_000 + nth * 60} +0000`;
  let stream = `blob\nmark :99\n${data('a public key')}`;
  for (let nth = 1; nth <= 30; nth++) {
    stream += `commit refs/heads/${nth > 8 && nth < 12 ? 'side' : 'main'}\nmark :${nth}\n`;
    stream += `committer ${who(nth)}\n${data(`Commit ${nth}`)}`;
    stream += { 9: 'from :8\n', 20: 'merge :11\n' }[nth] ?? '';
    for (const at of nth === 1 ? paths.keys() : [random.below(paths.length)]) {
      files[at].splice(random.below(files[at].length), random.below(2), line());
      stream += `M 100644 inline ${paths[at]}\n${data(files[at].join(''))}`;
    }
    if (nth === 5)
      stream += `M 160000 ${'12'.repeat(initFlags.includes('--object-format=sha256') ? 32 : 20)} vendor\n`;
  }
  for (const [name, mark] of Object.entries({ v1: 6, v2: 24, key: 99 })) {
    stream += `tag ${name}\nfrom :${mark}\ntagger ${who(mark)}\n${data(name)}`;
  }
  repo.gitWithInput(stream, '-c', 'fastimport.unpackLimit=0', 'fast-import', '--quiet');
  return repo;
}

export const bytesOf = (text: string) => Buffer.from(text, 'latin1');

export function packByGit(repo: TestRepository, revisions: string, ...flags: string[]) {
  const args = ['pack-objects', '-q', '--revs', '--stdout', ...flags];
  return bytesOf(repo.run(args, { input: revisions.replaceAll(' ', '\n') + '\n' }).stdout);
}

/** A pack of any entries at all, with a correct checksum. */
export function craftedPack(entries: { kind; data: Buffer; size?: number }[]) {
  const body = Buffer.concat([
    formatPackHeader(entries.length),
    ...entries.flatMap(({ kind, data, size = data.length }) => [
      formatPackEntry(kind, size),
      deflateSync(data),
    ]),
  ]);
  return Buffer.concat([body, createHash('sha1').update(body).digest()]);
}

export function inChunks(bytes: Buffer, nextLength = () => 65536) {
  let at = 0;
  return () => (at < bytes.length ? bytes.subarray(at, (at += nextLength())) : null);
}

export function objectFiles(gitDir: string) {
  const entries = readdirSync(join(gitDir, 'objects'), { recursive: true }) as string[];
  return entries.filter((name) => !['info', 'pack'].includes(name)).sort();
}

/** Runs Git without blocking, so that a server in this process can answer it. */
export async function gitClient(repo: TestRepository, ...args: string[]) {
  const env = { ...repo.env, no_proxy: '*', NO_PROXY: '*' };
  const child = spawn('git', args, { cwd: repo.path, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [status]] = await Promise.all([
    buffer(child.stdout),
    buffer(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout: stdout.toString(), stderr: stderr.toString() };
}

export async function gitSucceeds(repo: TestRepository, ...args: string[]) {
  const result = await gitClient(repo, ...args);
  expect(result.status, `git ${args.join(' ')}\n${result.stderr}`).toBe(0);
  return result;
}

/** Serves any repository by its full path, on loopback: over `git://`, and as stateless RPC over HTTP. */
export async function startServers(options: Partial<DaemonOptions> = {}) {
  const env = isolatedEnv();
  const daemon = await Daemon.start({
    hosts: ['127.0.0.1'],
    port: 0,
    admit: ({ service, path }) => ({
      repository: openServedRepository(path, { env }),
      serve: service === 'upload-pack' ? serveUploadPack : receivePushes,
    }),
    ...options,
  });
  const place = new TestRepository(tempFolder(), env);
  const web = createServer(async (request, response) => {
    const [, path, isGreeting, service] = /^(.*?)\/(info\/refs\?service=)?git-([a-z-]+)$/.exec(
      request.url,
    );
    const body = await buffer(request);
    const GIT_PROTOCOL = request.headers['git-protocol'];
    const args = [service, '--stateless-rpc', ...(isGreeting ? ['--advertise-refs'] : []), path];
    const input = request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body;
    const call = { input, env: { GIT_PROTOCOL } };
    const isGits = request.headers.host.startsWith('localhost');
    const { stdout } = isGits ? place.run(args, call) : await plaitGit(place, args, call);
    response.setHeader(
      'Content-Type',
      `application/x-git-${service}-${isGreeting ? 'advertisement' : 'result'}`,
    );
    if (isGreeting && !stdout.startsWith('000eversion 2')) {
      response.write(Buffer.concat([encodePacket(`# service=git-${service}\n`), flushPacket]));
    }
    response.end(bytesOf(stdout));
  });
  await once(web.listen(0, '127.0.0.1'), 'listening');
  return {
    port: daemon.port,
    git: `git://127.0.0.1:${daemon.port}`,
    http: `http://127.0.0.1:${(web.address() as AddressInfo).port}`,
    /** Git's own commands behind the same web server. */
    gitsHttp: `http://localhost:${(web.address() as AddressInfo).port}`,
    stop: () => Promise.all([daemon.stop(), new Promise((done) => web.close(done))]),
  };
}
