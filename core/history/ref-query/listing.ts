import { asciiLowerCase, compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { compareVersions } from '../../format/version-order';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { commitRefs } from '../containment';
import { distancesFrom, likeliestBase, type Distance } from '../distances';
import { resolveCommit } from '../revisions/revision';
import { badFormat, splitAtom, type Atom, type AtomMakers } from './atom';
import { nameAtoms } from './name-atoms';
import { objectAtoms } from './object-atoms';

interface ListingOptions {
  ignoreCase?: boolean;
  /** Fields that a higher layer has to supply. */
  moreObjectAtoms?: AtomMakers<ObjectId>;
  throwIfCancelled?: () => void;
}

export interface SortKey {
  atom: Atom;
  isReversed?: boolean;
  isVersion?: boolean;
}

const tipOf = ({ id, peeled = id }: Ref) => peeled;

/** Some refs, with the fields of git-for-each-ref(1) to show them and sort them by. */
export class RefListing {
  private readonly ofRefs: AtomMakers;
  private readonly ofObjects: AtomMakers<ObjectId>;
  private readonly distances = new Map<ObjectId, (tip: ObjectId) => Distance>();
  private onCommits?: Set<ByteString>;

  constructor(
    private readonly repository: Repository,
    readonly refs: readonly Ref[],
    private readonly options: ListingOptions = {},
  ) {
    this.ofObjects = { ...objectAtoms(repository), ...options.moreObjectAtoms };
    this.ofRefs = {
      ...nameAtoms(repository),
      'ahead-behind': (base) => (base ? this.aheadBehindAtom(base) : null),
      'is-base': (tip) => (tip ? this.isBaseAtom(tip) : null),
    };
  }

  /** `spelling` is what stands in `%(...)`. */
  atom(spelling: ByteString): Atom {
    const isOfTarget = spelling.startsWith('*');
    const [name, modifier] = splitAtom(spelling.slice(+isOfTarget));
    const refused = () => badFormat(`The field %(${name}) cannot be written as %(${spelling}).`);
    if (Object.hasOwn(this.ofRefs, name)) {
      const atom = this.ofRefs[name](modifier);
      if (!atom) throw refused();
      const isMarked = isOfTarget && (name === 'refname' || name === 'symref');
      return isMarked ? { text: (ref) => `${atom.text(ref)}^{}` } : atom;
    }
    if (!Object.hasOwn(this.ofObjects, name)) throw badFormat(`There is no field %(${spelling}).`);
    const atom = this.ofObjects[name](modifier);
    if (!atom) throw refused();
    const by =
      <Value>(read: (id: ObjectId) => Value, absent: Value) =>
      (ref: Ref) => {
        const id = isOfTarget ? ref.peeled : ref.id;
        return id === undefined ? absent : read(id);
      };
    return { text: by(atom.text, ''), number: atom.number && by(atom.number, 0) };
  }

  /** A value of `--sort`. */
  sortKey(spelling: ByteString): SortKey {
    const [, minus, version, field] = /^(-?)(v:|version:|)(.*)$/s.exec(spelling)!;
    return { atom: this.atom(field), isReversed: !!minus, isVersion: !!version };
  }

  /** The last key decides first, and the name last. */
  sorted(keys: readonly SortKey[], refs = this.refs): Ref[] {
    const { config } = this.repository;
    const { ignoreCase, throwIfCancelled } = this.options;
    const suffixes = ['versionsort.suffix', 'versionsort.prereleaseSuffix']
      .map((key) => config.getAll(key))
      .find((values) => values.length > 0);
    const column = <Value>(read: (ref: Ref) => Value) =>
      refs.map((ref) => (throwIfCancelled?.(), read(ref)));
    const comparers = [this.sortKey('refname'), ...keys].reverse().map((key) => {
      const { atom, isVersion } = key;
      const sign = key.isReversed ? -1 : 1;
      if (atom.number && !isVersion) {
        const numbers = column(atom.number);
        return (a: number, b: number) => sign * (numbers[a] - numbers[b]);
      }
      const texts = column(ignoreCase ? (ref) => asciiLowerCase(atom.text(ref)) : atom.text);
      return isVersion
        ? (a: number, b: number) => sign * compareVersions(texts[a], texts[b], suffixes)
        : (a: number, b: number) => sign * compareBytes(texts[a], texts[b]);
    });
    const compare = (a: number, b: number) => {
      let order = 0;
      for (let nth = 0; order === 0 && nth < comparers.length; nth++) order = comparers[nth](a, b);
      return order;
    };
    return [...refs.keys()].sort(compare).map((position) => refs[position]);
  }

  /** Null for a ref that leads to no commit. The first question is answered for all the refs. */
  distance(ref: Ref, base: ObjectId): Distance | null {
    if (!this.leadsToCommit(ref)) return null;
    if (!this.distances.has(base)) {
      const tips = this.refs.filter((it) => this.leadsToCommit(it)).map(tipOf);
      const { repository, options } = this;
      this.distances.set(base, distancesFrom(repository, base, tips, options.throwIfCancelled));
    }
    return this.distances.get(base)!(tipOf(ref));
  }

  private leadsToCommit({ name }: Ref): boolean {
    this.onCommits ??= new Set(commitRefs(this.repository, this.refs).map((ref) => ref.name));
    return this.onCommits.has(name);
  }

  private aheadBehindAtom(revision: ByteString): Atom {
    const base = resolveCommit(this.repository, revision);
    return { text: (ref) => Object.values(this.distance(ref, base) ?? {}).join(' ') };
  }

  private isBaseAtom(revision: ByteString): Atom {
    const { repository } = this;
    const candidates = this.refs.filter((ref) => this.leadsToCommit(ref));
    const at = likeliestBase(
      repository,
      resolveCommit(repository, revision),
      candidates.map(tipOf),
    );
    return { text: (ref) => (ref === candidates[at] ? `(${revision})` : '') };
  }
}
