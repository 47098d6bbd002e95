import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { editConfig } from '../../store/config/config-writer';
import { isValidRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import { updateRef, updateRefs } from '../../store/refs/ref-transaction';
import { parseRefspec, type Refspec } from '../../store/refs/refspec';
import type { Repository } from '../../store/repository';
import { refspecsOf } from '../../store/upstream';
import { setUpstream } from '../tracking';
import { allTags, settleRefMap, type MappedRef, type RemoteRefTable } from './ref-map';

export interface CloneLayout {
  origin: ByteString;
  bare: boolean;
  mirror: boolean;
  singleBranch: boolean;
  tags: boolean;
  /** A branch or tag, by its short name. */
  branch?: ByteString;
}

interface ClonePlan {
  refs: MappedRef[];
  /** What is to be checked out: a branch, a tag, or a detached HEAD. */
  start?: Ref;
  /** The remote's current branch. */
  remoteHead?: Ref;
  /** For later fetches. */
  refspec?: ByteString;
}

const isBranch = (name: ByteString) => name.startsWith('refs/heads/') && isValidRefName(name);

/** A server that does not say which branch HEAD is leaves only a guess, by the commit. */
function headOf({ config }: Repository, table: RemoteRefTable): Ref | undefined {
  const head = table.get('HEAD');
  if (!head) return undefined;
  const usual = [config.get('init.defaultBranch'), 'master'].map((it) => `refs/heads/${it}`);
  const names = head.target ? [head.target] : [...usual, ...table.refs.map(({ name }) => name)];
  const branches = names.filter(isBranch).flatMap((name) => table.get(name) ?? []);
  return branches.find(({ id }) => head.target ?? id === head.id) ?? head;
}

export function planClone(repository: Repository, table: RemoteRefTable, layout: CloneLayout) {
  const { origin, bare, mirror, singleBranch, tags, branch } = layout;
  const remoteHead = headOf(repository, table);
  const start = branch
    ? (table.get(`refs/heads/${branch}`) ?? table.get(`refs/tags/${branch}`))
    : remoteHead;
  if (branch && !start) {
    const message = `The remote has no branch or tag called ${toDisplayText(branch)}.`;
    throw new PlaitError('not-found', message);
  }
  const folder = bare ? 'refs/heads/' : `refs/remotes/${origin}/`;
  const only = (name: ByteString) => `+${name}:${name.replace(/^refs\/heads\//, () => folder)}`;
  let refspec: ByteString | undefined = mirror ? '+refs/*:refs/*' : `+refs/heads/*:${folder}*`;
  if (singleBranch) refspec = start && start.name !== 'HEAD' ? only(start.name) : undefined;
  const specs: Refspec[] = [
    ...(refspec ? [parseRefspec(refspec, 'fetch')] : []),
    ...(start?.name === 'HEAD' ? [parseRefspec('HEAD', 'fetch')] : []),
    ...(tags && !singleBranch ? [allTags] : []),
    ...refspecsOf(repository.config, origin, 'fetch'),
  ];
  const mapped = specs.flatMap((spec) => table.map(spec, 'unlisted'));
  const plan: ClonePlan = { refs: settleRefMap(mapped, specs), start, remoteHead };
  return bare && !mirror ? plan : { ...plan, refspec };
}

/** Writes the refs, HEAD and the remote's settings. Gives the commit to check out. */
export function writeClonedRefs(
  repository: Repository,
  { refs, start, remoteHead, refspec }: ClonePlan,
  { origin, bare, mirror }: CloneLayout,
  { message, unbornHead }: { message: ByteString; unbornHead?: ByteString },
): ObjectId | null {
  const updates = refs.flatMap(({ localName: name, id }) =>
    name ? { name, to: id, reflog: null } : [],
  );
  updateRefs(repository, updates);
  editConfig(repository, 'local', (document) => {
    if (refspec) document.add(`remote.${origin}.fetch`, refspec);
    if (mirror) document.set(`remote.${origin}.mirror`, 'true');
  });
  const tracked = refs.find(({ remoteName }) => remoteName === remoteHead?.name)?.localName;
  if (tracked && !bare) {
    const name = `refs/remotes/${origin}/HEAD`;
    updateRef(repository, { name, to: { target: tracked }, message });
  }
  const commit = start ? repository.objects.peelTo(start.id, 'commit') : null;
  const unborn = unbornHead && isBranch(unbornHead) ? unbornHead : repository.refs.currentBranch();
  const branch = start ? isBranch(start.name) && start.name : unborn;
  if (!branch) {
    updateRef(repository, { name: 'HEAD', to: commit, noDeref: true, message });
    return commit;
  }
  updateRef(repository, { name: 'HEAD', to: { target: branch } });
  if (bare) return commit;
  if (commit) updateRef(repository, { name: 'HEAD', to: commit, message });
  setUpstream(repository, branch.slice('refs/heads/'.length), { remote: origin, ref: branch });
  return commit;
}
