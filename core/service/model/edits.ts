import type { InputOf } from '../contract';
import type { LineRun } from '../contract/diff';

type Edits = InputOf<'changes.stageLines'>['edits'];

/**
 * The blocks of a diff as it is shown. They go back with the picked lines, so that what is staged
 * never depends on comparing the files a second time.
 */
export function editsOf(runs: readonly LineRun[]): Edits {
  const edits: Edits = [];
  let [oldLine, newLine] = [0, 0];
  runs.forEach(({ kind, start, end }, at) => {
    const continues = kind === 'added' && runs[at - 1]?.kind === 'removed';
    if (kind !== 'same' && !continues) {
      edits.push({ oldStart: oldLine, oldEnd: oldLine, newStart: newLine, newEnd: newLine });
    }
    if (kind !== 'added') oldLine += end - start;
    if (kind !== 'removed') newLine += end - start;
    if (kind !== 'same')
      Object.assign(edits[edits.length - 1], { oldEnd: oldLine, newEnd: newLine });
  });
  return edits;
}
