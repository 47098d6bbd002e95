import { toDisplayText, type ByteString } from '../../format/bytes';
import type { ConfigDocument } from '../../format/config/config-edit';
import { PlaitError } from '../../format/errors';
import { isRepositoryScope } from '../../store/config/config';
import { editConfig } from '../../store/config/config-writer';
import { renameUpdates } from '../../store/refs/ref-maintenance';
import { invalidRefName, isValidRefName } from '../../store/refs/ref-names';
import { updateRef, updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import { mapToSource, parseRefspec } from '../../store/refs/refspec';
import { listRemotes, remoteFor, type Remote } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { withoutSecret } from '../../transport/address';

interface NewRemote {
  /** Short names or patterns; all by default. */
  branches?: ByteString[];
  mirror?: 'fetch' | 'push' | 'both';
  /** True to fetch all tags, false for none. */
  tags?: boolean;
  /** The branch that `<remote>/HEAD` is to name. */
  head?: ByteString;
}

interface UrlChange {
  push?: boolean;
  add?: boolean;
  /** `url` is then a pattern. */
  delete?: boolean;
  /** A pattern for the URL to replace; the first by default. */
  matching?: ByteString;
}

const folderOf = (remote: ByteString) => `refs/remotes/${remote}/`;

function hasOwnRemote({ config }: Repository, name: ByteString): boolean {
  const isItsKey = (key: ByteString) => key.slice(0, key.lastIndexOf('.')) === `remote.${name}`;
  return config.entries.some(({ key, scope }) => isRepositoryScope(scope) && isItsKey(key));
}

export function requireRemote(repository: Repository, name: ByteString): Remote {
  if (hasOwnRemote(repository, name)) return remoteFor(repository.config, name);
  const message = `There is no remote called ${withoutSecret(toDisplayText(name))}.`;
  throw new PlaitError('not-found', message, { reason: 'no-remote' });
}

export function assertRemoteName(name: ByteString): void {
  if (name.startsWith('-') || !isValidRefName(`${folderOf(name)}x`)) {
    throw invalidRefName(withoutSecret(name), 'remote');
  }
}

function assertNameIsFree(repository: Repository, name: ByteString, leaving?: ByteString): void {
  assertRemoteName(name);
  const nests = (a: ByteString, b: ByteString) => a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
  const rival = hasOwnRemote(repository, name)
    ? name
    : repository.config.subsections('remote').find((it) => it !== leaving && nests(it, name));
  if (rival === undefined) return;
  const message = `There is a remote called ${toDisplayText(rival)} already. Choose another name.`;
  throw new PlaitError('already-exists', message);
}

function addRefspecs(
  document: ConfigDocument,
  name: ByteString,
  branches: ByteString[],
  isMirror: boolean,
) {
  for (const branch of branches) {
    const spec = isMirror
      ? `+refs/${branch}:refs/${branch}`
      : `+refs/heads/${branch}:${folderOf(name)}${branch}`;
    parseRefspec(spec, 'fetch');
    document.add(`remote.${name}.fetch`, spec);
  }
}

export function addRemote(
  repository: Repository,
  name: ByteString,
  url: ByteString,
  { branches = ['*'], mirror, tags, head }: NewRemote = {},
): void {
  assertNameIsFree(repository, name);
  editConfig(repository, 'local', (document) => {
    document.set(`remote.${name}.url`, url);
    if (mirror !== 'push') addRefspecs(document, name, branches, mirror !== undefined);
    if (mirror && mirror !== 'fetch') document.set(`remote.${name}.mirror`, 'true');
    if (tags !== undefined) document.set(`remote.${name}.tagOpt`, tags ? '--tags' : '--no-tags');
  });
  if (head) {
    const target = folderOf(name) + head;
    updateRef(repository, { name: `${folderOf(name)}HEAD`, to: { target }, message: 'remote add' });
  }
}

/** The repository's own settings whose value is this remote's name. */
function keysNaming({ config }: Repository, remote: ByteString): ByteString[] {
  const naming = /^(branch\..*\.(push)?remote|remote\.pushdefault|extensions\.partialclone)$/s;
  return config.entries
    .filter(({ key, value, scope }) => scope === 'local' && value === remote && naming.test(key))
    .map(({ key }) => key);
}

/** Moves its settings and its remote-tracking branches, with their logs. */
export function renameRemote(repository: Repository, from: ByteString, to: ByteString): void {
  requireRemote(repository, from);
  assertNameIsFree(repository, to, from);
  const [before, after] = [folderOf(from), folderOf(to)];
  const moved = (name: ByteString) =>
    name.startsWith(before) ? after + name.slice(before.length) : name;
  const specs = new Set(repository.config.getAll(`remote.${from}.fetch`));
  const usual = [...specs].filter((spec) => spec.includes(`:${before}`));
  const stored = usual.length > 0 ? repository.refs.listStored(before).refs : [];
  const updates = stored.flatMap(({ name, value: { target } }): RefUpdate[] => {
    const message = `remote: renamed ${name} to ${moved(name)}`;
    if (target === undefined) return renameUpdates(repository, name, moved(name), { message });
    return [
      { name, to: null, noDeref: true },
      { name: moved(name), to: { target: moved(target) }, message },
    ];
  });
  updateRefs(repository, updates);
  const keys = keysNaming(repository, from);
  editConfig(repository, 'local', (document) => {
    document.renameSection(`remote.${from}`, `remote.${to}`);
    for (const spec of usual) {
      const renamed = spec.replace(`:${before}`, () => `:${after}`);
      document.set(`remote.${to}.fetch`, renamed, { matches: (it) => it === spec, all: true });
    }
    for (const key of keys) document.set(key, to, { all: true });
  });
}

/** Removes its settings, and the remote-tracking branches that no other remote fetches into. */
export function removeRemote(repository: Repository, name: ByteString): void {
  const { fetch } = requireRemote(repository, name);
  const others = listRemotes(repository.config).filter((remote) => remote.name !== name);
  const isOnlyIts = (ref: ByteString) =>
    mapToSource(fetch, ref) !== null && !others.some((it) => mapToSource(it.fetch, ref));
  const gone = repository.refs
    .listStored('refs/remotes/')
    .refs.filter((ref) => isOnlyIts(ref.name) || ref.name === `${folderOf(name)}HEAD`);
  updateRefs(
    repository,
    gone.map((ref) => ({ name: ref.name, to: null, noDeref: true })),
  );
  const keys = keysNaming(repository, name).flatMap((key) =>
    key.endsWith('.remote') ? [key, key.replace(/remote$/, 'merge')] : key,
  );
  editConfig(repository, 'local', (document) => {
    for (const key of keys) document.unset(key, { all: true });
    document.removeSection(`remote.${name}`);
  });
}

function matcherOf(pattern: ByteString): (value: ByteString | null) => boolean {
  try {
    const expression = new RegExp(pattern);
    return (value) => expression.test(value ?? '');
  } catch {
    throw new PlaitError('bad-argument', 'The pattern for the URL is no regular expression.');
  }
}

export function setRemoteUrl(
  repository: Repository,
  name: ByteString,
  url: ByteString,
  change: UrlChange = {},
): void {
  requireRemote(repository, name);
  const key = `remote.${name}.${change.push ? 'pushurl' : 'url'}`;
  const present = repository.config.getAll(key);
  const pattern = change.delete ? url : change.matching;
  const matches = pattern === undefined ? (it: unknown) => it === present[0] : matcherOf(pattern);
  if (pattern !== undefined && !present.some(matches)) {
    throw new PlaitError('bad-argument', `No URL of ${toDisplayText(name)} fits that pattern.`);
  }
  if (change.delete && !change.push && present.every(matches)) {
    throw new PlaitError('bad-argument', 'A remote needs a URL. Add another before deleting this.');
  }
  editConfig(repository, 'local', (document) => {
    if (change.add) document.add(key, url);
    else if (change.delete) document.unset(key, { matches, all: true });
    else document.set(key, url, { matches });
  });
}

export function setRemoteBranches(
  repository: Repository,
  name: ByteString,
  branches: ByteString[],
  { add = false } = {},
): void {
  requireRemote(repository, name);
  const isMirror = repository.config.getBoolean(`remote.${name}.mirror`) ?? false;
  editConfig(repository, 'local', (document) => {
    if (!add) document.unset(`remote.${name}.fetch`, { all: true });
    addRefspecs(document, name, branches, isMirror);
  });
}

/** Points `<remote>/HEAD` at one of its branches, by its short name; null removes it. */
export function setRemoteHead(repository: Repository, name: ByteString, branch: ByteString | null) {
  const head = `${folderOf(name)}HEAD`;
  if (branch === null) return updateRef(repository, { name: head, to: null, noDeref: true });
  const target = folderOf(name) + branch;
  if (!repository.refs.exists(target)) {
    const message = `There is no ${toDisplayText(`${name}/${branch}`)} here. Fetch it first.`;
    throw new PlaitError('bad-argument', message);
  }
  updateRef(repository, { name: head, to: { target }, message: 'remote set-head' });
}
