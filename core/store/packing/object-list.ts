import { IdSet } from '../../format/id-set';
import type { ObjectType } from '../../format/object';
import { typeCodes, typesByCode } from '../../format/packs/pack-entry';

/** `theirs` is what the receiver has: never sent, but a thin pack may use it as a base. */
export const Role = { sent: 1, theirs: 2, omitted: 3 } as const;
export type Role = (typeof Role)[keyof typeof Role];

/** The objects of a pack to be written, newest first, in columns by row of `ids`. */
export class ObjectList {
  readonly ids: IdSet;
  readonly typeCodes: number[] = [];
  readonly roles: Role[] = [];
  /** See `path-keys.ts`. */
  readonly nameKeys: number[] = [];
  readonly pathKeys: number[] = [];

  constructor(idLength: number) {
    this.ids = new IdSet(idLength);
  }

  /** Gives the object's row. One that is listed already stays as it is. */
  add(rawIds: Uint8Array, start: number, type: ObjectType, role: Role, nameKey = 0, pathKey = 0) {
    const row = this.ids.add(rawIds, start);
    if (row === this.roles.length) {
      this.typeCodes.push(typeCodes[type]);
      this.roles.push(role);
      this.nameKeys.push(nameKey);
      this.pathKeys.push(pathKey);
    }
    return row;
  }

  typeOf(row: number): ObjectType {
    return typesByCode[this.typeCodes[row]]!;
  }

  rowsWith(role: Role): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.roles.length; row++) if (this.roles[row] === role) rows.push(row);
    return rows;
  }
}
