import { hasErrorCode, toFailure, type Failure } from '../../format/errors';
import type { CommitTable } from '../../history/table/commit-table';
import type { Ref, RefSurvey } from '../../store/refs/ref-store';
import { brokenRefError } from '../../store/refs/storage';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import type { RefKind, RefsSnapshot, RefSummary } from '../contract/refs';
import { decodeName } from '../model/text';

const prefixes: Record<RefKind, string> = {
  branch: 'refs/heads/',
  remote: 'refs/remotes/',
  tag: 'refs/tags/',
};

const lastSummaries = new WeakMap<Repository, RefSummary[]>();

/**
 * Branches, remote branches, tags and stashes. A broken one is reported and hides no other.
 * Checking tags reads from all over the packs, so a first look gives no table and does without.
 * A ref that is as it was in the last snapshot has the same summary.
 */
export function readRefsSnapshot(repository: Repository, table: CommitTable | null): RefsSnapshot {
  const { refs: store } = repository;
  const refs: RefSummary[] = [];
  const problems: Failure[] = [];
  const withUpstream = new Set(repository.config.subsections('branch'));
  const earlier = lastSummaries.get(repository) ?? [];
  let at = 0;
  for (const [kind, prefix] of Object.entries(prefixes) as [RefKind, string][]) {
    const survey = kind === 'tag' && !table ? storedTags(repository) : store.resurvey(prefix);
    for (const broken of survey.broken) problems.push(toFailure(brokenRefError(broken)));
    for (const ref of survey.refs) {
      // A symbolic ref, such as origin/HEAD, would only repeat another.
      if (ref.target !== undefined) continue;
      const { name } = ref;
      while (at < earlier.length && earlier[at].name !== name && earlier[at].name < name) at++;
      const known = earlier[at]?.name === name ? earlier[at++] : undefined;
      const shortName = known?.shortName ?? name.slice(prefix.length);
      const id = ref.peeled ?? ref.id;
      const leadsTo = kind === 'tag' && table ? nonCommitType(repository, table, ref) : undefined;
      const isTracking = kind === 'branch' && withUpstream.has(shortName);
      const upstream = (isTracking && upstreamOf(repository, name)) || undefined;
      const isAnnotated = id !== ref.id || undefined;
      const isSame =
        known?.id === id &&
        known.isAnnotated === isAnnotated &&
        known.leadsTo === leadsTo &&
        known.upstream === upstream;
      refs.push(isSame ? known : { kind, name, shortName, id, isAnnotated, leadsTo, upstream });
    }
  }
  lastSummaries.set(repository, refs);
  const stashes = store
    .reflog('refs/stash')
    .map(({ newId, message, who }, nth, all) => ({
      position: all.length - 1 - nth,
      id: newId,
      message: decodeName(message),
      time: who.time,
    }))
    .reverse();
  const head = {
    branch: store.currentBranch(),
    id: store.exists('HEAD') ? store.resolve('HEAD') : null,
  };
  return {
    head,
    refs,
    stashes,
    remotes: repository.config.subsections('remote'),
    problems,
    isBare: !repository.workTree,
    isShallow: repository.shallow.size > 0,
  };
}

function storedTags({ refs }: Repository): RefSurvey {
  const direct: Ref[] = [];
  for (const { name, value } of refs.listStored(prefixes.tag).refs) {
    if (value.target === undefined)
      direct.push({ name, id: value.id, peeled: value.peeled ?? undefined });
  }
  return { refs: direct, broken: [] };
}

function nonCommitType({ objects }: Repository, table: CommitTable, { id, peeled = id }: Ref) {
  if (table.isLoaded(table.find(peeled))) return undefined;
  try {
    const type = objects.info(peeled)?.type;
    return type === 'tree' || type === 'blob' ? type : undefined;
  } catch (error) {
    // Taken for a commit, it gets a row that explains the damage.
    if (hasErrorCode(error, 'corrupt-pack', 'corrupt-object')) return undefined;
    throw error;
  }
}
