import { tempFolder, TestRepository } from '../../support/git';

const nameOf = (nth: number) =>
  [
    `refs/heads/topic/${nth}`,
    `refs/remotes/origin/user${nth % 100}/change-${nth}`,
    `refs/heads/fix-${nth}`,
    `refs/tags/build-${nth}`,
  ][nth % 4];

/** The history of `source` under this many packed refs: half branches, then remote ones and tags. */
export function crowdedRepository(source: TestRepository, refCount: number) {
  const crowded = new TestRepository(tempFolder());
  crowded.git('clone', '-q', '--bare', '--shared', source.path, '.');
  const ids = crowded.git('rev-list', 'HEAD').split('\n');
  const lines = Array.from(
    { length: refCount - 1 },
    (_, nth) => `${ids[(nth * 7919) % ids.length]} ${nameOf(nth)}\n`,
  );
  crowded.write({
    'packed-refs': `${lines.join('')}${ids[0]} refs/heads/main\n`,
    HEAD: 'ref: refs/heads/main\n',
  });
  crowded.git('pack-refs', '--all');
  return crowded;
}
