import { hasErrorCode, toFailure, type Failure } from '../../format/errors';
import type { Ref, RefStore } from '../../store/ref-store';
import { brokenRefError } from '../../store/refs/storage';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import type { CommitTable } from '../../history/commit-table';
import { decodeName } from '../model/text';
import type { RefKind, RefsSnapshot, RefSummary } from '../contract/refs';

const prefixes: Record<RefKind, string> = {
  branch: 'refs/heads/',
  remote: 'refs/remotes/',
  tag: 'refs/tags/',
};

/**
 * Branches, remote branches, tags and stashes. A broken one is reported and hides no other.
 * Checking tags reads from all over the packs, which a first look can do without.
 */
export function readRefsSnapshot(
  repository: Repository,
  table: CommitTable,
  { checksTags = true } = {},
): RefsSnapshot {
  const { refs: store } = repository;
  const refs: RefSummary[] = [];
  const problems: Failure[] = [];
  const withUpstream = new Set(repository.config.subsections('branch'));
  for (const [kind, prefix] of Object.entries(prefixes) as [RefKind, string][]) {
    const survey = kind === 'tag' && !checksTags ? storedTags(repository) : store.survey(prefix);
    for (const broken of survey.broken) problems.push(toFailure(brokenRefError(broken)));
    // A symbolic ref, such as origin/HEAD, would only repeat another.
    for (const ref of survey.refs.filter(({ target }) => target === undefined)) {
      const shortName = ref.name.slice(prefix.length);
      const summary: RefSummary = { kind, name: ref.name, shortName, id: ref.peeled ?? ref.id };
      if (kind === 'tag' && checksTags) summary.leadsTo = nonCommitType(repository, table, ref);
      if (kind === 'branch' && withUpstream.has(shortName)) {
        summary.upstream = upstreamOf(repository, ref.name) ?? undefined;
      }
      refs.push(summary);
    }
  }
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

function storedTags({ refs }: Repository): ReturnType<RefStore['survey']> {
  const direct = refs
    .listStored(prefixes.tag)
    .refs.flatMap(({ name, value }) =>
      value.target === undefined ? { name, id: value.id, peeled: value.peeled ?? undefined } : [],
    );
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
