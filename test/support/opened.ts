import { openRepository, type Repository } from '../../core/store/repository';
import type { TestRepository } from './git';

/** Has the engine open a test repository, and closes it again. */
export function opened<T>(git: TestRepository, work: (repository: Repository) => T): T {
  const repository = openRepository(git.path, { env: git.env });
  try {
    return work(repository);
  } finally {
    repository.close();
  }
}
