import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parseObjectFilter, type ObjectFilter } from '../../format/object-filter';
import { protocolError, quoteReceived, receivedId } from '../../format/pkt-line';
import { commitTableOf } from '../../history/table/commit-table';
import type { StoredView } from '../../store/packing/stored-view';
import { refNameCandidates } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import { splitAt } from './conversation';
import { cutHistory, isDeepening, type Deepening, type ShallowCut } from './shallow-cut';

export function notOurs(id: ObjectId): PlaitError {
  return new PlaitError('not-found', `upload-pack: not our ref ${id}`, { id });
}

/**
 * What a client has said in one fetch, in either version of the protocol. Only ids that exist here
 * are kept, so no client can fill the memory.
 */
export class FetchRequest {
  readonly wants = new Set<ObjectId>();
  /** What both sides have, in the order in which the client named it. */
  readonly common = new Set<ObjectId>();
  readonly theirShallow = new Set<ObjectId>();
  /** Capabilities, or arguments without a value, such as `thin-pack`. */
  readonly flags = new Set<ByteString>();
  filter: ObjectFilter | undefined;
  cut: ShallowCut = { boundary: [], lifted: [] };
  private readonly deepening: Deepening = { excluded: [] };
  private wantedCommits: ObjectId[] | undefined;
  private readiness = { commonCount: 0, isReady: false };

  /** `refs` gives those that are not hidden. */
  constructor(
    readonly view: StoredView,
    readonly refs: () => Ref[],
    private readonly throwIfCancelled?: () => void,
  ) {}

  get isDeepening(): boolean {
    return isDeepening(this.deepening);
  }

  /** Takes a line that both versions spell alike. */
  take(line: ByteString): void {
    const { view, deepening } = this;
    const [word, value] = splitAt(' ', line);
    const isNumber = /^\d{1,15}$/.test(value);
    if (word === 'want') {
      const id = receivedId(value, view.hash);
      if (!view.objects.has(id)) throw notOurs(id);
      this.wants.add(id);
    } else if (word === 'shallow') {
      const id = receivedId(value, view.hash);
      if (view.objects.info(id)?.type === 'commit') this.theirShallow.add(id);
    } else if (word === 'deepen' && isNumber) deepening.depth = Number(value) || undefined;
    else if (word === 'deepen-since' && isNumber) deepening.since = Number(value);
    else if (word === 'deepen-not') this.exclude(value);
    else if (word === 'filter' && !this.filter) this.filter = this.allowedFilter(value);
    else throw protocolError(quoteReceived(line));
  }

  /** Gives whether the object is here too. */
  takeHave(id: ObjectId): boolean {
    return this.view.objects.has(id) && !!this.common.add(id);
  }

  /** Whether every wanted commit leads to one that the client has, so that more talk would save little. */
  get isReady(): boolean {
    const { common, readiness } = this;
    if (!readiness.isReady && common.size > readiness.commonCount) {
      this.readiness = { commonCount: common.size, isReady: this.doAllWantsReachCommon() };
    }
    return this.readiness.isReady;
  }

  /** Decides where history is cut, and gives the lines that tell the client. */
  cutHistory(): ByteString[] {
    const { view, deepening, theirShallow } = this;
    if (deepening.depth !== undefined && isDeepening({ ...deepening, depth: undefined })) {
      throw protocolError('a depth together with a date or an excluded ref');
    }
    this.cut = this.isDeepening
      ? cutHistory(
          view,
          { ...deepening, isRelative: this.flags.has('deepen-relative') },
          {
            wants: this.commitsWanted(),
            theirShallow: [...theirShallow],
            tips: () => this.commitsBehind(this.refs().map(({ id }) => id)),
          },
          this.throwIfCancelled,
        )
      : { boundary: [...view.shallow], lifted: [] };
    return [
      ...this.cut.boundary.filter((id) => !theirShallow.has(id)).map((id) => `shallow ${id}`),
      ...this.cut.lifted.map((id) => `unshallow ${id}`),
    ];
  }

  private commitsBehind(ids: Iterable<ObjectId>): ObjectId[] {
    const ends = [...ids].map((id) => this.view.objects.peel(id));
    return ends.filter(({ type }) => type === 'commit').map(({ id }) => id);
  }

  private commitsWanted(): ObjectId[] {
    return (this.wantedCommits ??= this.commitsBehind(this.wants));
  }

  private doAllWantsReachCommon(): boolean {
    const table = commitTableOf(this.view);
    const had = this.commitsBehind(this.common).map((id) => table.rowOf(id));
    const oldest = had.reduce(
      (date, commit) => Math.min(date, table.columns.dates[commit]),
      Infinity,
    );
    const goals = new Set(had.flatMap((commit) => [commit, ...table.parentsOf(commit)]));
    return this.commitsWanted().every((id) => {
      const seen = new Set([table.intern(id)]);
      for (const commit of seen) {
        this.throwIfCancelled?.();
        if (goals.has(commit)) return !!goals.add(table.intern(id));
        const parents = table.parentsOf(commit);
        if (table.columns.dates[commit] >= oldest) parents.forEach((parent) => seen.add(parent));
      }
      return false;
    });
  }

  private exclude(shortName: ByteString): void {
    const candidates = refNameCandidates(shortName);
    const named = this.refs().filter(({ name }) => candidates.includes(name));
    if (named.length !== 1) {
      const problem = named.length === 0 ? 'is no branch or tag here' : 'names several refs';
      const message = `History cannot be cut at '${toDisplayText(shortName)}', which ${problem}.`;
      throw new PlaitError('unknown-revision', message);
    }
    const { excluded } = this.deepening;
    excluded.push(...this.commitsBehind([named[0].id]).filter((id) => !excluded.includes(id)));
  }

  private allowedFilter(spec: ByteString): ObjectFilter {
    const { config } = this.view;
    const filter = parseObjectFilter(spec);
    const isAllowed = (kind: string) =>
      config.getBoolean(`uploadpackfilter.${kind}.allow`) ??
      ((kind === 'tree' && maxDepth !== undefined) ||
        config.getBoolean('uploadpackfilter.allow') !== false);
    const maxDepth = config.getInteger('uploadpackfilter.tree.maxDepth');
    const isTooDeep = filter.kinds.includes('tree') && filter.depthLimit > (maxDepth ?? Infinity);
    if (
      config.getBoolean('uploadpack.allowFilter') &&
      filter.kinds.every(isAllowed) &&
      !isTooDeep
    ) {
      return filter;
    }
    const message = `This server does not allow the filter '${toDisplayText(spec)}'. Use another, or none.`;
    throw new PlaitError('bad-argument', message);
  }
}
