import { bySide } from '../../merge/sides';
import type { ConflictSides } from '../../operations/conflict-sides';
import type { SideNames } from '../contract/conflicts';

export function namesOf(sides: ConflictSides): SideNames {
  return bySide((side) => ({ name: sides[side].name, role: sides[side].role }));
}
