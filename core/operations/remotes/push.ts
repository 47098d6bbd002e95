import { toBuffer, toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { formatPerson } from '../../format/person';
import { flushPacket } from '../../format/pkt-line';
import { identityOf } from '../../store/identity';
import { isValidRefName, plainRefName } from '../../store/refs/ref-names';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import { mapToDestination, type Refspec } from '../../store/refs/refspec';
import { remoteFor, type Remote } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { pushRemoteOf, refspecsOf, type RemoteBranch } from '../../store/upstream';
import { anonymousUrl } from '../../transport/address';
import { withPushConnection } from '../../transport/client/connect';
import { assertSameHash, readGreeting, unsupportedByServer } from '../../transport/client/greeting';
import type { Greeting } from '../../transport/client/greeting';
import { sendPack, type CommandReport } from '../../transport/client/send-pack';
import { assertHooksMayRun, runHook } from '../hooks';
import { assertMaySign, signPayload } from '../signing/sign';
import { setUpstream } from '../tracking';
import { judgePush, type ForceChoices, type PushedRef, type RejectionReason } from './push-checks';
import { uploadLargeFiles } from './push-lfs';
import { isExplicit, pushRefspecsOf, pushTargets, resolveSource } from './push-targets';
import type { PushSelection } from './push-targets';
import type { RemoteScope } from './scope';

export type { Lease, PushedRef, RejectionReason } from './push-checks';

export interface PushRequest extends PushSelection, ForceChoices {
  /** A name or a URL; by default where the current branch is pushed. */
  remote?: ByteString;
  atomic?: boolean;
  /** Asks the server for its refs and sends nothing. */
  dryRun?: boolean;
  /** `if-asked` signs where the server takes it. */
  signed?: boolean | 'if-asked';
  pushOptions?: ByteString[];
  /** False passes over the pre-push hook. */
  verify?: boolean;
  setUpstream?: boolean;
  thin?: boolean;
  receivePack?: ByteString;
  /** Is given the refs that are about to be sent, after the hook. It throws to stop the push. */
  beforeSending?: (refs: PushedRef[], url: ByteString) => void;
}

/** Plain data, so that another thread can record it. */
export interface PushResult {
  /** Null for a URL that is no configured remote. */
  remote: ByteString | null;
  /** With no user or password. */
  url: ByteString;
  refs: PushedRef[];
  /** What the server and its hooks printed, as display text. */
  messages: string[];
  isDryRun: boolean;
  setsUpstream: boolean;
}

const isSent = ({ status }: PushedRef) => status !== 'rejected' && status !== 'up-to-date';
const isRejected = ({ status }: Partial<PushedRef>) => status === 'rejected';
const rejected = (ref: PushedRef, reason: RejectionReason): PushedRef => ({
  ...ref,
  status: 'rejected',
  reason,
});

export function defaultPushRemoteOf({ config, refs }: Repository): ByteString {
  const name = pushRemoteOf(config, refs.currentBranch() ?? '');
  if (name !== 'origin' || remoteFor(config, name).isNamed) return name;
  const message = 'There is nowhere to push to. Name a remote, or add one.';
  throw new PlaitError('not-found', message, { reason: 'no-remote' });
}

function withPushSettings({ config }: Repository, remote: Remote, asked: PushRequest): PushRequest {
  const configured = config.getAll('push.pushOption');
  const pushOptions = asked.pushOptions ?? configured.slice(configured.lastIndexOf('') + 1);
  if (pushOptions.some((option) => /[\0\n]/.test(option))) {
    throw new PlaitError('bad-argument', 'A push option must be one line.');
  }
  return {
    ...asked,
    pushOptions,
    mirror: asked.mirror ?? config.getBoolean(`remote.${remote.name}.mirror`),
    followTags: asked.followTags ?? config.getBoolean('push.followTags'),
    signed: asked.signed ?? config.getBooleanOr('push.gpgSign', 'if-asked'),
    forceIfIncludes: asked.forceIfIncludes ?? config.getBoolean('push.useForceIfIncludes'),
  };
}

function decide(
  repository: Repository,
  remote: Remote,
  specs: Refspec[],
  greeting: Greeting,
  request: PushRequest,
) {
  const { capabilities } = greeting;
  assertSameHash(repository.hash, greeting.hash);
  const needs = [
    [request.atomic, 'atomic', 'atomic pushes'],
    [request.pushOptions?.length, 'push-options', 'push options'],
    [request.signed === true, 'push-cert', 'signed pushes'],
  ] as const;
  for (const [isNeeded, capability, what] of needs) {
    if (isNeeded && !capabilities.has(capability)) throw unsupportedByServer(what);
  }
  const theirs = greeting.refs.filter(
    ({ name }) => name.startsWith('refs/') && isValidRefName(name),
  );
  const ids = new Map(theirs.map(({ name, id }) => [name, id]));
  const refs = pushTargets(repository, specs, theirs, request)
    .map((target) => judgePush(repository, remote, target, ids.get(target.name) ?? null, request))
    .map((ref) =>
      ref.status === 'deleted' && !capabilities.has('delete-refs')
        ? rejected(ref, 'no-deletes')
        : ref,
    );
  if (!request.atomic || !refs.some(isRejected)) return refs;
  return refs.map((ref) => (isSent(ref) ? rejected(ref, 'atomic') : ref));
}

function prePushCall(scope: RemoteScope, remote: Remote, url: ByteString, refs: PushedRef[]) {
  const { nullId } = scope.repository.hash;
  const lines = refs.map(
    ({ source, name, from, to }) =>
      `${source ?? '(delete)'} ${to ?? nullId} ${name} ${from ?? nullId}\n`,
  );
  return { args: [remote.name, url].map(toDisplayText), input: toBuffer(lines.join('')) };
}

function certifier(
  scope: RemoteScope,
  url: ByteString,
  { capabilities }: Greeting,
  request: PushRequest,
) {
  if (!request.signed || !capabilities.has('push-cert')) return undefined;
  const [nonce] = capabilities.values('push-cert');
  // What is signed must not be for the server to dictate.
  if (nonce && !/^[\w.+=/-]{1,256}$/.test(nonce)) throw unsupportedByServer('a sound signed push');
  return (commands: ByteString[]) => {
    const lines = [
      'certificate version 0.1',
      `pusher ${formatPerson(identityOf(scope.repository, 'committer'))}`,
      `pushee ${url}`,
      ...(nonce ? [`nonce ${nonce}`] : []),
      ...(request.pushOptions ?? []).map((option) => `push-option ${option}`),
      '',
      ...commands,
    ];
    const payload = lines.map((line) => `${line}\n`).join('');
    return payload + signPayload(scope, toBuffer(payload));
  };
}

function withReport(ref: PushedRef, report: CommandReport | undefined): PushedRef {
  if (!report) return rejected(ref, 'no-report');
  const { refusal, isForced, ...moved } = report;
  if (refusal !== undefined) return { ...rejected(ref, 'remote'), detail: refusal };
  return { ...ref, ...moved, status: isForced ? 'forced' : ref.status };
}

function pushTo(
  scope: RemoteScope,
  remote: Remote,
  url: ByteString,
  specs: Refspec[],
  request: PushRequest,
) {
  const { repository } = scope;
  const shownUrl = toByteString(anonymousUrl(toDisplayText(url)));
  const messages: string[] = [];
  const onMessage = (line: string) => {
    messages.push(line);
    scope.onMessage?.(line);
  };
  const end = { remote, url, command: request.receivePack };
  const listening = { ...scope, onMessage };
  const refs = withPushConnection(listening, end, (connection) => {
    const greeting = readGreeting(connection.greeting);
    const suspended = <T>(work: () => T) => repository.objects.promised.suspendedDuring(work);
    const planned = suspended(() => decide(repository, remote, specs, greeting, request));
    const commands = planned.filter(isSent);
    const call = prePushCall(scope, remote, url, commands);
    if (request.verify !== false) runHook(scope, 'pre-push', 'nothing was pushed', call);
    if (commands.length > 0) request.beforeSending?.(commands, url);
    const wants = commands.flatMap(({ to }) => to ?? []);
    uploadLargeFiles(scope, { wants, haves: greeting.refs.map(({ id }) => id) }, call, request);
    if (request.dryRun || commands.length === 0) {
      if (!connection.isStateless) connection.request(flushPacket);
      return planned;
    }
    const reports = sendPack(listening, repository, connection, greeting, {
      commands,
      isAtomic: request.atomic,
      isThin: request.thin,
      options: request.pushOptions ?? [],
      certify: certifier(scope, shownUrl, greeting, request),
    });
    return planned.map((ref) => (isSent(ref) ? withReport(ref, reports.get(ref.name)) : ref));
  });
  return { url: shownUrl, refs, messages };
}

/**
 * The half of a push that uses the network, with a result for each of the remote's push URLs. It
 * changes nothing here: that is for `recordPush`. A ref that is rejected is a result.
 */
export function sendPush(scope: RemoteScope, asked: PushRequest = {}): PushResult[] {
  const { repository } = scope;
  const remote = remoteFor(repository.config, asked.remote ?? defaultPushRemoteOf(repository));
  const request = withPushSettings(repository, remote, asked);
  const { specs, setsUpstream } = pushRefspecsOf(repository, remote, request);
  for (const { source } of specs.filter(isExplicit)) resolveSource(repository, source);
  if (request.verify !== false) assertHooksMayRun(scope, ['pre-push']);
  if (request.signed && !request.dryRun) assertMaySign(scope);
  const common = {
    remote: remote.isNamed ? remote.name : null,
    isDryRun: !!request.dryRun,
    setsUpstream: request.setUpstream ?? setsUpstream,
  };
  const results: PushResult[] = [];
  for (const url of remote.pushUrls) {
    try {
      results.push({ ...common, ...pushTo(scope, remote, url, specs, request) });
    } catch (error) {
      if (results.length === 0 || !(error instanceof PlaitError)) throw error;
      const done = toDisplayText(results.map((result) => result.url).join(' and '));
      const message = `${error.message} The push to ${done} was made before that.`;
      throw new PlaitError(error.code, message, error.data);
    }
  }
  return results;
}

/** As much of a result as `recordPush` needs. */
type RecordedPush = Pick<PushResult, 'remote' | 'url' | 'setsUpstream'> & {
  isDryRun?: boolean;
  refs: (Pick<PushedRef, 'source' | 'name' | 'to'> & Partial<Pick<PushedRef, 'status'>>)[];
};

/** The half of a push that writes: remote-tracking branches, and upstreams, which it gives. */
export function recordPush(repository: Repository, results: RecordedPush[]) {
  const { refs, config } = repository;
  const upstreams = new Map<ByteString, RemoteBranch>();
  const updates = new Map<ByteString, RefUpdate>();
  for (const result of results.filter(({ isDryRun }) => !isDryRun)) {
    const specs = result.remote === null ? [] : refspecsOf(config, result.remote, 'fetch');
    for (const { source, name, to } of result.refs.filter((ref) => !isRejected(ref))) {
      const tracking = mapToDestination(specs, name);
      // In a mirror that is the ref itself, which may have moved on since.
      if (tracking && tracking !== source && refs.read(tracking)?.target === undefined) {
        updates.set(tracking, { name: tracking, to, message: 'update by push' });
      }
      const branch = source && refs.exists(source) ? refs.follow(source).name : '';
      if (result.setsUpstream && [branch, name].every((it) => it.startsWith('refs/heads/'))) {
        upstreams.set(plainRefName(branch), { remote: result.remote ?? result.url, ref: name });
      }
    }
  }
  const followed = [...upstreams]
    .filter(([branch, upstream]) => setUpstream(repository, branch, upstream))
    .map(([branch, upstream]) => ({ branch, upstream }));
  try {
    updateRefs(repository, [...updates.values()]);
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    const message = `The push was made, but the remote-tracking branches do not show it. ${error.message}`;
    throw new PlaitError(error.code, message, error.data);
  }
  return followed;
}
