// The parts of the merge engine that the resolver runs in the window.
export { numbering } from '../../diff/sequences';
export { hasMarkers, parseMarkers, splitLines } from '../../merge/markers';
export type { MarkedConflict, MarkedPart } from '../../merge/markers';
export { findRegions, trimConflicts } from '../../merge/regions';
export type { Range, Region, RegionKind } from '../../merge/regions';
export { mapThree, otherSide, sides } from '../../merge/sides';
export type { Side, Three } from '../../merge/sides';
export { mergeWords } from '../../merge/words';
