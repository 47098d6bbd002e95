import { asciiLowerCase, toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { wildmatch } from '../../format/patterns/wildmatch';
import { readRecodedCommit } from '../../history/commit-encoding';
import { countAtom } from '../../history/ref-query/atom';
import { RefListing, type SortKey } from '../../history/ref-query/listing';
import { resolveCommit } from '../../history/revisions/revision';
import { commitTableOf } from '../../history/table/commit-table';
import { plainRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import { branchesInUse } from '../../store/worktrees';
import type { RefTableQuery, RefTableRow } from '../contract/ref-table';
import { displayLine } from '../model/text';

const folders = { branch: 'refs/heads/', remote: 'refs/remotes/', tag: 'refs/tags/' };
const trunks = ['main', 'master', 'trunk', 'develop'];

const branchPart = (name: ByteString) => name.replace(/^refs\/(heads|remotes\/[^/]+)\//, '');

/** The branches or tags at one moment, against one base. Orders are kept, so paging costs nothing. */
export class RefTable {
  /** Of the call that is being answered. */
  throwIfCancelled = () => {};
  private readonly listing: RefListing;
  private readonly base: ObjectId | null;
  private readonly checkedOut: Set<ByteString>;
  private readonly spared: Set<ByteString>;
  private readonly configured: Set<ByteString>;
  private readonly orders = new Map<string, Ref[]>();
  private shown?: { key: string; refs: Ref[]; merged: Ref[]; gone: Ref[] };

  constructor(
    private readonly repository: Repository,
    { kind, base }: RefTableQuery,
  ) {
    const { refs, config } = repository;
    const prefixes = kind === 'all' ? Object.values(folders) : [folders[kind]];
    const found = ([] as Ref[]).concat(...prefixes.map((prefix) => refs.resurvey(prefix).refs));
    const options = { ignoreCase: true, throwIfCancelled: () => this.throwIfCancelled() };
    this.listing = new RefListing(
      repository,
      found.filter(({ target }) => !target),
      options,
    );
    this.base = base === 'HEAD' ? refs.head().id : resolveCommit(repository, base);
    this.checkedOut = new Set(branchesInUse(repository));
    const baseName = base === 'HEAD' ? refs.currentBranch() : base;
    this.spared = new Set([
      ...trunks,
      config.get('init.defaultBranch') ?? '',
      branchPart(baseName ?? ''),
    ]);
    this.configured = new Set(config.subsections('branch').map((name) => folders.branch + name));
  }

  view({ column, isDescending, filter }: RefTableQuery) {
    const key = `${column} ${isDescending} ${filter}`;
    if (this.shown?.key !== key) {
      const order = `${column} ${isDescending}`;
      const all =
        this.orders.get(order) ??
        this.listing.sorted([{ ...this.sortKey(column), isReversed: isDescending }]);
      this.orders.set(order, all);
      const part = asciiLowerCase(filter);
      const matches = /[*?[]/.test(filter)
        ? (name: ByteString) => wildmatch(filter, name, { ignoreCase: true })
        : (name: ByteString) => asciiLowerCase(name).includes(part);
      const refs = filter ? all.filter(({ name }) => matches(plainRefName(name))) : all;
      const free = refs.filter((ref) => this.isFree(ref) && !this.spared.has(branchPart(ref.name)));
      this.shown = {
        key,
        refs,
        merged: free.filter((ref) => this.isMerged(ref)),
        gone: free.filter((ref) => this.isGone(ref)),
      };
    }
    return this.shown;
  }

  isFree({ name }: Ref): boolean {
    return !this.checkedOut.has(name);
  }

  rowOf(ref: Ref): RefTableRow {
    const { objects } = this.repository;
    const type = objects.info(ref.id)?.type;
    const commit = type === 'commit' ? readRecodedCommit(objects, ref.id) : null;
    const tag = type === 'tag' ? objects.readTag(ref.id) : null;
    const shown = (text: ByteString = '') => displayLine(toDisplayText(text.slice(0, 400)));
    return {
      name: ref.name,
      id: ref.id,
      subject: shown(splitMessage((commit ?? tag)?.message ?? '').subject),
      author: shown((commit?.author ?? tag?.tagger)?.name),
      time: (commit?.committer ?? tag?.tagger)?.time ?? null,
      distance: this.distance(ref),
      isMerged: this.isMerged(ref) && !this.spared.has(branchPart(ref.name)),
      isGone: this.isGone(ref),
      isCheckedOut: !this.isFree(ref),
    };
  }

  private distance(ref: Ref) {
    return this.base === null ? null : this.listing.distance(ref, this.base);
  }

  private isMerged(ref: Ref): boolean {
    return !ref.name.startsWith(folders.tag) && this.distance(ref)?.ahead === 0;
  }

  private isGone({ name }: Ref): boolean {
    const upstream = this.configured.has(name) && upstreamOf(this.repository, name);
    return !!upstream && !this.repository.refs.exists(upstream);
  }

  private sortKey(column: RefTableQuery['column']): SortKey {
    const { listing } = this;
    if (column === 'name') return listing.sortKey('version:refname');
    if (column === 'age') {
      const table = commitTableOf(this.repository);
      const { number } = listing.atom('creatordate');
      // The commit table spares reading each commit again.
      const timeOf = (ref: Ref) =>
        this.distance(ref) && !ref.peeled ? table.columns.dates[table.find(ref.id)] : number!(ref);
      return { atom: countAtom(timeOf) };
    }
    if (column !== 'author')
      return { atom: countAtom((ref) => this.distance(ref)?.[column] ?? -1) };
    const [author, tagger] = [listing.atom('authorname'), listing.atom('taggername')];
    return { atom: { text: (ref) => author.text(ref) || tagger.text(ref) } };
  }
}
