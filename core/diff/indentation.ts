import { isAsciiSpace } from '../format/bytes';
import type { Lines } from './line-table';
import type { Placement } from './sequence/sliding';

// These numbers are part of Git's output: with any others, hunks land elsewhere.
const deepestIndent = 200;
const mostBlankLines = 20;
const furthestRise = 100;
const Cost = {
  deeperIndent: 60,
  atStart: 1,
  atEnd: 21,
  blankAbove: -30,
  blankBelow: -24,
  steppingIn: -4,
  steppingInAcrossBlank: 10,
  steppingOut: 23,
  steppingOutToNewBlock: 24,
  steppingOutAcrossBlank: 17,
} as const;

/** The indent of a blank line, and of what lies beyond the text. */
const none = -1;

/** How bad it looks to have a change begin or end above some line. */
interface Boundary {
  indent: number;
  cost: number;
}

/** The indent heuristic: a change reads best when both its ends are shallow and by blank lines. */
export function placementByIndent(lines: Lines, count = lines.count): Placement {
  return (size, firstEnd, lastEnd) => {
    let bestEnd = lastEnd;
    let best: Boundary | undefined;
    const highest = Math.max(firstEnd, lastEnd - size - 1, lastEnd - furthestRise);
    for (let end = highest; end <= lastEnd; end++) {
      const top = boundaryAbove(lines, count, end - size);
      const bottom = boundaryAbove(lines, count, end);
      const both = { indent: top.indent + bottom.indent, cost: top.cost + bottom.cost };
      if (best && isWorse(both, best)) continue;
      best = both;
      bestEnd = end;
    }
    return bestEnd;
  };
}

function isWorse(a: Boundary, b: Boundary): boolean {
  return a.cost + Math.sign(a.indent - b.indent) * Cost.deeperIndent > b.cost;
}

function boundaryAbove(lines: Lines, count: number, line: number): Boundary {
  const above = nearestText(lines, count, line - 1, -1);
  const following = nearestText(lines, count, line + 1, 1);
  const ownIndent = line < count ? indentOf(lines, line) : none;
  const indent = ownIndent === none ? following.indent : ownIndent;
  const blanksBelow = ownIndent === none ? following.blanks + 1 : 0;
  let cost = above.blanks * Cost.blankAbove + blanksBelow * Cost.blankBelow;
  if (line === 0) cost += Cost.atStart;
  if (line >= count) cost += Cost.atEnd;
  if (indent === none || above.indent === none || indent === above.indent) return { indent, cost };

  const acrossBlank = above.blanks + blanksBelow > 0;
  if (indent > above.indent) cost += acrossBlank ? Cost.steppingInAcrossBlank : Cost.steppingIn;
  else if (acrossBlank) cost += Cost.steppingOutAcrossBlank;
  else cost += following.indent > indent ? Cost.steppingOutToNewBlock : Cost.steppingOut;
  return { indent, cost };
}

/** The indent of the first line with text, from `line` on, and the blank lines passed. */
function nearestText(lines: Lines, count: number, line: number, direction: 1 | -1) {
  for (let blanks = 0; blanks < mostBlankLines; blanks++, line += direction) {
    if (line < 0 || line >= count) return { indent: none, blanks };
    const indent = indentOf(lines, line);
    if (indent !== none) return { indent, blanks };
  }
  return { indent: 0, blanks: mostBlankLines };
}

function indentOf({ data, starts }: Lines, line: number): number {
  let column = 0;
  for (let at = starts[line]; at < starts[line + 1]; at++) {
    if (!isAsciiSpace(data[at])) return column;
    if (data[at] === 0x20) column++;
    else if (data[at] === 0x09) column = (column | 7) + 1;
    if (column >= deepestIndent) return deepestIndent;
  }
  return none;
}
