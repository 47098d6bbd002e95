import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { signOff } from '../../format/commit-message';
import { groupBy } from '../../format/grouping';
import { wildmatch } from '../../format/patterns/wildmatch';
import { splitSignedTag } from '../../format/signature';
import { parsePrettyFormat } from '../../history/pretty/format';
import { CommitPrinter } from '../../history/pretty/printer';
import { expandBranchShorthand, refsNamedBy } from '../../history/revisions/revision-refs';
import { walkCommits, type WalkOptions } from '../../history/walking/walk';
import { identityOf } from '../../store/identity';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { readForReuse } from '../commit/plan';
import { commentPrefixOf } from '../message';
import type { IncomingHead, MergePlan } from './plan';

const refKinds = [
  { prefix: 'refs/heads/', one: 'branch', many: 'branches' },
  { prefix: 'refs/remotes/', one: 'remote-tracking branch', many: 'remote-tracking branches' },
  { prefix: 'refs/tags/', one: 'tag', many: 'tags' },
];
const [branchKind, , tagKind] = refKinds;

interface Source {
  head: IncomingHead;
  /** None for a bare commit. */
  kind?: (typeof refKinds)[number];
  quoted: ByteString;
  /** The other repository that it was fetched from. */
  origin?: ByteString;
}

function sourceOf(repository: Repository, head: IncomingHead): Source {
  if (head.fetched) {
    const { name, source } = head.fetched;
    const kind = refKinds.find(({ prefix }) => name.startsWith(prefix));
    const quoted = name === 'HEAD' ? name : `'${name.slice(kind?.prefix.length)}'`;
    return { head, kind, quoted, origin: source === '.' ? undefined : source };
  }
  const name = expandBranchShorthand(repository, head.label);
  const ref = refsNamedBy(repository, name).at(0);
  const kind = refKinds.find(({ prefix }) => ref?.startsWith(prefix));
  if (kind) return { head, kind, quoted: `'${name}'` };
  const [, branch, steps] = /^(.+?)(\^+|~\d*)$/.exec(name) ?? [];
  if (branch && !/[~^]/.test(branch) && repository.refs.exists(`refs/heads/${branch}`)) {
    const part = /^~0+$/.test(steps) ? '' : ' (early part)';
    return { head, kind: branchKind, quoted: `'${branch}'${part}` };
  }
  return { head, kind: head.object === head.id ? undefined : tagKind, quoted: `'${name}'` };
}

function listRefs(sources: Source[]): ByteString {
  const lists = refKinds.flatMap((kind) => {
    const names = sources.filter((it) => it.kind === kind).map(({ quoted }) => quoted);
    if (names.length < 2) return names.map((name) => `${kind.one} ${name}`);
    return `${kind.many} ${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  });
  return lists.join(', ');
}

function listFetched(origin: ByteString, sources: Source[]): ByteString {
  const others = sources.filter(({ kind }) => !kind).map(({ quoted }) => quoted);
  if (sources.length === 1 && others[0] === 'HEAD') return origin;
  const commits = others.map((quoted) => (quoted === 'HEAD' ? quoted : `commit ${quoted}`));
  return `${[listRefs(sources), ...commits].filter(Boolean).join(', ')} of ${origin}`;
}

function subjectOf({ config }: Repository, plan: MergePlan, sources: Source[]): ByteString {
  const groups = groupBy(sources, ({ kind, quoted, origin }) => origin ?? (kind ? '' : quoted));
  const parts = [...groups].map(([key, refs]) =>
    refs[0].origin ? listFetched(key, refs) : key ? `commit ${key}` : listRefs(refs),
  );
  const into = plan.request.intoName ?? plainRefName(plan.into.branch ?? 'HEAD');
  const configured = config.getAll('merge.suppressDest');
  const unnamed =
    configured.length > 0 ? configured.slice(configured.lastIndexOf('') + 1) : ['master', 'main'];
  const isUnnamed = unnamed.some((pattern) => wildmatch(pattern, into, { pathname: true }));
  return `Merge ${parts.join('; ')}${isUnnamed ? '' : ` into ${into}`}\n`;
}

function tagMessages({ objects, config }: Repository, sources: Source[]): ByteString[] {
  const tags = sources.filter(({ head }) => head.object !== head.id);
  return tags.map(({ head: { object }, quoted }) => {
    const { message } = objects.readTag(object);
    const signature = splitSignedTag(objects.read(object).data)?.signature ?? '';
    const heading = tags.length > 1 ? `${commentPrefixOf(config)} tag ${quoted}\n` : '';
    return heading + message.slice(0, message.length - signature.length);
  });
}

/** The commits that these heads would bring, newest first. */
export function incomingCommits(
  repository: Repository,
  { heads, into }: Pick<MergePlan, 'heads' | 'into'>,
  options?: WalkOptions,
) {
  const here = into.id === null ? [] : [{ id: into.id, exclude: true }];
  return [...walkCommits(repository, [...heads.map(({ id }) => ({ id })), ...here], options)];
}

function shortLog(repository: Repository, plan: MergePlan, source: Source): ByteString {
  const { log: limit = 0 } = plan.request;
  const { head, kind, quoted, origin } = source;
  const commits = incomingCommits(repository, { ...plan, heads: [head] }, { maxParents: 1 });
  const lines = commits
    .slice(0, limit)
    .map(({ id }) => `  ${splitMessage(readForReuse(repository, id).message).subject || id}\n`);
  const local =
    kind && kind !== tagKind
      ? quoted.replace(/^'(.*)'$/, '$1')
      : `${kind?.one ?? 'commit'} ${quoted}`;
  const fetched = `${kind === tagKind ? 'tag ' : ''}${quoted} of ${origin}`;
  const name = !origin ? local : quoted === 'HEAD' ? origin : fetched;
  if (commits.length <= limit) return `* ${name}:\n${lines.join('')}`;
  return `* ${name}: (${commits.length} commits)\n${lines.join('')}  ...\n`;
}

/** The given message or Git's default, with the list of commits where that is asked for. */
export function mergeMessage(repository: Repository, plan: MergePlan): ByteString {
  const { message, log = 0 } = plan.request;
  const sources = plan.heads.map((head) => sourceOf(repository, head));
  const opening =
    message === undefined
      ? [subjectOf(repository, plan, sources), ...tagMessages(repository, sources)]
      : [message];
  const logs = log > 0 ? sources.map((source) => shortLog(repository, plan, source)) : [];
  return [...opening, ...logs].map((text) => text.replace(/\n?$/, '\n')).join('\n');
}

export function signedOffIf(
  isAsked: boolean | undefined,
  repository: Repository,
  text: ByteString,
) {
  if (!isAsked) return text;
  return signOff(text, identityOf(repository, 'committer'), commentPrefixOf(repository.config));
}

export function squashMessage(repository: Repository, plan: MergePlan): ByteString {
  const printer = new CommitPrinter(repository, parsePrettyFormat(repository.config, 'medium'), {
    tabWidth: 0,
  });
  const entries = incomingCommits(repository, plan).map((commit) => printer.print(commit));
  return ['Squashed commit of the following:\n', ...entries].join('\n');
}
