import type { ObjectId } from '../../format/hash';
import type { Environment } from '../environment';
import { Repository } from '../repository';

interface ViewOptions {
  /** On top of the repository's environment. */
  env?: Environment;
  /** Boundaries besides those in the repository's `shallow` file. */
  shallow?: Iterable<ObjectId>;
}

/**
 * A repository as it is stored. Replace refs and grafts are local opinions, and a pack that followed
 * them would lack objects; only shallow boundaries cut history. It has files of its own: close it.
 */
export class StoredView extends Repository {
  private readonly boundaries: Map<ObjectId, ObjectId[]>;
  private readonly none = new Map<ObjectId, ObjectId>();

  constructor(repository: Repository, { env, shallow = [] }: ViewOptions = {}) {
    const { cwd, gitDir, commonDir, workTree } = repository;
    super(
      { cwd, gitDir, commonDir, impliedWorkTree: workTree, isExplicit: false },
      cwd,
      { ...repository.env, ...env, GIT_NO_LAZY_FETCH: '1' },
      repository.configOverrides,
    );
    this.boundaries = new Map([...this.shallow, ...shallow].map((id) => [id, []]));
  }

  override get grafts(): Map<ObjectId, ObjectId[]> {
    return this.boundaries;
  }

  override get replacements(): Map<ObjectId, ObjectId> {
    return this.none;
  }
}

export function withStoredView<T>(
  repository: Repository,
  options: ViewOptions,
  work: (view: StoredView) => T,
): T {
  const view = new StoredView(repository, options);
  try {
    return work(view);
  } finally {
    view.close();
  }
}
