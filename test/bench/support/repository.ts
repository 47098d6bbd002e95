import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, TestRepository } from '../../support/git';
import { writeLongHistory } from '../../support/long-history';

const generatedCommits = 80_000;

/**
 * A private copy of the given repository, with no commit-graph, so that benchmarks can neither
 * change the original nor be helped by it. With none given, a generated history.
 */
export async function benchRepository(source?: string) {
  if (!source) {
    console.log(`Generating ${generatedCommits} commits...`);
    const repo = TestRepository.init();
    await writeLongHistory(repo, generatedCommits);
    repo.git('repack', '-adq');
    repo.git('reset', '-q', '--hard');
    return repo;
  }
  const copy = new TestRepository(tempFolder('repository'));
  copy.git('clone', '-q', '--mirror', source, '.git');
  copy.git('config', 'core.bare', 'false');
  copy.git('config', '--remove-section', 'remote.origin');
  for (const name of ['commit-graph', 'commit-graphs']) {
    rmSync(join(copy.path, '.git/objects/info', name), { recursive: true, force: true });
  }
  copy.git('reset', '-q', '--hard');
  return copy;
}
