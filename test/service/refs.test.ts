import { expect, onTestFinished, test } from 'vitest';
import { refsListed } from '../../core/service/model/ref-changes';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { answerCall } from '../support/handlers';

test('a list of refs that is sent only its changes stays the same as Git’s', async () => {
  const git = TestRepository.init();
  const commits = [git.commit('First'), git.commit('Second'), git.commit('Third')];
  const random = seededRandom(1);
  const folders = ['heads', 'remotes/origin', 'tags'];
  const packed = Array.from({ length: 6000 }, (_, nth) => `refs/${folders[nth % 3]}/r${nth}`);
  git.write({ '.git/packed-refs': packed.map((name) => `${commits[0]} ${name}\n`).join('') });
  git.git('pack-refs', '--all');
  git.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/r1');
  const repository = openRepository(git.path, { env: git.env });
  onTestFinished(() => repository.close());
  const context = { repository, cacheFolder: tempFolder(), report() {}, throwIfCancelled() {} };

  let known = { refs: [], fingerprint: undefined };
  const refresh = async () => {
    repository.refresh();
    const reply = await answerCall('refs.list', { fingerprint: known.fingerprint }, context);
    if (reply) known = { ...reply, refs: refsListed(known.refs, structuredClone(reply.refs)) };
    const format = '%(refname) %(if)%(*objectname)%(then)%(*objectname)%(else)%(objectname)%(end)';
    const expected = git.git('for-each-ref', `--format=${format}`).replace(/.*\/HEAD .*\n/, '');
    expect(known.refs.map(({ name, id }) => `${name} ${id}`).join('\n')).toBe(expected);
    return reply;
  };

  const glimpse = await answerCall('history.glimpse', { hidden: [] }, context);
  expect(glimpse.refs.refs.map(({ name }) => name)).toContain('refs/heads/main');
  expect(glimpse.refs.refs.length).toBeLessThan(packed.length);
  await refresh();
  expect(await refresh()).toBeNull();
  for (const change of [
    ['update-ref', random.pick(packed), commits[1]],
    ['update-ref', '-d', packed[0]],
    ['tag', '-am', 'Last by name', 'z', commits[2]],
    ['tag', '-fam', 'Moved', 'z', commits[1]],
    ['branch', '-m', 'r3', 'a'],
    ['tag', '-d', 'z'],
  ]) {
    git.git(...change);
    expect((await refresh()).refs.length).toBeLessThan(6);
  }
  git.git('pack-refs', '--all');
  expect(await refresh()).toBeNull();
  git.git('branch', '--set-upstream-to', 'main', 'a');
  await refresh();
  expect(known.refs[0]).toMatchObject({ shortName: 'a', upstream: 'refs/heads/main' });

  known = { refs: [], fingerprint: 'of a thread that has since been replaced' };
  await refresh();
});
