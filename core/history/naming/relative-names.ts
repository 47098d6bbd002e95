import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { compileGlob, type Glob } from '../../format/patterns/wildmatch';
import { shortenRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { commitRefs, descentFrom } from '../containment';
import { commitTableOf, type CommitTable } from '../table/commit-table';

interface NamingOptions {
  tagsOnly?: boolean;
  /** Globs, each tried on a ref's full name and on every ending of it that follows a slash. */
  refs?: ByteString[];
  exclude?: ByteString[];
  /** `v1.0`, not `tags/v1.0`. */
  shortNames?: boolean;
}

interface Source {
  name: ByteString;
  isTag: boolean;
  time: number;
  isAnnotated: boolean;
}

/** A way from a ref to a commit: to the start of a line of first parents, then down that line. */
interface Route {
  source: Source;
  /** The merge that the line was entered from, and by which parent, counted from 1. */
  turn: { from: Route; parent: number } | null;
  stepsDown: number;
  cost: number;
}

/** Leaving the first-parent line costs more than any number of steps along it. */
const turnCost = 65535;

function endingsOf(name: ByteString): ByteString[] {
  return name.split('/').map((_, nth, parts) => parts.slice(nth).join('/'));
}

/** Tags and older refs go first, so among equals the route that is known stays. */
function isBetter(route: Route, known: Route): boolean {
  const weight = ({ cost, stepsDown }: Route) => cost + (stepsDown > 0 ? turnCost : 0);
  return route.source.isTag === known.source.isTag && weight(route) < weight(known);
}

function spell(route: Route): ByteString {
  let path = '';
  for (let at: Route | undefined = route; at; at = at.turn?.from) {
    path = (at.turn ? `^${at.turn.parent}` : '') + (at.stepsDown ? `~${at.stepsDown}` : '') + path;
  }
  return route.source.name + (path || (route.source.isAnnotated ? '^0' : ''));
}

/** Names commits by the way to them from a ref, such as `tags/v2.0~3^2~1`. */
export class RelativeNames {
  private readonly table: CommitTable;
  private readonly routes = new Map<number, Route>();
  private readonly shownNames = new Map<ByteString, ByteString>();
  private readonly refNames = new Map<ObjectId, ByteString>();

  /** Naming only the `wanted` commits saves going through all that is older. */
  constructor(
    private readonly repository: Repository,
    options: NamingOptions,
    wanted?: ObjectId[],
  ) {
    const table = (this.table = commitTableOf(repository));
    const refs = this.chooseRefs(options);
    const tips = commitRefs(repository, refs).map((ref) => ({
      ref,
      source: this.sourceOf(ref, ref.commit),
    }));
    tips.sort((a, b) => +b.source.isTag - +a.source.isTag || a.source.time - b.source.time);
    const starts = wanted?.map((id) => table.rowOf(id));
    const leadsThere = starts ? descentFrom(table, starts) : () => true;
    for (const { ref, source } of tips) this.spread(ref.commit, source, leadsThere);
  }

  /** Every commit that has a name. */
  get commits(): ObjectId[] {
    return [...this.routes.keys()].map((commit) => this.table.idOf(commit));
  }

  /** An object that is no commit has a name only if a ref points straight at it. */
  nameOf(id: ObjectId): ByteString | null {
    const route = this.routes.get(this.table.find(id));
    return route ? spell(route) : (this.refNames.get(id) ?? null);
  }

  private chooseRefs({ tagsOnly, refs = [], exclude = [], shortNames }: NamingOptions): Ref[] {
    const [wanted, unwanted] = [refs, exclude].map((globs) => globs.map((it) => compileGlob(it)));
    return this.repository.refs.list(tagsOnly ? 'refs/tags/' : 'refs/').filter(({ id, name }) => {
      const endings = endingsOf(name);
      const fits = (matches: Glob) => endings.some(matches);
      if (unwanted.some(fits) || (wanted.length > 0 && !wanted.some(fits))) return false;
      const isShort = shortNames || wanted.some((matches) => fits(matches) && !matches(name));
      const shown = isShort
        ? shortenRefName(this.repository.refs, name)
        : name.replace(/^refs\/(heads\/)?/, '');
      this.shownNames.set(name, shown);
      if (!this.refNames.has(id)) this.refNames.set(id, shown);
      return true;
    });
  }

  private sourceOf({ id, name, peeled }: Ref, commit: number): Source {
    this.table.load(commit);
    const time = peeled
      ? (this.repository.objects.readTag(id).tagger?.time ?? 0)
      : this.table.columns.dates[commit];
    const isTag = name.startsWith('refs/tags/');
    return { name: this.shownNames.get(name)!, isTag, time, isAnnotated: !!peeled };
  }

  private spread(tip: number, source: Source, leadsThere: (commit: number) => boolean): void {
    const { routes, table } = this;
    const offer = (commit: number, route: Route) => {
      const known = routes.get(commit);
      if (!leadsThere(commit) || (known && !isBetter(route, known))) return false;
      routes.set(commit, route);
      return true;
    };
    const pending = offer(tip, { source, turn: null, stepsDown: 0, cost: 0 }) ? [tip] : [];
    while (pending.length > 0) {
      const commit = pending.pop()!;
      const from = routes.get(commit)!;
      const { turn, stepsDown, cost } = from;
      const improved = table
        .parentsOf(commit)
        .filter((parent, nth) =>
          offer(
            parent,
            nth === 0
              ? { source, turn, stepsDown: stepsDown + 1, cost: cost + 1 }
              : { source, turn: { from, parent: nth + 1 }, stepsDown: 0, cost: cost + turnCost },
          ),
        );
      pending.push(...improved.reverse());
    }
  }
}
