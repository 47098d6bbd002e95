import type { ListedRefs, RefSummary } from '../contract/refs';

/** Both lists are in the order of their names, and share the objects of the refs that stayed. */
export function listAgainst(before: readonly RefSummary[], now: readonly RefSummary[]): ListedRefs {
  const listed: ListedRefs = [];
  let at = 0;
  for (const ref of now) {
    while (at < before.length && before[at] !== ref && before[at].name <= ref.name) at++;
    const last = listed.at(-1);
    if (before[at] !== ref) listed.push(ref);
    else if (Array.isArray(last) && last[1] === at) last[1] = ++at;
    else listed.push([at, ++at]);
  }
  return listed;
}

export function refsListed(before: readonly RefSummary[], listed: ListedRefs): RefSummary[] {
  const refs: RefSummary[] = [];
  for (const part of listed) {
    if (Array.isArray(part)) for (let at = part[0]; at < part[1]; at++) refs.push(before[at]);
    else refs.push(part);
  }
  return refs;
}
