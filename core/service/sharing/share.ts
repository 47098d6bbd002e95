import { randomBytes, timingSafeEqual } from 'node:crypto';
import { networkInterfaces } from 'node:os';
import { basename } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { PlaitError } from '../../format/errors';
import type { Repository } from '../../store/repository';
import { Daemon, type Visit } from '../../transport/serving/daemon';
import { refusal, type DaemonPolicy, type Server } from '../../transport/serving/daemon-request';
import { serveUploadPack } from '../../transport/serving/upload-pack';
import type { Network, shareCalls, ShareStatus } from '../contract/sharing';
import type { Handlers } from '../handler';

const loopback = '127.0.0.1';
const cancelPollMilliseconds = 50;

export function networksAmong(interfaces: ReturnType<typeof networkInterfaces>): Network[] {
  return Object.entries(interfaces).flatMap(([name, addresses = []]) =>
    addresses
      .filter((it) => !it.internal && it.family === 'IPv4')
      .map(({ address }) => ({ name, address })),
  );
}

/** Only ever one address, so that choosing one network never opens another. */
export function hostToShareOn(address: string | undefined, networks: () => Network[]): string {
  if (address === undefined) return loopback;
  if (networks().some((network) => network.address === address)) return address;
  throw new PlaitError(
    'not-found',
    `This computer is no longer at ${address}. Choose a network again.`,
  );
}

/** The protocol has no passwords, so the path holds a secret. A shell needs no quotes for any of it. */
function secretPathOf({ workTree, commonDir }: Repository): string {
  const name = basename((workTree ?? commonDir).replace(/[/\\]?\.git$/, ''))
    .replace(/[^\p{L}\p{N}._-]+/gu, '-')
    .replace(/^[.-]+/, '');
  return `/${randomBytes(8).toString('hex')}/${name || 'repository'}.git`;
}

/** Stashes, notes and remote-tracking branches stay private. */
const serveBranchesAndTags: Server = (repository, options) =>
  serveUploadPack(repository, {
    ...options,
    offers: (name) => /^(HEAD$|refs\/(heads|tags)\/)/.test(name),
  });

function readOnlyPolicy(repository: Repository, secretPath: string): DaemonPolicy {
  const secretOf = (path: string) => Buffer.from(path.split('/')[1] ?? '');
  const secret = secretOf(secretPath);
  return {
    isInformative: true,
    admit({ service, path }) {
      const given = secretOf(path);
      if (given.length !== secret.length || !timingSafeEqual(given, secret)) {
        throw refusal('nothing is shared at this address');
      }
      if (service !== 'upload-pack') throw refusal('this repository is shared read-only');
      return { repository, serve: serveBranchesAndTags };
    },
  };
}

const networks = () => networksAmong(networkInterfaces());

export const handlers: Handlers<keyof typeof shareCalls> = {
  'share.networks': networks,

  async 'share.serve'({ address }, { repository, report, throwIfCancelled }) {
    const host = hostToShareOn(address, networks);
    const path = secretPathOf(repository);
    const status: ShareStatus = { url: '', clients: [], servedCount: 0, problem: null };
    // Those who lack the secret are not worth the user's attention.
    const onVisit = ({ client, request, isOver, failure }: Visit) => {
      if (!request) return;
      if (isOver) status.clients.splice(status.clients.indexOf(client), 1);
      else status.clients.push(client);
      if (isOver && !failure) status.servedCount++;
      status.problem = failure?.message ?? null;
      report({ ...status, clients: [...status.clients] });
    };
    const daemon = await Daemon.start({
      ...readOnlyPolicy(repository, path),
      ...{ hosts: [host], port: 0, onVisit, throwIfCancelled },
      ...{ initTimeoutSeconds: 10, timeoutSeconds: 600, maxConnections: 16 },
    });
    try {
      status.url = `git://${host}:${daemon.port}${path}`;
      report({ ...status, clients: [] });
      for (; ; await pause(cancelPollMilliseconds)) throwIfCancelled();
    } finally {
      await daemon.stop();
    }
  },
};
