import type { Index } from '../format/index-file/index-state';
import { Attributes, type AttributeSource } from '../store/attributes';
import { Programs, type ProgramPolicy } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import { Converter } from './converter';
import { WorkingFiles, type FileObserver } from './files';
import { Filters } from './filters';

export interface WorktreeOptions {
  /** Without one the repository is trusted, as Git trusts it. */
  policy?: ProgramPolicy;
  observer?: FileObserver;
  /** Is given sentences of display text. */
  onWarning?: (message: string) => void;
  throwIfCancelled?: () => void;
}

/**
 * A repository's working tree under one policy. It is cheap to make and caches nothing but running
 * filters, so `close` it when an operation ends.
 */
export class Worktree {
  readonly root: string;
  readonly programs: Programs;
  readonly files: WorkingFiles;
  private readonly filters: Filters;

  constructor(
    readonly repository: Repository,
    readonly options: WorktreeOptions = {},
  ) {
    this.root = repository.requireWorkTree();
    this.programs = new Programs(repository, options.policy);
    this.files = new WorkingFiles(repository, options.observer);
    this.filters = new Filters(repository, this.programs, options);
  }

  /** It remembers the attributes it reads, so take a new one for each operation. */
  converter(index: Index, source: AttributeSource = { from: 'worktree', index }): Converter {
    const attributes = new Attributes(this.repository, source);
    const warn = (message: string) => this.options.onWarning?.(message);
    return new Converter(this.repository, attributes, index, this.filters, warn);
  }

  close(): void {
    this.filters.close();
  }
}

export function withWorktree<T>(
  repository: Repository,
  options: WorktreeOptions,
  work: (worktree: Worktree) => T,
): T {
  const worktree = new Worktree(repository, options);
  try {
    return work(worktree);
  } finally {
    worktree.close();
  }
}
