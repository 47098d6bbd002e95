import { formatBundleHeader, type BundleHeader } from '../../format/bundle';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parseObjectFilter } from '../../format/object-filter';
import { tipsOf } from '../../history/revisions/revision-arguments';
import type { NamedRevision } from '../../history/revisions/revision-range';
import { walkCommits, type WalkOptions } from '../../history/walking/walk';
import type { PackJob } from '../../store/packing/job';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import { expandRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { packFor } from '../packs/outgoing';

interface BundleRequest extends PackJob {
  /** Those that name refs are listed in the bundle. */
  revisions: NamedRevision[];
  /** Limits such as a count or a date. */
  limits?: WalkOptions;
  filter?: ByteString;
  /** Is given sentences of display text. */
  onWarning?: (message: string) => void;
}

interface BundlePlan extends BundleHeader {
  commitCount: number;
  wants: ObjectId[];
}

/** What a bundle would hold. Nothing is packed yet. */
export function planBundle(repository: Repository, request: BundleRequest): BundlePlan {
  const { revisions, limits, filter = null, throwIfCancelled } = request;
  if (filter !== null) parseObjectFilter(filter);
  return withStoredView(repository, {}, (view) => {
    const { objects } = view;
    const included = new Set<ObjectId>();
    const needed = new Set<ObjectId>();
    const options = { ...limits, boundary: true, throwIfCancelled };
    for (const { id, boundary } of walkCommits(view, tipsOf(view, revisions), options)) {
      (boundary ? needed : included).add(id);
    }
    // The receiver must have what a shallow clone cannot give.
    for (const id of [...view.shallow].filter((it) => included.has(it))) {
      for (const parent of objects.readCommit(id).parents)
        if (!included.has(parent)) needed.add(parent);
    }
    const refs = new Map<ByteString, ObjectId>();
    const wants: ObjectId[] = [];
    for (const revision of revisions.filter(({ exclude }) => !exclude)) {
      const { id } = revision;
      const name = refNameOf(view, revision);
      const end = objects.peel(id);
      if (end.type === 'commit' && !included.has(end.id)) {
        if (name) request.onWarning?.(`${toDisplayText(name)} is left out, as its commit is.`);
        continue;
      }
      wants.push(id);
      if (name) refs.set(name, id);
    }
    const subjectOf = (id: ObjectId) =>
      objects.has(id) ? splitMessage(objects.readCommit(id).message).subject : '';
    return {
      ...{ hash: view.hash, filter, wants, commitCount: included.size },
      refs: [...refs].map(([name, id]) => ({ name, id })),
      prerequisites: [...needed].map((id) => ({ id, comment: subjectOf(id) })),
    };
  });
}

function refNameOf(view: StoredView, { name, id }: NamedRevision): ByteString | undefined {
  return expandRefName(view.refs, name).find((full) => view.refs.resolve(full) === id);
}

export function* bundleBytes(
  repository: Repository,
  plan: BundlePlan,
  { version, ...job }: PackJob & { version?: 2 | 3 },
): Generator<Buffer> {
  const { refs, hash, filter, wants, prerequisites } = plan;
  if (refs.length === 0) {
    const message = 'The bundle would be empty. Name a branch or tag that has commits to include.';
    throw new PlaitError('nothing-to-do', message);
  }
  if (version === 2 && (hash.name !== 'sha1' || filter !== null)) {
    throw new PlaitError('bad-argument', 'SHA-256 and filters need a bundle of version 3.');
  }
  yield formatBundleHeader(plan, version);
  yield* packFor(repository, {
    ...job,
    wants,
    haves: prerequisites.map(({ id }) => id),
    filter: filter === null ? undefined : parseObjectFilter(filter),
    thin: filter === null,
  });
}
