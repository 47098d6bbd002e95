import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../../support/cli';
import { TestRepository } from '../../support/git';
import { storedObjects } from '../../support/snapshot';
import {
  alter,
  blob,
  damagePacked,
  inGit,
  loosePath,
  ours,
  packFiles,
  project,
  stray,
} from './support';

test('the commands that describe packs print what Git prints', async () => {
  const git = project();
  git.git('repack', '-aq');
  blob(git, 'rubbish');
  git.write({ '.git/objects/pack/tmp_pack_1': 'x'.repeat(3000) });
  const [index] = packFiles(git, '.idx');
  for (const command of [
    'count-objects',
    'count-objects -v',
    'count-objects -vH',
    'prune-packed -n',
    `verify-pack ${index}`,
    `verify-pack -v ${index}`,
    `verify-pack -s ${index}`,
  ]) {
    const args = command.split(' ');
    const lines = ({ stdout }) => (command.endsWith('-n') ? stdout.split('\n').sort() : stdout);
    expect(lines(await plaitGit(git, args)), command).toEqual(lines(git.run(args)));
  }
  for (const version of ['1', '2', '2,100']) {
    git.git(
      'index-pack',
      `--index-version=${version}`,
      '-o',
      `${version}.idx`,
      index.replace(/idx$/, 'pack'),
    );
    await expectSameAsGit(git, 'show-index', { input: readFileSync(`${git.path}/${version}.idx`) });
  }
  await expectSameAsGit(git, 'show-index', { input: 'junk' });
  damagePacked(git, git.git('rev-parse', 'HEAD:a'));
  await expectSameAsGit(git, `verify-pack -v ${index}`);

  for (const command of ['pack-refs', 'pack-refs --all']) {
    const twin = project();
    twin.git(...command.split(' '));
    await ours(git, command);
    expect(readFileSync(inGit(git, 'packed-refs'))).toEqual(
      readFileSync(inGit(twin, 'packed-refs')),
    );
  }
});

test('unpack-objects takes all of a pack or nothing, or with -r what it can', async () => {
  const source = project();
  source.git('repack', '-adq');
  const [all, lost] = [storedObjects(source), source.git('rev-parse', 'HEAD~2')];
  const sound = readFileSync(packFiles(source, '.pack')[0]);
  damagePacked(source, lost);
  const input = readFileSync(packFiles(source, '.pack')[0]);
  const git = TestRepository.init();
  await ours(git, 'unpack-objects -n', sound);
  expect((await plaitGit(git, ['unpack-objects'], { input })).status).toBe(128);
  expect(storedObjects(git)).toEqual([]);
  expect((await plaitGit(git, ['unpack-objects', '-r'], { input })).status).toBe(1);
  expect(storedObjects(git)).toEqual(all.filter((id) => id !== lost));
  await ours(git, 'unpack-objects --strict', sound);
  expect([storedObjects(git), packFiles(git)]).toEqual([all, []]);
});

test("the commit-graph is Git's, byte for byte", async () => {
  const git = project();
  const sides = ['x', 'y', 'z'].map((name) => stray(git, name));
  git.time = 4_000_000_000;
  const future = stray(git, 'octopus', 'HEAD', ...sides);
  git.time = 1_000_000_000;
  git.git('branch', 'skewed', stray(git, 'skewed', future));
  git.commit('Empty');
  const files = Array.from({ length: 513 }, (_, nth) => `100644 blob ${sides[0]}\t${nth}\n`).join(
    '',
  );
  const wide = git.gitWithInput(files.replaceAll(sides[0], blob(git, '')), 'mktree');
  git.git('tag', 'wide', git.git('commit-tree', wide, '-m', 'Wide'));
  const path = inGit(git, 'objects/info/commit-graph');
  for (const command of [
    'commit-graph write --reachable',
    'commit-graph write --reachable --changed-paths',
  ]) {
    git.git(...command.split(' '));
    const expected = readFileSync(path).toString('hex');
    rmSync(path);
    await ours(git, command);
    expect(readFileSync(path).toString('hex'), command).toBe(expected);
    await ours(git, 'gc');
    expect(readFileSync(path).toString('hex'), 'after gc').toBe(expected);
  }

  const accented = git.commit('Accent', { 'é/ü': 'x' });
  await ours(git, 'commit-graph write --stdin-commits --append', `${accented}\n`);
  expect(git.git('log', '--format=%H', '--', 'é/ü')).toBe(accented);
  await ours(git, 'commit-graph verify');
  rmSync(loosePath(git, accented));
  expect(await plaitGit(git, ['commit-graph', 'verify'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(accented),
  });
  alter(path, (bytes) => void (bytes[1200] ^= 1));
  expect((await plaitGit(git, ['commit-graph', 'verify'])).stderr).toContain('checksum');
});
