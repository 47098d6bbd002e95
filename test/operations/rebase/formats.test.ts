import { expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import { tempFolder, TestRepository } from '../../support/git';
import { undoIn } from '../journal/support';
import { project, rebaseWith, resolveAll } from './support';

test("with SHA-256 and a reftable, a rebase through a stop makes Git's commits and is undone", async () => {
  const judge = project('--object-format=sha256');
  const ours = new TestRepository(tempFolder());
  ours.time = judge.time;
  const plait = async (line: string) => (await plaitGit(ours, line.split(' '))).stdout.trim();
  await plait(`clone --ref-format=reftable -c core.editor=: ${judge.path} .`);
  await plait('branch stacked origin/stacked');
  const before = await plait('show-ref --head');
  await rebaseWith('git', judge, '-r --update-refs main');
  resolveAll(judge);
  await rebaseWith('git', judge, '--continue');
  await plait('rebase -r --update-refs origin/main');
  ours.write({ f: 'resolved f\n' });
  await plait('add f');
  await plait('rebase --continue');
  expect(await plait('rev-parse topic stacked')).toBe(judge.git('rev-parse', 'topic', 'stacked'));
  undoIn(ours);
  expect([await plait('show-ref --head'), await plait('status -s')]).toEqual([before, '']);
});
