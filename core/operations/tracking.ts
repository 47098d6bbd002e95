import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { editConfig } from '../store/config/config-writer';
import { plainRefName } from '../store/refs/ref-names';
import { mapToDestination } from '../store/refs/refspec';
import type { Repository } from '../store/repository';
import {
  configuredUpstreamOf,
  refspecsOf,
  remoteBranchesTrackedBy,
  type RemoteBranch,
} from '../store/upstream';

/** `direct` follows the start itself, and `inherit` what the start follows. */
export type Tracking = 'direct' | 'inherit' | false;

const isLocal = (ref: ByteString) => ref.startsWith('refs/heads/');

function upstreamFor({ config }: Repository, ref: ByteString): RemoteBranch | null {
  const found = remoteBranchesTrackedBy(config, ref);
  if (found.length <= 1) return found[0] ?? (isLocal(ref) ? { remote: '.', ref } : null);
  const remotes = found.map(({ remote }) => remote).join(' and ');
  const message = `${ref} is fetched from both ${remotes}. Give each remote a folder of its own under refs/remotes.`;
  throw new PlaitError('bad-config', toDisplayText(message));
}

/** `ref` is a full name, or null for something that is not a ref. */
export function requireUpstreamFor(repository: Repository, ref: ByteString | null): RemoteBranch {
  const upstream = ref !== null && repository.refs.exists(ref) && upstreamFor(repository, ref);
  if (upstream) return upstream;
  const shown = ref === null ? 'That' : toDisplayText(plainRefName(ref));
  throw new PlaitError(
    'not-found',
    `${shown} is not a branch to follow. Choose a local or remote branch.`,
  );
}

/** What a new branch is to follow: as asked, or else as `branch.autoSetupMerge` says. */
export function upstreamOfNewBranch(
  repository: Repository,
  name: ByteString,
  startRef: ByteString | null,
  asked?: Tracking,
): RemoteBranch | null {
  const { config } = repository;
  if (asked === 'direct') return requireUpstreamFor(repository, startRef);
  const mode =
    asked ?? config.getBooleanOr('branch.autoSetupMerge', 'always', 'inherit', 'simple') ?? true;
  if (mode === false || startRef === null) return null;
  if (mode === 'inherit') return configuredUpstreamOf(config, startRef);
  const upstream = upstreamFor(repository, startRef);
  if (upstream?.remote === '.' && mode !== 'always') return null;
  return mode === 'simple' && upstream?.ref !== `refs/heads/${name}` ? null : upstream;
}

/** `name` is short. False, with nothing done, where a branch would follow itself. */
export function setUpstream(
  repository: Repository,
  name: ByteString,
  upstream: RemoteBranch,
): boolean {
  const { remote, ref } = upstream;
  if (remote === '.' && ref === `refs/heads/${name}`) return false;
  const rebasing = repository.config.get('branch.autoSetupRebase');
  editConfig(repository, 'local', (document) => {
    document.set(`branch.${name}.remote`, remote, { all: true });
    document.set(`branch.${name}.merge`, ref, { all: true });
    if (rebasing === 'always' || rebasing === (remote === '.' ? 'local' : 'remote')) {
      document.set(`branch.${name}.rebase`, 'true');
    }
  });
  return true;
}

export function unsetUpstream(repository: Repository, name: ByteString): void {
  if (!configuredUpstreamOf(repository.config, `refs/heads/${name}`)) {
    throw new PlaitError('nothing-to-do', `${toDisplayText(name)} has no upstream.`);
  }
  editConfig(repository, 'local', (document) => {
    for (const key of ['remote', 'merge']) document.unset(`branch.${name}.${key}`, { all: true });
  });
}

/** The full name of the one remote branch called `name`, for a local one to be made from. */
export function guessRemoteBranch(
  { config, refs }: Repository,
  name: ByteString,
): ByteString | null {
  const found = config.subsections('remote').flatMap((remote) => {
    const ref = mapToDestination(refspecsOf(config, remote, 'fetch'), `refs/heads/${name}`);
    return ref !== null && refs.exists(ref) ? { remote, ref } : [];
  });
  const preferred = found.find(({ remote }) => remote === config.get('checkout.defaultRemote'));
  if (preferred || found.length <= 1) return (preferred ?? found.at(0))?.ref ?? null;
  const choices = found.map(({ ref }) => plainRefName(ref)).join(', ');
  const message = `Several remotes have a branch ${name}: ${choices}. Name one of them, or set checkout.defaultRemote.`;
  throw new PlaitError('ambiguous-revision', toDisplayText(message));
}
