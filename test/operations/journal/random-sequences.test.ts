import { chmodSync, lstatSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { toByteString, toDisplayText } from '../../../core/format/bytes';
import { plaitGit } from '../../support/cli';
import type { TestRepository } from '../../support/git';
import { seededRandom } from '../../support/random';
import { expectSound, snapshotOf, workingFilesOf } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { entriesOf, perform, redoIn, sample, undoIn } from './support';

type Random = ReturnType<typeof seededRandom>;

const paths = ['a.txt', 'b.txt', 'src/c.txt', 'src/new', 'src/new/d.txt', 'with space', 'é/ü.txt'];
const branches = ['main', 'topic', 'fix/one', 'fix'];
const commits = ['HEAD', 'HEAD~', 'HEAD~2', 'topic', 'main', 'v1'];

function randomCommand({ pick, below }: Random, step: number): string[] {
  const [path, other, branch, commit] = [pick(paths), pick(paths), pick(branches), pick(commits)];
  const stash = `stash@{${below(2)}}`;
  const message = `Step ${step}`;
  const families = [
    [
      ['add', path],
      ['add', '-A'],
      ['add', '-u'],
      ['add', '-N', path],
    ],
    [
      ['commit', '-m', message],
      ['commit', '-am', message],
      ['commit', '--amend', '-m', message],
      ['commit', '-m', message, '--', path],
    ],
    [
      ['rm', '-rf', path],
      ['rm', '--cached', path],
      ['mv', path, other],
      ['clean', '-fd'],
    ],
    [
      ['switch', branch],
      ['switch', '-c', branch, commit],
      ['switch', '--detach', commit],
      ['checkout', '-f', branch],
    ],
    [
      ['reset', '--soft', commit],
      ['reset', commit],
      ['reset', '--hard', commit],
      ['reset', '--keep', commit],
      ['reset', '--', path],
    ],
    [
      ['restore', path],
      ['restore', '--staged', path],
      ['restore', `--source=${commit}`, path],
      ['checkout', commit, '--', path],
    ],
    [
      ['branch', '--track', branch, 'main'],
      ['branch', '-f', branch, commit],
      ['branch', '-D', branch],
      ['branch', '-m', branch],
      ['tag', '-fm', message, 'v1', commit],
      ['tag', '-d', 'v1'],
    ],
    [
      ['stash'],
      ['stash', '-u'],
      ['stash', '--keep-index'],
      ['stash', 'pop', stash],
      ['stash', 'apply', '--index', stash],
      ['stash', 'drop', stash],
    ],
  ];
  return pick(pick(families));
}

/** Replaces whatever is at a path, or in the way of it, as a user might. */
function randomEdit({ pick, below }: Random) {
  const [path, kind, text] = [
    pick(paths),
    pick(['text', 'text', 'text', 'gone', 'script', 'link']),
    `${below(4)}\n`,
  ];
  return (git: TestRepository) => {
    const place = join(git.path, path);
    const folder = dirname(place);
    if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) rmSync(folder);
    rmSync(place, { recursive: true, force: true });
    if (kind === 'gone') return;
    mkdirSync(folder, { recursive: true });
    if (kind === 'link') return symlinkSync('elsewhere', place);
    git.write({ [path]: text });
    if (kind === 'script') chmodSync(place, 0o755);
  };
}

type State = ReturnType<typeof snapshotOf>;

/**
 * The one licensed difference. Git's `stash` deletes, without holding it, an untracked file that
 * stands where HEAD has a folder, or in a folder where HEAD has a file. Plait keeps it, or refuses.
 */
