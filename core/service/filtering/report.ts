import { toDisplayText } from '../../format/bytes';
import type { Rewrite } from '../../operations/filtering/rewrite';
import type { Repository } from '../../store/repository';
import type { FilterReport } from '../contract/filtering';

const mostListed = 300;

function firstDifference({ example }: Rewrite): FilterReport['example'] {
  if (!example) return undefined;
  const [before, after] = [example.before, example.after].map((it) =>
    toDisplayText(it).split('\n'),
  );
  const at = Math.max(
    0,
    before.findIndex((line, nth) => line !== after[nth]),
  );
  return { before: before[at], after: after[at] ?? '' };
}

export function reportOf({ objects }: Repository, rewrite: Rewrite): FilterReport {
  const { moves, tagMoves, rewritten, dropped, renamed, reworded } = rewrite;
  // Asking for the size of a file that a partial clone lacks would fetch it.
  const sizeOf = (id: string) => (objects.hasSinceRefresh(id) && objects.sizeOf(id)) || 0;
  const files = Array.from(rewrite.remover.removed, ([path, versions]) => ({
    path,
    versionCount: versions.size,
    size: [...versions].reduce((sum, id) => sum + sizeOf(id), 0),
  })).sort((a, b) => b.size - a.size);
  const tags = new Map(tagMoves.map((move) => [move.name, move]));
  return {
    commits: {
      total: rewrite.selection.walked.length,
      ...{ rewritten: rewritten.length, dropped: dropped.length },
      ...{ renamed: renamed.length, reworded: reworded.length },
    },
    refs: moves.slice(0, mostListed).map(({ name, from, to }) => {
      const tag = tags.get(name);
      return { name, from: tag?.source.commit ?? from ?? '', to: tag ? tag.commit : to };
    }),
    refCount: moves.length,
    files: files.slice(0, mostListed),
    fileCount: files.length,
    size: files.reduce((sum, { size }) => sum + size, 0),
    example: firstDifference(rewrite),
    lostSignatures: {
      commits: rewrite.signedCount,
      tags: tagMoves.filter(({ losesSignature }) => losesSignature).length,
    },
    leftOut: rewrite.subfolder ? rewrite.unchanged.slice(0, mostListed) : [],
    isPurge: rewrite.purged.length > 0,
  };
}
