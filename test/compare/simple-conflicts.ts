import { diffLines } from '../../core/diff/lines';
import { toDisplayText } from '../../core/format/bytes';
import { isBinary } from '../../core/format/text/binary';
import { splitLines } from '../../core/format/text/lines';
import { isRegularFile } from '../../core/format/tree';
import type { MergeResult } from '../../core/merge/result';
import { mapThree, type Three } from '../../core/merge/sides';
import { compareTexts } from '../../core/merge/text';
import { mergeWords } from '../../core/merge/words';
import type { ObjectDatabase } from '../../core/store/objects/object-database';
import { report } from './harness';

export interface PastMerge {
  id: string;
  result: MergeResult;
  /** Has the blobs of virtual bases too. */
  objects: ObjectDatabase;
}

const targetShare = 0.95;
/** With fewer, one miss more or less decides. */
const enoughToJudge = 100;

/** The text files that conflicted, each with what its merger committed. */
function* conflictedTexts({ id, result, objects }: PastMerge) {
  const read = (file) => (file && isRegularFile(file.mode) ? objects.readBlob(file.id) : null);
  for (const [path, stages] of result.conflicts) {
    const [base, ours, theirs] = stages.map(read);
    const committed = read(objects.entryAt(objects.peelTo(id, 'tree'), path));
    if (!ours || !theirs || !committed) continue;
    const texts = { base: base ?? Buffer.alloc(0), ours, theirs };
    if (!Object.values(texts).some(isBinary)) yield { texts, committed };
  }
}

/** A proposal is right if the diff to the committed file changes nothing in it or at its edges. */
function judge(texts: Three<Buffer>, committed: Buffer) {
  const { lines, regions } = compareTexts(texts, { style: 'diff3', algorithm: 'histogram' });
  const proposals: { start: number; end: number }[] = [];
  let merged: string[] = [];
  let conflicts = 0;
  for (const region of regions) {
    const text = mapThree(region, ({ start, end }, key) =>
      toDisplayText(lines[key].text(start, end)),
    );
    const isConflict = region.kind === 'conflict';
    const proposal = isConflict ? mergeWords(text) : null;
    const start = merged.length;
    merged = merged.concat(
      splitLines(proposal ?? (region.kind === 'theirs' ? text.theirs : text.ours)),
    );
    if (proposal !== null) proposals.push({ start, end: merged.length });
    if (isConflict) conflicts++;
  }
  const { edits } = diffLines(Buffer.from(merged.join('')), Buffer.from(committed.toString()));
  const right = proposals.filter(
    ({ start, end }) => !edits.some((edit) => edit.oldStart <= end && edit.oldEnd >= start),
  );
  return { conflicts, settled: proposals.length, right: right.length };
}

/** The rules were tuned on the merges of git/git whose ids end in an even digit. */
export function reportSimpleConflicts(merges: PastMerge[]) {
  const [even, odd] = [0, 1].map((parity) => {
    const verdicts = merges
      .filter(({ id }) => parseInt(id.slice(-1), 16) % 2 === parity)
      .flatMap((merge) => [...conflictedTexts(merge)])
      .map(({ texts, committed }) => judge(texts, committed));
    const [conflicts, settled, right] = (['conflicts', 'settled', 'right'] as const).map((key) =>
      verdicts.reduce((sum, verdict) => sum + verdict[key], 0),
    );
    const share = settled === 0 ? '' : ` (${((100 * right) / settled).toFixed(1)}%)`;
    const text = `settles ${settled} of ${conflicts}; ${right} as committed${share}`;
    return { text, settled, right };
  });
  const note = (name: string, text: string) => console.log(`     ${name.padEnd(40)} ${text}`);
  note('simple conflicts, even ids', even.text);
  if (odd.settled >= enoughToJudge) {
    return report('simple conflicts, odd ids', odd.text, odd.right >= odd.settled * targetShare);
  }
  note('simple conflicts, odd ids', `${odd.text}; too few to judge`);
  return true;
}
