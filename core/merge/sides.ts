export const sides = ['ours', 'theirs'] as const;
export type Side = (typeof sides)[number];

/** The common ancestor's and each side's. */
export interface Three<T> {
  base: T;
  ours: T;
  theirs: T;
}

export function otherSide(side: Side): Side {
  return side === 'ours' ? 'theirs' : 'ours';
}

export function mapThree<T, U>(
  three: Three<T>,
  map: (value: T, key: keyof Three<T>) => U,
): Three<U> {
  return {
    base: map(three.base, 'base'),
    ours: map(three.ours, 'ours'),
    theirs: map(three.theirs, 'theirs'),
  };
}

export function allThree<T>(value: T): Three<T> {
  return { base: value, ours: value, theirs: value };
}

/** In the order of the index's stages. */
export function listThree<T>({ base, ours, theirs }: Three<T>): T[] {
  return [base, ours, theirs];
}

export function bySide<T>(valueOf: (side: Side) => T): Record<Side, T> {
  return { ours: valueOf('ours'), theirs: valueOf('theirs') };
}
