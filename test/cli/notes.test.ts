import { expect, test } from 'vitest';
import { plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { randomGraph } from '../support/random-graph';
import { Twins } from '../support/twins';

/** Runs each in both, and expects the same status, output and notes. */
async function same({ judge, ours }: Twins, commands: string[], input = '') {
  for (const command of commands) {
    const args = ['notes', ...command.split(' ')];
    const options = { input, env: { GIT_EDITOR: 'echo "Typed" >>' } };
    const [expected, actual] = [judge.run(args, options), await plaitGit(ours, args, options)];
    expect(actual.status, `${command}: ${actual.stderr}`).toBe(expected.status);
    if (!command.includes('merge')) expect(actual.stdout, command).toBe(expected.stdout);
  }
  expect(ours.git('for-each-ref', 'refs/notes')).toBe(judge.git('for-each-ref', 'refs/notes'));
}

function threeCommits() {
  const repo = TestRepository.init();
  for (const name of ['one', 'two', 'three']) repo.commit(name, { [name]: `${name}  \n\n\n` });
  return new Twins(repo);
}

test('adds, edits, copies and removes notes, to the same ids as Git', async () => {
  const twins = threeCommits();
  await same(twins, ['show', 'list', 'remove', 'add -m First -m Second', 'add -m No', 'show']);
  await same(twins, ['append -m More', 'edit', 'add', 'add -f -F two HEAD^', 'list', 'list HEAD']);
  await same(twins, ['copy HEAD HEAD^', 'copy HEAD HEAD~2', 'add -f -C HEAD:one', 'show']);
  await same(twins, ['--ref other add --allow-empty --message=', '--ref=other get-ref']);
  await same(twins, ['add -f --message=', 'remove HEAD HEAD^', 'remove --ignore-missing @ @^']);
  const gone = '1'.repeat(40);
  await same(twins, [`add -m Lost ${gone}`, 'prune -n', 'prune -v', 'remove HEAD~2', 'list']);
  expect(twins.read('.git/logs/refs/notes/commits')).toContain(
    "notes: Notes removed by 'git notes",
  );
  twins.expectSound();
});

test('merges notes by each strategy, and refuses a conflict without one', async () => {
  const twins = threeCommits();
  await same(twins, ['add -m Base', 'add -m Doomed HEAD^', '--ref theirs merge commits']);
  await same(twins, ['--ref theirs append -m B', '--ref theirs remove @^', 'append -m A']);
  await same(twins, ['--ref theirs add -m New HEAD~2']);
  for (const strategy of ['ours', 'theirs', 'union', 'cat_sort_uniq']) {
    const ref = `--ref by-${strategy}`;
    await same(twins, [`${ref} merge commits`, `${ref} merge -s ${strategy} theirs`]);
  }
  const refused = await plaitGit(twins.ours, ['notes', 'merge', 'theirs']);
  expect(refused.stderr).toContain('so nothing was merged');
  await same(twins, ['show']);
});

test('spreads many notes over folders as Git does', async () => {
  const twins = new Twins(randomGraph(3, { size: 160 }));
  const [first, ...others] = twins.judge.git('rev-list', '--all').split('\n');
  await same(twins, [`add -m Note ${first}`]);
  for (const batch of [others.slice(0, 20), others.slice(20, -1), others.slice(-1)]) {
    await same(twins, ['copy --stdin'], batch.map((id) => `${first} ${id}\n`).join(''));
  }
  expect(twins.ours.git('ls-tree', 'refs/notes/commits')).toMatch(/^040000 tree \w+\t\w\w\n/);
  await same(twins, [`append -m More ${first}`, `remove ${others[0]}`, 'list']);
});
