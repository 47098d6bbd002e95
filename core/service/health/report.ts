import { relative } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { Mailmap } from '../../format/mailmap';
import { unlessDamaged } from '../../history/objects/reach';
import { checkRepository, type Loss } from '../../operations/health/check';
import { impactOf } from '../../operations/health/impact';
import { loadMailmap } from '../../store/mailmap';
import type { PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import { plainRefName } from '../../store/refs/ref-names';
import type { HealthReport, LostObject } from '../contract/health';
import { describeCommit } from '../history/page';

const mostListed = 200;
const mostCommits = 3;
const mostPaths = 20;

function holdersOf({ roots }: Loss): string[] {
  const words = roots.map(({ kind, name }) => {
    const ref = toDisplayText(plainRefName(name));
    return { ref, reflog: `the reflog of ${ref}`, index: 'the staged files' }[kind];
  });
  return [...new Set(words)];
}

export function healthReportOf(view: StoredView, job: PackJob): HealthReport {
  const findings = checkRepository(view, job);
  const { reach, flaws, unreachable } = findings;
  // Like gc, this does not mind a reflog that remembers a commit long gone.
  const losses = findings.losses.filter(
    ({ referrer, roots, error }) =>
      referrer >= 0 ||
      error.code !== 'missing-object' ||
      roots.some(({ kind }) => kind !== 'reflog'),
  );
  const listed = losses.slice(0, mostListed);
  const mailmap = unlessDamaged(() => loadMailmap(view)) ?? new Mailmap();
  const lost = impactOf(view, reach, listed, job).map(({ commits, paths }, at): LostObject => ({
    id: listed[at].id,
    type: listed[at].type,
    isCorrupt: listed[at].error.code !== 'missing-object',
    paths: [...paths].slice(0, mostPaths),
    commits: commits
      .slice(0, mostCommits)
      .map((id) => ({ id, ...describeCommit(view, id, mailmap) })),
    commitCount: commits.length,
    holders: holdersOf(listed[at]),
  }));
  const dangling = unreachable.filter(({ isDangling }) => isDangling);
  return {
    objectCount: reach.list.ids.count + unreachable.length,
    lost,
    lostIds: losses.map(({ id }) => id),
    damagedFiles: findings.damagedFiles.map(({ kind, path, isOwn, ids }) => ({
      name: isOwn ? relative(view.commonDir, path) : path,
      problem:
        kind === 'loose'
          ? 'It does not hold the object that its name says'
          : ids.length > 0
            ? `${ids.length} of its objects cannot be read`
            : 'Its index or its checksum is wrong',
      isOwn,
    })),
    faults: [...findings.refFaults, ...findings.graphFaults].slice(0, mostListed),
    flaws: flaws.slice(0, mostListed).map(({ id, type, reason }) => ({ id, type, reason })),
    flawCount: flaws.length,
    unreachableCount: unreachable.length,
    dangling: dangling.slice(0, mostListed).map(({ id, type }) => ({ id, type })),
    danglingCount: dangling.length,
  };
}
