import { toDisplayText } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Reach, type Gap } from '../../history/objects/reach';
import { verifyCommitGraph } from '../../history/table/commit-graph-files';
import { ObjectChecker, type Flaw } from '../../store/objects/object-checker';
import type { PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import { readRoots, reflogRoots, type Root } from '../maintenance/roots';
import { checkStorage, type DamagedFile } from './storage-check';
import { findUnreachable, type Unreachable } from './unreachable';

interface CheckOptions extends PackJob {
  /** In place of all refs, logs and indexes. */
  heads?: readonly ObjectId[];
  /** With `heads`, the indexes count only if this is set. */
  withIndex?: boolean;
  /** Off, what only a reflog holds is unreachable. */
  reflogs?: boolean;
  /** Follows links, but computes no id and judges no form. */
  connectivityOnly?: boolean;
  strict?: boolean;
}

/** An object that something needs, and that is absent or has no sound copy. */
export interface Loss extends Gap {
  /** The refs, logs and index entries that name it themselves. */
  roots: Root[];
}

export interface Findings {
  reach: Reach;
  losses: Loss[];
  damagedFiles: DamagedFile[];
  flaws: Flaw[];
  /** About refs and indexes, as sentences. */
  refFaults: string[];
  graphFaults: string[];
  unreachable: Unreachable[];
}

/** Git's fsck. It only reads. */
export function checkRepository(view: StoredView, options: CheckOptions = {}): Findings {
  const { objects, config } = view;
  const { heads, connectivityOnly } = options;
  const checker = new ObjectChecker(view, 'fsck', options.strict ?? false);
  const { files, unsound } = connectivityOnly
    ? { files: [], unsound: undefined }
    : checkStorage(view, { ...options, inspect: checker.inspect });

  const held = readRoots(view);
  const roots = heads
    ? [
        ...heads.map((id): Root => ({ id, kind: 'ref', name: id })),
        ...held.roots.filter(({ kind }) => kind === 'index' && options.withIndex),
      ]
    : [...held.roots, ...(options.reflogs === false ? [] : reflogRoots(view))];
  const reach = new Reach(view, { ...options, unsound });
  const losses = new Map<ObjectId, Loss>();
  for (const gap of reach.add(roots.map(({ id }) => id))) {
    const known = losses.get(gap.id);
    if (!known || known.referrer < 0) losses.set(gap.id, { ...gap, roots: [] });
  }
  const refFaults = held.faults.map(({ message }) => message);
  for (const root of roots) {
    const loss = losses.get(root.id);
    loss?.roots.push(root);
    if (loss) loss.type ??= root.type ?? null;
    const isBranch =
      root.kind === 'ref' &&
      /^refs\/heads\/|(^|^main-worktree\/|^worktrees\/[^/]+\/)HEAD$/.test(root.name);
    const row = isBranch && !loss ? reach.list.ids.findId(root.id) : -1;
    if (row >= 0 && reach.list.typeOf(row) !== 'commit') {
      refFaults.push(`${toDisplayText(root.name)} points to ${root.id}, which is not a commit.`);
    }
  }
  const checksGraph = config.getBoolean('core.commitGraph') !== false;
  return {
    ...{ reach, refFaults, losses: [...losses.values()], damagedFiles: files },
    flaws: checker.finish(objects),
    graphFaults: checksGraph ? verifyCommitGraph(view, options) : [],
    unreachable: findUnreachable(view, reach, { ...options, unsound }),
  };
}
