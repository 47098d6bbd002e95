import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { isValidRefName, refNameCandidates } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import { isExcludedByRefspecs, mapToDestination, parseRefspec } from '../../store/refs/refspec';
import type { Refspec } from '../../store/refs/refspec';

/** One ref of the remote that is fetched, and where it goes. */
export interface MappedRef {
  remoteName: ByteString;
  id: ObjectId;
  localName: ByteString | null;
  force: boolean;
  /** How FETCH_HEAD lists it. A remote-tracking branch that is updated in passing is not listed. */
  use: 'merge' | 'not-for-merge' | 'unlisted';
}

export const allTags = parseRefspec('refs/tags/*:refs/tags/*', 'fetch');

/** What a server must list for these refspecs to find their refs. */
export function prefixesFor(specs: Refspec[]): ByteString[] {
  return specs.flatMap(({ source, negative, isPattern }) => {
    if (negative) return [];
    return isPattern ? source.split('*')[0] : refNameCandidates(source || 'HEAD');
  });
}

function fullLocalName(name: ByteString | null): ByteString | null {
  if (!name || name.startsWith('refs/')) return name || null;
  return /^(heads|tags|remotes)\//.test(name) ? `refs/${name}` : `refs/heads/${name}`;
}

/** The refs of a remote, to be looked up as refspecs name them. */
export class RemoteRefTable {
  private readonly byName: Map<ByteString, Ref>;

  constructor(
    readonly refs: Ref[],
    readonly hash: HashAlgorithm,
  ) {
    this.byName = new Map(refs.map((ref) => [ref.name, ref]));
  }

  get(fullName: ByteString): Ref | undefined {
    return this.byName.get(fullName);
  }

  /** By any name that Git would expand, or by an id. */
  find(name: ByteString): Ref | undefined {
    if (isObjectId(name, this.hash)) return { name, id: name };
    return refNameCandidates(name || 'HEAD').flatMap((full) => this.get(full) ?? [])[0];
  }

  /** What one refspec takes. A name that it spells out must exist. */
  map(spec: Refspec, use: MappedRef['use']): MappedRef[] {
    const { source, destination, force, negative, isPattern } = spec;
    if (negative) return [];
    if (isPattern) {
      return this.refs.flatMap(({ name, id }) => {
        const localName = mapToDestination([spec], name);
        // The name is the server's choice, and must not lead out of `refs`.
        const isSound = localName?.startsWith('refs/') && isValidRefName(localName);
        return isSound ? { remoteName: name, id, localName, force, use } : [];
      });
    }
    const ref = this.find(source);
    if (!ref) {
      const message = `The remote has no ref ${toDisplayText(source || 'HEAD')}. Check its name with ls-remote.`;
      throw new PlaitError('not-found', message, { name: source });
    }
    return [
      { remoteName: ref.name, id: ref.id, localName: fullLocalName(destination), force, use },
    ];
  }
}

/** Applies negative refspecs, and leaves each local ref one source. */
export function settleRefMap(mapped: MappedRef[], specs: Refspec[]): MappedRef[] {
  const sources = new Map<ByteString, MappedRef>();
  return mapped.filter((ref) => {
    if (isExcludedByRefspecs(specs, ref.remoteName)) return false;
    if (ref.localName === null) return true;
    const earlier = sources.get(ref.localName);
    if (!earlier) return !!sources.set(ref.localName, ref);
    if (earlier.remoteName === ref.remoteName || ref.use === 'unlisted') return false;
    const message = `Both ${earlier.remoteName} and ${ref.remoteName} would be fetched to ${ref.localName}. Change one of the refspecs.`;
    throw new PlaitError('bad-argument', toDisplayText(message));
  });
}

/** The tags that are not here by name, and point to something that `isHere`. */
export function followedTags(
  table: RemoteRefTable,
  takenNames: ReadonlySet<ByteString | null>,
  isHere: (id: ObjectId) => boolean,
): MappedRef[] {
  const fresh = new RemoteRefTable(
    table.refs.filter(
      ({ name, id, peeled }) =>
        name.startsWith('refs/tags/') && !takenNames.has(name) && isHere(peeled ?? id),
    ),
    table.hash,
  );
  return fresh.map(allTags, 'not-for-merge');
}
