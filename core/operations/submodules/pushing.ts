import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import { isAncestor } from '../../history/ancestry';
import { badConfigValue } from '../../store/config/config';
import { commitBehind } from '../../store/objects/commit-behind';
import type { Repository } from '../../store/repository';
import { configuredUpstreamOf, pushRemoteOf } from '../../store/upstream';
import { defaultPushRemoteOf, recordPush, sendPush } from '../remotes/push';
import type { PushedRef, PushRequest, PushResult } from '../remotes/push';
import { explainRejection } from '../remotes/push-advice';
import { lacking } from './fetching';
import { areHeld } from './local-work';
import { checkedOutSubmodules, pointersSetIn } from './pointers';
import { asStep, fullPath, inSubmodule, tell, type SubmoduleScope } from './scope';

export const pushRecursions = ['no', 'check', 'on-demand', 'only'] as const;
type PushRecursion = (typeof pushRecursions)[number];

interface RecursivePushRequest extends PushRequest {
  submodules?: PushRecursion;
  /** For when neither `submodules` nor a setting says. */
  fallback?: PushRecursion;
}

function configuredRecursion({ config }: Repository): PushRecursion | undefined {
  const key = 'push.recurseSubmodules';
  const setting = config.getBooleanOr(key, 'check', 'on-demand', 'only');
  if (setting === true) throw badConfigValue(config.entry(key)!, pushRecursions.join(', '));
  if (setting === undefined) return config.getBoolean('submodule.recurse') ? 'on-demand' : setting;
  return setting || 'no';
}

/** One that the submodule lacks came from someone else, and cannot be judged. */
function unpushedAmong(repository: Repository, ids: Set<ObjectId>): ObjectId[] {
  const absent = lacking(repository, ids);
  const here = [...ids].filter((id) => !absent.includes(id) && commitBehind(repository, id));
  if (areHeld(repository, here, 'refs/remotes/')) return [];
  return here.filter((id) => !areHeld(repository, [id], 'refs/remotes/'));
}

/** Pushes the branches that hold these commits, the current one for choice, and never by force. */
function pushHolders(scope: SubmoduleScope, ids: ObjectId[], request: PushRequest): void {
  const { repository, prefix = '' } = scope;
  const { refs, config } = repository;
  const refuse = (code: 'not-found' | 'remote-refused', problem: string) =>
    new PlaitError(
      code,
      `The submodule ${describePaths([prefix.slice(0, -1)])} could not be pushed, so neither was this repository. ${problem}`,
    );
  const current = refs.currentBranch();
  const branches = refs
    .list('refs/heads/')
    .sort((a, b) => +(b.name === current) - +(a.name === current));
  const holders = ids.map((id) => {
    const holder = branches.find((branch) => isAncestor(repository, id, branch.id));
    if (holder) return holder.name;
    throw refuse('not-found', `Its commit ${shortId(id)} is on no branch. Make one there.`);
  });
  tell(scope, '', { kind: 'pushing' });
  for (const branch of new Set(holders)) {
    const remote = pushRemoteOf(config, branch);
    const upstream = configuredUpstreamOf(config, branch);
    const goesUpstream = /^(upstream|tracking)$/.test(config.get('push.default') ?? '');
    const destination = goesUpstream && upstream?.remote === remote ? upstream.ref : branch;
    const { dryRun, pushOptions, verify } = request;
    const results = pushWithSubmodules(scope, {
      ...{ remote, dryRun, pushOptions, verify, mirror: false },
      refspecs: [`${branch}:${destination}`],
      submodules: 'on-demand',
    });
    asStep(scope, `Push to ${toDisplayText(remote)}`, () => recordPush(repository, results));
    for (const result of results) tell(scope, '', { kind: 'pushed', result });
    const rejected = results.flatMap((it) => it.refs).find((it) => it.status === 'rejected');
    if (rejected) throw refuse('remote-refused', explainRejection(rejected));
  }
}

function sendSubmodules(
  scope: SubmoduleScope,
  refs: PushedRef[],
  request: PushRequest,
  mayPush: boolean,
): void {
  const { repository } = scope;
  const submodules = checkedOutSubmodules(repository);
  if (submodules.length === 0) return;
  const remote = request.remote ?? defaultPushRemoteOf(repository);
  const isNamed = repository.config.subsections('remote').includes(remote);
  const published = isNamed ? repository.refs.list(`refs/remotes/${remote}/`) : [];
  const pointers = pointersSetIn(scope, submodules, {
    tips: refs.map(({ to }) => to),
    bases: [...refs.map(({ from }) => from), ...published.map(({ id }) => id)],
  });
  const paths: ByteString[] = [];
  for (const [path, ids] of pointers) {
    if (ids.size === 0) continue;
    inSubmodule(scope, path, (inner) => {
      const unpushed = unpushedAmong(inner.repository, ids);
      if (unpushed.length === 0) return;
      if (mayPush) pushHolders(inner, unpushed, request);
      else paths.push(fullPath(scope, path));
    });
  }
  if (paths.length === 0) return;
  const message = `This would record commits of ${describePaths(paths)} that are on none of its remotes, so nobody else could check them out. Nothing was pushed. Push the submodule first.`;
  throw new PlaitError('not-merged', message, { reason: 'unpushed-submodules', paths });
}

/** `sendPush`, once the submodule commits that it records are on a remote. `only` gives no results. */
export function pushWithSubmodules(
  scope: SubmoduleScope,
  request: RecursivePushRequest = {},
): PushResult[] {
  const recursion =
    request.submodules ?? configuredRecursion(scope.repository) ?? request.fallback ?? 'no';
  if (recursion === 'no') return sendPush(scope, request);
  const results = sendPush(scope, {
    ...request,
    ...(recursion === 'only' && { dryRun: true, verify: false }),
    beforeSending(refs, url) {
      request.beforeSending?.(refs, url);
      sendSubmodules(scope, refs, request, recursion !== 'check');
    },
  });
  return recursion === 'only' ? [] : results;
}
