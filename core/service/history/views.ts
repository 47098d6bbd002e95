import { toByteString } from '../../format/bytes';
import { PlaitError, toFailure } from '../../format/errors';
import { GraphBuilder, type Graph } from '../../history/graph/builder';
import { narrowGraph } from '../../history/graph/narrowing';
import { parseRevisionArguments } from '../../history/revisions/revision-arguments';
import {
  commitTableOf,
  quickCommitTable,
  type CommitTable,
} from '../../history/table/commit-table';
import type { WalkTip } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import type { ParsedInputOf } from '../contract';
import type { Glimpse, HistoryView } from '../contract/history';
import type { RefsSnapshot, RefSummary } from '../contract/refs';
import { isChosen } from '../model/ref-visibility';
import { pathArgument } from '../model/search-query';
import { expandMergeOption } from './conflict-range';
import { foldedCountOf, foldGraph } from './folds';
import { unpackIds } from './packed-ids';
import { readRefsSnapshot } from './refs-snapshot';

/** A range with the refs as they stood when it was asked for. */
export interface Query {
  builder: GraphBuilder;
  /** By row of the commit table. */
  labels: Map<number, RefSummary[]>;
  paths: string[];
  hasSides: boolean;
  folds?: ParsedInputOf<'history.open'>['folds'];
  /** Rows of the commit table. */
  only?: number[];
}

export interface View extends Query {
  graph: Graph;
}

/** The window draws one view while it prepares the next. */
const keptViews = 4;
const maxProblems = 20;
/** With more, a glimpse has only those on its own rows, or they would hold up the first frame. */
const mostGlimpsedRefs = 5000;
/** With more, their tips alone are as much to read as the cache. */
const fewTips = 2000;
const byRepository = new WeakMap<Repository, Views>();
let lastViewId = 0;

/** The views that the window may be drawing from. */
export class Views {
  private readonly open = new Map<number, View>();
  private lastBuild:
    { key: string; table: CommitTable; tips: WalkTip[]; builder: GraphBuilder } | undefined;

  private constructor(
    private readonly repository: Repository,
    private readonly cacheFolder: string,
  ) {}

  static of(repository: Repository, cacheFolder: string): Views {
    if (!byRepository.has(repository))
      byRepository.set(repository, new Views(repository, cacheFolder));
    return byRepository.get(repository)!;
  }

  get table(): CommitTable {
    return commitTableOf(this.repository, this.cacheFolder);
  }

  /** Work done for the same range, even by a caller that gave up, is taken over. */
  query({ args, hidden, solo, folds, only }: ParsedInputOf<'history.open'>): Query {
    const { repository, table } = this;
    const words = expandMergeOption(repository, args.map(toByteString));
    const parsed = parseRevisionArguments(repository, words);
    if (parsed.unknownOptions.length > 0) {
      const [option] = parsed.unknownOptions;
      throw new PlaitError('unsupported-option', `The history view has no option ${option}.`);
    }
    const snapshot = readRefsSnapshot(repository, table);
    const tips = parsed.hasRevisions ? parsed.tips : defaultTips(snapshot, hidden, solo);
    const head = snapshot.head.id;
    const { since, until } = parsed.options;
    const key = JSON.stringify([words, since, until, head]);
    if (this.lastBuild?.table !== table) this.lastBuild = undefined;
    const mayBeMended = table.unreadable.size > 0 && this.lastBuild?.builder.complete;
    if (mayBeMended) table.retryUnreadable();
    if (this.lastBuild?.key !== key || !areSameTips(this.lastBuild.tips, tips) || mayBeMended) {
      const builder = new GraphBuilder(repository, tips, parsed.options, head);
      this.lastBuild = { key, table, tips, builder };
    }
    return {
      builder: this.lastBuild.builder,
      labels: labelsByCommit(table, snapshot, hidden),
      paths: parsed.paths,
      folds,
      only: only && unpackIds(table, only),
      hasSides: tips.some(({ side }) => side === 'left'),
    };
  }

  /** All refs and these commits too, for a graph that is read once and not published. */
  queryAround(ids: string[]): { query: Query; refTips: string[] } {
    const { repository, table } = this;
    const snapshot = readRefsSnapshot(repository, table);
    const refTips = [...new Set(defaultTips(snapshot, [], []).map(({ id }) => id))];
    const tips = [...new Set([...refTips, ...ids])].map((id) => ({ id }));
    const builder = new GraphBuilder(repository, tips, {}, snapshot.head.id);
    const labels = labelsByCommit(table, snapshot, []);
    return { query: { builder, labels, paths: [], hasSides: false }, refTips };
  }

