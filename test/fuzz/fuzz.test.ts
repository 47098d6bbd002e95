import { beforeAll, expect, test } from 'vitest';
import { sweep } from '../support/thorough';
import { Campaign, capsBuffers, extremeNames, targetNames, type Batch } from './campaign';
import { extremeUses } from './extreme-uses';

const seed = Number(process.env.PLAIT_TEST_SEED ?? 1);
let campaign: Campaign;

beforeAll(async () => {
  campaign = await Campaign.prepare();
});

async function run(batches: Batch[], patience?) {
  const findings: object[] = [];
  const onFinding = (finding) => void findings.push(finding);
  return { counts: await campaign.run(batches, { seed, onFinding, patience }), findings };
}

test('the harness notices a crash, a huge allocation, a death and a hang, and goes on', async () => {
  const problems = {
    crash: /^RangeError/,
    ...(capsBuffers && { allocation: /allocation failed/ }),
    death: /^It died/,
    hang: /^It hung/,
  };
  const { findings, counts } = await run(
    Object.keys(problems).map((target) => ({ target, from: 0, to: 3 })),
    ({ target, number }) => (target === 'hang' && number === 1 ? 0.2 : 120),
  );
  expect(findings).toMatchObject(
    Object.entries(problems).map(([target, problem]) => ({
      target,
      number: 1,
      problem: expect.stringMatching(problem),
    })),
  );
  expect(counts.hang).toEqual({ accepted: 2, refused: 1 });
});

test('a mutated input is read, or refused with an explanation', async () => {
  const to = sweep(6, 200);
  const { findings, counts } = await run(targetNames.map((target) => ({ target, from: 0, to })));
  expect(findings).toEqual([]);
  // Were every case refused, mutations would not be getting past the first check.
  const accepted = Object.values(counts).reduce((sum, { accepted }) => sum + accepted, 0);
  expect(accepted).toBeGreaterThan((to * targetNames.length) / 10);
});

test('bombs, depth and cycles are dealt with, or refused with an explanation', async () => {
  const everyUse = (target: string) => ({ target, from: 0, to: extremeUses.length });
  const oneUse = ([target, use]: string[]) => {
    const from = extremeUses.indexOf(use);
    return { target, from, to: from + 1 };
  };
  const onceFailed = [
    ['circular history', 'blame x -- a.txt'],
    ['circular history', '!rebase --onto one v1 two'],
    ['tree bomb', 'ls-tree -r x'],
    ['tree bomb', 'archive x'],
    ['bomb of notes', 'notes --ref=x list'],
    ['tree bomb', '!revert x'],
    ['too deep a tree', 'fsck'],
  ];
  expect((await run(sweep(onceFailed.map(oneUse), extremeNames.map(everyUse)))).findings).toEqual(
    [],
  );
});
