import { toDisplayText } from '../../format/bytes';
import { shortId } from '../../format/hash';
import type { Destination as EngineDestination } from '../../operations/switch';
import type { Destination, NewBranch } from '../contract/branches';

export function placeName(destination: Destination): string {
  return destination.kind === 'detached'
    ? shortId(destination.commit)
    : toDisplayText(destination.name);
}

export function forEngine({ name, start, track }: NewBranch) {
  return { name, start, track: track && ('direct' as const) };
}

export function engineDestination(
  destination: Destination,
): Exclude<EngineDestination, { kind: 'orphan' }> {
  return destination.kind === 'new' ? { kind: 'new', ...forEngine(destination) } : destination;
}