  /** The newest `count` commits of the branches that are not hidden. */
  glimpse(hidden: string[], count: number): Pick<Glimpse, 'refs' | 'view'> {
    const { repository, cacheFolder } = this;
    const refs = readRefsSnapshot(repository, null);
    const tips = defaultTips(refs, [...hidden, 'refs/tags/'], []);
    const table = tips.length < fewTips ? quickCommitTable(repository, cacheFolder) : this.table;
    const builder = new GraphBuilder(repository, tips, { table }, refs.head.id);
    const query = {
      builder,
      labels: labelsByCommit(table, refs, hidden),
      paths: [],
      hasSides: false,
    };
    const graph = builder.newest(count);
    if (refs.refs.length > mostGlimpsedRefs) {
      const shown = new Set([...graph.rows.commits].map((commit) => table.idOf(commit)));
      const { branch } = refs.head;
      refs.refs = refs.refs
        .filter(({ id, name }) => name === branch || shown.has(id))
        .slice(0, mostGlimpsedRefs);
    }
    return { refs, view: this.publish(query, graph) };
  }

  /** Forgets a build that failed, so that the next call starts afresh. */
  discard({ builder }: Query): void {
    if (this.lastBuild?.builder === builder) this.lastBuild = undefined;
  }

  publish(query: Query, whole: Graph): HistoryView {
    const { only, folds } = query;
    const graph = only ? narrowGraph(whole, only) : folds ? foldGraph(whole, folds) : whole;
    const viewId = ++lastViewId;
    this.open.set(viewId, { ...query, graph });
    if (this.open.size > keptViews) this.open.delete(this.open.keys().next().value!);
    const { unreadable } = graph.traversal.table;
    const damage = [...unreadable].filter(([commit]) => graph.rows.rowOf(commit) >= 0);
    return {
      viewId,
      rowCount: graph.rows.count,
      foldedCount: foldedCountOf(graph),
      isComplete: graph.isComplete,
      headRow: graph.headRow < 0 ? null : graph.headRow,
      paths: pathsOf(query, graph),
      problems: damage.slice(0, maxProblems).map(([, error]) => toFailure(error)),
    };
  }

  get(viewId: number): View {
    const view = this.open.get(viewId);
    if (!view) throw new PlaitError('changed-meanwhile', 'The history has changed. Refresh it.');
    // The one in use is the last to be dropped.
    this.open.delete(viewId);
    this.open.set(viewId, view);
    return view;
  }
}

/** With the names that a followed path had before. */
export function pathsOf({ paths }: Query, { traversal }: Graph): string[] {
  return [...paths, ...(traversal.follower?.names.slice(1).map(pathArgument) ?? [])];
}

function areSameTips(these: WalkTip[], those: WalkTip[]): boolean {
  const isSame = ({ id, exclude, side }: WalkTip, nth: number) =>
    id === those[nth].id && exclude === those[nth].exclude && side === those[nth].side;
  return these.length === those.length && these.every(isSame);
}

function defaultTips({ refs, head }: RefsSnapshot, hidden: string[], solo: string[]): WalkTip[] {
  const commits = refs.filter((ref) => !ref.leadsTo);
  const soloed = commits.filter((ref) => isChosen(ref.name, solo));
  const shown = soloed.length > 0 ? soloed : commits.filter((ref) => !isChosen(ref.name, hidden));
  const tips = shown.map(({ id }) => ({ id }));
  if (soloed.length === 0 && head.id) tips.push({ id: head.id });
  return tips;
}

function labelsByCommit(table: CommitTable, { refs, head }: RefsSnapshot, hidden: string[]) {
  const labels = new Map<number, RefSummary[]>();
  for (const ref of refs) {
    const isCurrent = ref.name === head.branch;
    if (ref.leadsTo || (!isCurrent && isChosen(ref.name, hidden))) continue;
    const commit = table.intern(ref.id);
    const here = labels.get(commit);
    if (!here) labels.set(commit, [ref]);
    else if (isCurrent) here.unshift(ref);
    else here.push(ref);
  }
  return labels;
}
