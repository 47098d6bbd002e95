import type { ConflictKind, SideNames } from '../../core/service/contract/conflicts';
import { sidesOf, type ConflictState, type Take } from '../../core/service/model/takes';
import { displayLine } from '../../core/service/model/text';

export const kindLabels: Record<ConflictKind, string> = {
  content: 'Changed on both sides',
  'add/add': 'Added on both sides',
  mode: 'Executable on one side',
  symlink: 'Link changed on both sides',
  submodule: 'Submodule moved on both sides',
  'modify/delete': 'Changed and deleted',
  'rename/delete': 'Renamed and deleted',
  'rename/rename': 'Renamed in two ways',
  'file/folder': 'A file and a folder',
  'distinct-types': 'Of two different types',
  relocated: 'In a folder that moved',
  'one-sided': 'Left to confirm',
};

/** A state as a noun: what the result holds. */
export function describeState(state: ConflictState, names: SideNames): string {
  const held = sidesOf(state).map((side) => displayLine(names[side].name));
  return held.length > 0 ? held.join(', then ') : (stateNames[state] ?? '');
}

const stateNames: Partial<Record<ConflictState, string>> = {
  base: 'the base',
  simple: 'merged word by word',
  remembered: 'replayed by rerere',
  marked: 'markers left',
  lines: 'chosen lines',
  edited: 'edited by hand',
};

const takeTitles: Partial<Record<Take, string>> = {
  open: 'Revert to the conflict',
  simple: 'Merge word by word',
  remembered: 'Take the remembered resolution',
};

export function titleOfTake(take: Take, names: SideNames): string {
  return takeTitles[take] ?? `Take ${describeState(take, names)}`;
}
