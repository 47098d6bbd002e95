import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toBuffer } from '../../core/format/bytes';
import { sha1 } from '../../core/format/hash';
import { applyDelta } from '../../core/format/packs/delta';
import { hexOf, packed, sha1Of, type Packed } from '../fuzz/containers';
import { plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';

/** Each limit in docs/repositories.md that no feature's own tests reach: at it, and just past it. */

const upTo = (count: number) => [...Array(count).keys()];
const objectOf = (type: Packed['type'], data: string) => ({
  id: sha1Of(`${type} ${data.length}\0${data}`),
  type,
  data,
});
const blob = objectOf('blob', 'content');

function repositoryOf(objects: Packed[]) {
  const git = TestRepository.init();
  const { pack, index } = packed(objects);
  const stem = '.git/objects/pack/pack-crafted';
  git.write({ [`${stem}.pack`]: toBuffer(pack), [`${stem}.idx`]: toBuffer(index) });
  return git;
}

async function expectOutput(git: TestRepository, command: string, output: string, input = '') {
  const { stdout, stderr } = await plaitGit(git, command.split(' '), { input });
  expect(stdout.trim(), stderr).toBe(output);
}

async function expectRefused(git: TestRepository, command: string, said: string, input = '') {
  const { status, stderr } = await plaitGit(git, command.split(' '), { input });
  expect(stderr).toMatch(new RegExp(said));
  expect(status).not.toBe(0);
}

test('1,000 tags of tags', async () => {
  const chain = [blob];
  while (chain.length <= 1001) {
    const { id, type } = chain.at(-1)!;
    chain.push(objectOf('tag', `object ${hexOf(id)}\ntype ${type}\ntag t\n\n`));
  }
  const git = repositoryOf(chain);
  const [last, beyond] = chain.slice(1000).map(({ id }) => hexOf(id));
  await expectOutput(git, `rev-parse ${last}^{}`, hexOf(blob.id));
  await expectRefused(git, `rev-parse ${beyond}^{}`, `${beyond}.*more than 1000 tags`);
});

test('a chain of 10,000 deltas', async () => {
  const textOf = (nth: number) => String(nth).padStart(7, '0');
  const chain: Packed[] = [blob];
  for (const nth of upTo(10_001)) {
    const { id } = objectOf('blob', textOf(nth));
    chain.push({ id, type: null, base: chain[nth].id, data: `\x07\x07\x07${textOf(nth)}` });
  }
  const git = repositoryOf(chain);
  const [last, beyond] = chain.slice(10_000).map(({ id }) => hexOf(id));
  await expectOutput(git, `cat-file blob ${last}`, textOf(9999));
  await expectRefused(git, `cat-file blob ${beyond}`, `${beyond}.*over 10000`);
  const arriving = await plaitGit(TestRepository.init(), ['index-pack', '--stdin'], {
    input: toBuffer(packed(chain).pack),
  });
  expect(arriving.stderr).toContain('more than 10000 deltas');
});

test('levels of folders, in the index and in a tree', async () => {
  const staging = (depth: number) => {
    const git = repositoryOf([blob]);
    const entry = `100644 ${hexOf(blob.id)}\t${'d/'.repeat(depth)}file\n`;
    git.gitWithInput(entry, 'update-index', '--index-info');
    return git;
  };
  const [git, beyond] = [1000, 2049].map(staging);
  await expectOutput(git, 'write-tree', staging(1000).git('write-tree'));
  await expectOutput(git, `ls-tree -r --object-only ${git.git('write-tree')}`, hexOf(blob.id));
  await expectRefused(beyond, 'write-tree', 'more than 2048 folders deep|too deeply');
  await expectRefused(
    beyond,
    `ls-tree -r ${beyond.git('write-tree')}`,
    'Tree \\w{40}.*2048 levels|too deeply',
  );
});

test('a commit-graph is written after an absurd date, and refused for a false commit in a cycle', async () => {
  const commit = (parent: string | null, date: string) => {
    const who = `T <t@example.com> ${date} +0000`;
    const parents = parent ? `parent ${hexOf(parent)}\n` : '';
    const text = `tree ${sha1.emptyTree}\n${parents}author ${who}\ncommitter ${who}\n\n`;
    return objectOf('commit', text);
  };
  const far = commit(null, '9'.repeat(30));
  const child = commit(far.id, '1');
  const git = repositoryOf([far, child, { ...commit(blob.id, '1'), id: blob.id }]);
  const writing = 'commit-graph write --stdin-commits';
  expect(await plaitGit(git, writing.split(' '), { input: hexOf(child.id) })).toMatchObject({
    status: 0,
  });
  await expectRefused(git, writing, `${hexOf(blob.id)}.*its own ancestor`, hexOf(blob.id));
});

test('a delta that declares a false size gets no memory', () => {
  const delta = Buffer.from('01' + '8080fcff07' + '0141', 'hex');
  const allocate = () => expect.fail('it asked for memory');
  expect(() => applyDelta(Buffer.of(0), delta, allocate)).toThrow('cut short');
});

test('5 replacements of replacements', async () => {
  const chain = upTo(7).map((nth) => objectOf('blob', `version ${nth}`));
  const ids = chain.map(({ id }) => hexOf(id));
  const git = repositoryOf(chain);
  for (const nth of upTo(6)) git.write({ [`.git/refs/replace/${ids[nth]}`]: `${ids[nth + 1]}\n` });
  await expectOutput(git, `cat-file blob ${ids[1]}`, 'version 6');
  await expectRefused(git, `cat-file blob ${ids[0]}`, `${ids[0]}.*over 5`);
});

test('4 symbolic refs in a row, as in Git', async () => {
  const git = repositoryOf([blob]);
  git.write({ '.git/refs/s0': `${hexOf(blob.id)}\n` });
  for (const nth of upTo(5)) git.write({ [`.git/refs/s${nth + 1}`]: `ref: refs/s${nth}\n` });
  await expectOutput(git, 'rev-parse refs/s4', git.git('rev-parse', 'refs/s4'));
  await expectRefused(git, 'rev-parse refs/s5', 'refs/s5.*symbolic');
  expect(git.run(['rev-parse', 'refs/s5']).status).not.toBe(0);
});

test('10 includes of includes, as in Git', async () => {
  const git = TestRepository.init();
  git.write({ c0: '[a]\nb = found\n' });
  for (const nth of upTo(11)) git.write({ [`c${nth + 1}`]: `[include]\npath = c${nth}\n` });
  const reading = (file: string) => `config --includes -f ${file} a.b`;
  await expectOutput(git, reading('c10'), git.git(...reading('c10').split(' ')));
  await expectRefused(git, reading('c11'), 'more than 10 deep at .*c0');
  expect(git.run(reading('c11').split(' ')).status).not.toBe(0);
});

test('5 alternates of alternates', async () => {
  let lender = join(repositoryOf([blob]).path, '.git/objects');
  const borrowers = upTo(6).map(() => {
    const git = TestRepository.init();
    const folder = join(git.path, '.git/objects');
    mkdirSync(join(folder, 'info'), { recursive: true });
    writeFileSync(join(folder, 'info/alternates'), `${lender}\n`);
    lender = folder;
    return git;
  });
  const reading = `cat-file blob ${hexOf(blob.id)}`;
  await expectOutput(borrowers[4], reading, 'content');
  await expectRefused(borrowers[5], reading, `${hexOf(blob.id)}.*more than 5 alternates`);
});

test('revisions are not limited, and formats, mail, patterns and streams are', async () => {
  const git = TestRepository.init();
  const id = git.commit('First');
  await expectOutput(git, `rev-parse HEAD${'^0^{}~0'.repeat(5000)}`, id);
  await expectRefused(git, `rev-parse HEAD${'@{'.repeat(5000)}${'}'.repeat(5000)}`, 'revision');

  const format = (depth: number) => `${'%(align:1)'.repeat(depth)}x${'%(end)'.repeat(depth)}`;
  await expectOutput(git, `for-each-ref --format=${format(200)}`, 'x');
  await expectRefused(git, `for-each-ref --format=${format(201)}`, 'nested too deeply');

  const part = (nth: number) => `Content-Type: multipart/mixed; boundary=b${nth}x\n\n--b${nth}x\n`;
  const mail = (depth: number) => `Subject: Deep\n${upTo(depth).map(part).join('')}\nText\n`;
  await expectOutput(git, 'mailinfo message patch', 'Subject: Deep', mail(20));
  await expectRefused(git, 'mailinfo message patch', 'more than 20 deep', mail(21));

  await expectRefused(git, `log --grep=${'x'.repeat(200_000)}`, 'pattern .* too large');
  await expectRefused(git, 'fast-import', 'Line 1.*too long', 'x'.repeat(2 ** 24 + 2 ** 17));
});
