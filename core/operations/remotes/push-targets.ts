import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isBadRevision, resolveRevision } from '../../history/revisions/revision';
import { walkCommits } from '../../history/walking/walk';
import { badConfigValue } from '../../store/config/config';
import { commitBehind } from '../../store/objects/commit-behind';
import { invalidRefName, isValidRefName, plainRefName } from '../../store/refs/ref-names';
import { refNameCandidates } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import { isExcludedByRefspecs, mapToDestination, mapToSource } from '../../store/refs/refspec';
import { parseRefspec, type Refspec } from '../../store/refs/refspec';
import type { Remote } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { configuredUpstreamOf, fetchRemoteOf } from '../../store/upstream';

/** Which refs to push. */
export interface PushSelection {
  refspecs?: ByteString[];
  all?: boolean;
  mirror?: boolean;
  tags?: boolean;
  followTags?: boolean;
  /** `refspecs` are names on the remote, to be deleted. */
  delete?: boolean;
  prune?: boolean;
}

/** One ref of the remote, and what it is to become. */
export interface PushTarget {
  /** A full name, HEAD or a revision; null for a deletion. */
  source: ByteString | null;
  name: ByteString;
  to: ObjectId | null;
  force: boolean;
}

const pushModes = ['nothing', 'current', 'upstream', 'tracking', 'simple', 'matching'];
const parse = (text: ByteString) => parseRefspec(text, 'push');
const refusal = (message: ByteString, reason?: string) =>
  new PlaitError(reason ? 'not-found' : 'bad-argument', toDisplayText(message), { reason });
const badRefspec = (message: ByteString) =>
  new PlaitError('unknown-revision', toDisplayText(message));

function pushModeOf({ config }: Repository): string {
  const entry = config.entry('push.default');
  if (entry && !pushModes.includes(entry.value ?? '')) {
    throw badConfigValue(entry, 'simple, current, upstream, matching or nothing');
  }
  return entry?.value?.replace('tracking', 'upstream') ?? 'simple';
}

/** What `push.default` makes of a push that names nothing. */
function defaultRefspec(repository: Repository, remote: Remote) {
  const { config, refs } = repository;
  const mode = pushModeOf(repository);
  if (mode === 'matching') return { text: ':', setsUpstream: false };
  if (mode === 'nothing') throw refusal('push.default is "nothing". Name what to push.');
  const branch = refs.currentBranch();
  if (!branch)
    throw refusal('No branch is checked out. Push HEAD:<branch>, or make one.', 'detached');
  const short = plainRefName(branch);
  const upstream = configuredUpstreamOf(config, branch);
  const setsUpstream = !upstream && !!config.getBoolean('push.autoSetupRemote');
  const isOwnRemote = fetchRemoteOf(config, branch) === remote.name;
  if (mode === 'upstream' && !isOwnRemote) {
    throw refusal(`${short} follows another remote. Name the branch to push it to.`);
  }
  if (mode === 'current' || !isOwnRemote || setsUpstream) {
    return { text: `${branch}:${branch}`, setsUpstream };
  }
  if (!upstream) {
    const command = `push --set-upstream ${remote.isNamed ? remote.name : '<remote>'} ${short}`;
    throw refusal(`${short} has no upstream yet. Publish it with "${command}".`, 'no-upstream');
  }
  if (mode === 'simple' && upstream.ref !== branch) {
    const other = plainRefName(upstream.ref);
    const message = `${short} follows a branch of another name, ${other}. Push HEAD:${other} to update that, or HEAD for a branch of its own.`;
    throw refusal(message, 'upstream-differs');
  }
  return { text: `${branch}:${upstream.ref}`, setsUpstream };
}

