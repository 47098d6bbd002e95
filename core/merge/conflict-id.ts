import { createHash } from 'node:crypto';
import { toBuffer, type ByteString } from '../format/bytes';
import type { HashAlgorithm } from '../format/hash';
import { parseMarkers, type MarkedConflict, type MarkedPart } from './markers';

/** A conflicted file as rerere keeps it, the same whichever way round and in whatever style. */
export interface ConflictImage {
  id: string;
  content: Buffer;
}

export function conflictImageOf(
  content: Buffer,
  markerSize: number,
  hash: HashAlgorithm,
): ConflictImage | 'no-conflicts' | 'broken' {
  const { parts, brokenAt } = parseMarkers(content.toString('latin1'), markerSize);
  if (brokenAt !== null) return 'broken';
  const conflicts = parts.filter(isConflict);
  if (conflicts.length === 0) return 'no-conflicts';
  const digest = createHash(hash.name);
  for (const side of conflicts.flatMap((conflict) => sortedSides(conflict, markerSize))) {
    digest.update(`${side}\0`, 'latin1');
  }
  return { id: digest.digest('hex'), content: toBuffer(normalized(parts, markerSize)) };
}

function isConflict(part: MarkedPart): part is MarkedConflict {
  return typeof part !== 'string';
}

function sortedSides({ ours, base, theirs }: MarkedConflict, markerSize: number): ByteString[] {
  // Git counts a conflict nested in the base as part of the second side, and the ids must agree.
  const second = [...(base ?? []).filter(isConflict), ...theirs];
  return [ours, second].map((parts) => normalized(parts, markerSize)).sort();
}

function normalized(parts: MarkedPart[], markerSize: number): ByteString {
  const [open, middle, close] = [...'<=>'].map((character) => `${character.repeat(markerSize)}\n`);
  const textOf = (part: MarkedPart) =>
    isConflict(part) ? open + sortedSides(part, markerSize).join(middle) + close : part;
  return parts.map(textOf).join('');
}