function destroyedByStash(judge: TestRepository, args: string[], before: State, after: State) {
  if (args[0] !== 'stash' || args.includes('-u') || !/^(--|$)/.test(args[1] ?? '')) return [];
  const committed = judge.git('ls-tree', '-rz', '--name-only', 'HEAD').split('\0');
  const staged = judge.git('ls-tree', '-rz', '--name-only', after.stashes ? 'stash^2' : 'HEAD');
  const collides = (path: string) =>
    committed.some((it) => it.startsWith(`${path}/`) || path.startsWith(`${it}/`));
  return Object.keys(before.files).filter(
    (path) =>
      !path.endsWith('/') &&
      !(path in after.files) &&
      !staged.split('\0').includes(path) &&
      collides(path),
  );
}

const firstSeed = Number(process.env.PLAIT_TEST_SEED ?? 0);
const seeds = Array.from(
  { length: Number(process.env.PLAIT_TEST_SEQUENCES ?? sweep(1, 3)) },
  (_, nth) => firstSeed + nth,
);

test.each(seeds)(
  'sequence %i ends as it does with Git, and can be undone and redone',
  async (seed) => {
    const random = seededRandom(seed);
    const [judge, plait] = [sample(), sample()];
    const states = [snapshotOf(plait)];
    const history: string[] = [];
    const noteStep = (state: (typeof states)[0]) =>
      entriesOf(plait).length === states.length && states.push(state);
    // Journalled too, or they would be later work, which undo rightly refuses to overwrite.
    const editByHand = (work: () => void) => {
      perform(plait, 'Edit', ({ worktree }) => {
        const present = Object.keys(workingFilesOf(plait)).map((path) => path.replace(/\/$/, ''));
        worktree.files.observer!.beforeChange([...present, ...paths.map(toByteString)]);
        work();
      });
      noteStep(snapshotOf(plait));
    };
    for (let step = 0; step < 30; step++) {
      if (random.chance(0.6)) {
        const edits = [randomEdit(random), randomEdit(random)];
        for (const edit of edits) edit(judge);
        editByHand(() => edits.forEach((edit) => edit(plait)));
      }
      const args = randomCommand(random, step);
      for (const git of [judge, plait]) git.tick();
      const expected = judge.run(args);
      // Git's stash gives up here, having changed nothing. Ours copes.
      if (expected.stderr.includes('Cannot save the current worktree state')) continue;
      const [before, wanted] = [states.at(-1), snapshotOf(judge)];
      let actual = await plaitGit(plait, args);
      history.push(`${args.join(' ')} (${expected.status})`);
      const spared = destroyedByStash(judge, args, before, wanted);
      if (spared.length > 0) {
        const now = snapshotOf(plait);
        for (const path of spared) expect(now.files[path], path).toBe(before.files[path]);
        if (actual.status !== 0) expect(now).toEqual(before);
        noteStep(now);
        // With those files deleted by hand, all else must be as with Git.
        editByHand(() => spared.forEach((path) => rmSync(join(plait.path, toDisplayText(path)))));
        if (actual.status !== 0) actual = await plaitGit(plait, args);
      }
      const label = `${history.join('\n')}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
      const state = snapshotOf(plait);
      expect(actual.stderr, label).not.toMatch(/bug of its own|cannot be undone|steps to undo/);
      expect({ ...state, failed: actual.status !== 0 }, label).toEqual({
        ...wanted,
        failed: expected.status !== 0,
      });
      noteStep(state);
    }
    expectSound(plait);
    expect(states.length).toBeGreaterThan(15);
    const turnThrough = (turn: typeof undoIn, wanted: typeof states) => {
      // The stash's log is the list of stashes, so it is spared.
      const logged = plait.git('for-each-ref', '--format=%(refname)', 'refs/heads').split('\n');
      plait.git('reflog', 'expire', '--expire=now', 'HEAD', ...logged.filter(Boolean));
      plait.git('gc', '-q', '--prune=now');
      for (const state of wanted)
        expect(turn(plait) && snapshotOf(plait), history.join('\n')).toEqual(state);
      expectSound(plait);
    };
    turnThrough(undoIn, states.slice(0, -1).reverse());
    turnThrough(redoIn, states.slice(1));
  },
);
