import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { commitPatchId } from '../../core/history/cherry';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';

const lines = (...changed: string[]) =>
  Array.from({ length: 30 }, (_, at) => changed.find((it) => it.startsWith(`${at} `)) ?? at)
    .join('\n')
    .concat('\n');

let git: TestRepository;
let twoFiles: string;

beforeAll(() => {
  git = TestRepository.init();
  git.commit('Base', { 'a.txt': lines(), 'b c.txt': lines(), run: 'x', 'one.bin': '\0a' });
  git.git('checkout', '-qb', 'topic');
  twoFiles = git.commit('Two files', { 'a.txt': lines('20 x'), 'b c.txt': lines('5 y') });
  git.commit('Spaces', { 'new.txt': 'a  b\n' });
  git.commit('Binary', { 'one.bin': '\0b', 'two.bin': '\0c', 'z.txt': 'no newline' });
  git.commit('Other binary', { 'one.bin': '\0c' });
  chmodSync(join(git.path, 'run'), 0o755);
  git.commit('Mode');
  git.commit('Only here', { 'a.txt': lines('20 x', '28 z') });
  git.commit('Empty');
  git.git('checkout', '-q', 'main');
  git.commit('Shift the lines', { 'a.txt': `first\n${lines()}` });
  git.git('cherry-pick', twoFiles, 'topic~4', 'topic~2');
  git.commit('Fewer spaces', { 'new.txt': 'a b\n' });
  git.commit('Yet another binary', { 'one.bin': '\0d' });
  git.git('branch', '-u', 'topic');
});

test('cherry finds what is applied under another id', async () => {
  const { stdout } = await expectSameAsGit(git, 'cherry -v main topic');
  expect(stdout.replace(/(.).*\n/g, '$1')).toBe('---+-++');
  for (const rest of ['', ' topic --abbrev=9', ' main topic topic~3', ' main main', ' none']) {
    await expectSameAsGit(git, `cherry${rest}`);
  }
});

test('patch-id reads logs, mailboxes and bare patches', async () => {
  const sources = ['log -p --all', 'format-patch --stdout main..topic', 'diff main topic'];
  for (const source of sources) {
    const input = Buffer.from(git.run(source.split(' ')).stdout, 'latin1');
    for (const mode of ['', ' --stable', ' --verbatim']) {
      const { stdout } = await expectSameAsGit(git, `patch-id${mode}`, { input });
      expect(stdout).not.toBe('');
    }
  }
});

test("a commit's patch id is Git's stable one", () => {
  const repository = openRepository(git.path, { env: git.env });
  const expected = git.gitWithInput(`${git.git('show', twoFiles)}\n`, 'patch-id', '--stable');
  expect(`${commitPatchId(repository, twoFiles)} ${twoFiles}`).toBe(expected);
  repository.close();
});