/** A branch or tag wins over other refs that a short name could mean. */
function refsMeantBy(name: ByteString, exists: (full: ByteString) => boolean): ByteString[] {
  const all = refNameCandidates(name).filter((full) => full.startsWith('refs/') && exists(full));
  const likely = all.filter((full) => /^refs\/(heads|tags)\//.test(full) || full === name);
  return likely.length > 0 ? likely : all;
}

/** A bare name goes where the remote's own refspecs, or its upstream, would send it. */
function withUsualDestination(repository: Repository, remote: Remote, spec: Refspec): Refspec {
  const { config, refs } = repository;
  if (spec.destination !== null || spec.isPattern || spec.negative) return spec;
  const [source, ...others] = refsMeantBy(spec.source, (name) => refs.exists(name));
  if (source === undefined || others.length > 0) return spec;
  const rule = remote.push.find((it) => mapToDestination([it], source));
  if (rule) {
    const destination = mapToDestination([rule], source);
    return { ...spec, source, destination, force: spec.force || rule.force };
  }
  const upstream = pushModeOf(repository) === 'upstream' && configuredUpstreamOf(config, source);
  return upstream ? { ...spec, source, destination: upstream.ref } : spec;
}

/** The refspecs that a request comes to. Needs no network, so mistakes are found at once. */
export function pushRefspecsOf(repository: Repository, remote: Remote, selection: PushSelection) {
  const { refspecs = [], all, mirror, tags } = selection;
  const wholesale = [all, mirror, refspecs.length > 0 || tags].filter(Boolean);
  if (wholesale.length > 1 || (selection.delete && (all || mirror || tags))) {
    throw refusal(
      'All branches, a mirror, deletion and named refs are different pushes. Choose one.',
    );
  }
  if (selection.delete && (refspecs.length === 0 || refspecs.some((it) => it.includes(':')))) {
    throw refusal('Name the refs to delete, without a colon.');
  }
  const specs = [
    ...refspecs.map((text) =>
      selection.delete ? parse(`:${text}`) : withUsualDestination(repository, remote, parse(text)),
    ),
    ...(tags ? [parse('refs/tags/*')] : []),
    ...(all ? [parse('refs/heads/*')] : []),
    ...(mirror ? [parse('+refs/*')] : []),
  ];
  if (specs.length > 0 || remote.push.length > 0) {
    return { specs: specs.length > 0 ? specs : remote.push, setsUpstream: false };
  }
  const { text, setsUpstream } = defaultRefspec(repository, remote);
  return { specs: [parse(text)], setsUpstream };
}

const isMatching = ({ source, destination }: Refspec) => source === '' && destination === '';

export const isExplicit = (spec: Refspec) => !spec.isPattern && !spec.negative && !isMatching(spec);

export function resolveSource(repository: Repository, text: ByteString) {
  if (text === '') return { source: null, to: null };
  const { refs } = repository;
  const [name, ...others] = refsMeantBy(text, (full) => refs.exists(full));
  if (others.length > 0)
    throw badRefspec(`${text} means both ${name} and ${others[0]}. Name it in full.`);
  if (name !== undefined) return { source: name, to: refs.resolve(name) };
  try {
    return { source: text, to: resolveRevision(repository, text) };
  } catch (error) {
    if (!isBadRevision(error)) throw error;
    throw badRefspec(`There is no ${text} here to push. Check the name, or make a first commit.`);
  }
}

function explicitTarget(repository: Repository, spec: Refspec, theirs: Map<ByteString, Ref>) {
  const { source, to } = resolveSource(repository, spec.source);
  const full = source && repository.refs.exists(source) ? repository.refs.follow(source).name : '';
  const wanted = spec.destination ?? full;
  const [existing, other] = refsMeantBy(wanted, (name) => theirs.has(name));
  if (other)
    throw badRefspec(`${wanted} means both ${existing} and ${other} there. Name it in full.`);
  const folder = /^refs\/(heads|tags)\//.exec(full)?.[0];
  const name = existing ?? (wanted.startsWith('refs/') ? wanted : folder && folder + wanted);
  if (!name) {
    throw badRefspec(
      source === null
        ? `The remote has no ${wanted} to delete.`
        : `It is not clear what ${source} should be on the remote. Push to a full name, such as ${source}:refs/heads/<branch>.`,
    );
  }
  if (!isValidRefName(name)) throw invalidRefName(name);
  return { source, name, to, force: spec.force };
}

/** The annotated tags that the remote lacks, of commits that it will have. */
function tagsToFollow(
  repository: Repository,
  targets: Map<ByteString, PushTarget>,
  theirs: Map<ByteString, Ref>,
) {
  const tags = repository.refs
    .list('refs/tags/')
    .filter(({ name, peeled }) => peeled && !theirs.has(name) && !targets.has(name))
    .filter(({ id }) => commitBehind(repository, id));
  if (tags.length === 0) return [];
  const kept = [...theirs.values()]
    .filter(({ name }) => !targets.get(name)?.to)
    .map(({ id }) => id);
  const theirTips = [...kept, ...[...targets.values()].flatMap(({ to }) => to ?? [])];
  const tips = [
    ...tags.map(({ peeled }) => ({ id: peeled! })),
    ...theirTips
      .flatMap((id) => commitBehind(repository, id) ?? [])
      .map((id) => ({ id, exclude: true })),
  ];
  const unreached = new Set([...walkCommits(repository, tips)].map(({ id }) => id));
  return tags.filter(({ peeled }) => !unreached.has(peeled!));
}

/** Pairs what is here with the remote's refs. Those that it has come first, in its order. */
export function pushTargets(
  repository: Repository,
  specs: Refspec[],
  remoteRefs: Ref[],
  { mirror, prune, followTags }: PushSelection,
): PushTarget[] {
  const theirs = new Map(remoteRefs.map((ref) => [ref.name, ref]));
  const targets = new Map<ByteString, PushTarget>();
  for (const target of specs
    .filter(isExplicit)
    .map((it) => explicitTarget(repository, it, theirs))) {
    const earlier = targets.get(target.name);
    if (earlier && earlier.to !== target.to) throw badRefspec(`${target.name} is pushed to twice.`);
    targets.set(target.name, target);
  }
  const patterns = specs
    .filter((spec) => spec.isPattern && !spec.negative)
    .map((spec) => ({ ...spec, destination: spec.destination ?? spec.source }));
  const matching = specs.find(isMatching);
  const local = patterns.length > 0 || matching ? repository.refs.list() : [];
  for (const { name: source, id: to } of local) {
    const pattern = patterns.find((spec) => mapToDestination([spec], source));
    const isMatched = matching && source.startsWith('refs/heads/') && theirs.has(source);
    const name = pattern ? mapToDestination([pattern], source) : isMatched && source;
    if (!name || targets.has(name) || isExcludedByRefspecs(specs, source)) continue;
    targets.set(name, { source, name, to, force: (pattern ?? matching)!.force });
  }
  for (const { name, id } of followTags ? tagsToFollow(repository, targets, theirs) : []) {
    targets.set(name, { source: name, name, to: id, force: false });
  }
  const rules = [...patterns, ...specs.filter(({ negative }) => negative)];
  for (const name of mirror || prune ? theirs.keys() : []) {
    const source = mapToSource(rules, name) ?? (matching && name.startsWith('refs/heads/') && name);
    if (!source || targets.has(name) || repository.refs.exists(source)) continue;
    targets.set(name, { source: null, name, to: null, force: false });
  }
  const names = new Set([...theirs.keys(), ...targets.keys()]);
  return [...names].flatMap((name) => targets.get(name) ?? []);
}
