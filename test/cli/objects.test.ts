import { describe, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { newFormatNames, newFormatRepository } from '../support/fixtures';
import { TestRepository } from '../support/git';
import { shared, testSameAsGit } from './sample';

const sample = shared();
const absent = '1'.repeat(40);

testSameAsGit(
  sample,
  'cat-file',
  `
  -t HEAD | -t v1 | -s HEAD:story.txt | -e HEAD | -e ${absent} | -e nothing | -t ${absent} | -p HEAD | -p nested | -p HEAD: | -p v1:image.bin
  commit nested | tree HEAD | tag nested | blob HEAD | nonsense HEAD | HEAD | -p | --batch HEAD | --batch-check=%(nonsense) --batch-all-objects | --batch-check --batch-all-objects | --batch --batch-all-objects
`,
);

test.each(['--batch', '--batch-check', '--batch-check=%(rest)/%(objectsize)%%%n'])(
  'cat-file %s',
  async (flag) => {
    const input = `HEAD\nv1\r\nnothing\n${absent}\nHEAD:src and  more\n\nv1:image.bin`;
    await expectSameAsGit(sample(), ['cat-file', flag], { input });
  },
);

test('cat-file -z', async () => {
  await expectSameAsGit(sample(), 'cat-file --batch -z', { input: 'HEAD:odd "name"\té\0HEAD\0' });
});

const listings = `HEAD | -r v1 | -r -t v1 | -d v1 | -d -r v1 | -l HEAD | -z -r v1 | --name-only -r v1 | --object-only --abbrev=8 v1 | --abbrev v1
  v1 src | v1 src/ | v1 deep | v1 deep/ | -t v1 src/deep/notes.txt | -r v1 src story.txt | v1 sr | v1 story.txt/ | HEAD module/ | v1 . | -d v1 src/
  --full-name v1 | --full-tree v1 | v1 .. | -r -t v1 ../ | v1 ../story.txt | --format=%(objectsize)%x09%(path)%n v1 | blob-tag | nothing`;
testSameAsGit(sample, 'ls-tree', listings);
describe('from a subfolder', () => testSameAsGit(sample, 'ls-tree', listings, { cwd: 'src' }));

testSameAsGit(
  sample,
  'show-ref',
  `
  -d | --head | --heads | --tags -d | --heads --tags | main | ain | side origin/main | --head left | -s | --hash=8 -d | --abbrev | --abbrev=10 v1 | -q main
  --verify refs/heads/main HEAD | --verify -d refs/tags/nested | --verify main | --verify -q refs/heads/nothing | --verify
`,
);

test('show-ref --exists', async () => {
  expect((await plaitGit(sample(), ['show-ref', '--exists', 'refs/heads/main'])).status).toBe(0);
  expect((await plaitGit(sample(), ['show-ref', '--exists', 'main'])).status).toBe(2);
});

test.each(newFormatNames)('prints what Git 2.55 printed of %s', async (name) => {
  const { path, expected } = newFormatRepository(name);
  const repository = new TestRepository(path);
  const walk = 'rev-list --all --topo-order --parents';
  expect((await plaitGit(repository, walk.split(' '))).stdout).toBe(expected[walk]);
  const refs = expected['for-each-ref'].replace(/ \w+\t/g, ' ');
  expect((await plaitGit(repository, ['show-ref'])).stdout).toBe(refs);
  const [, id, entry] = /(\w+) (\S+): .*\n$/.exec(expected.reflog)!;
  expect((await plaitGit(repository, ['rev-parse', entry])).stdout).toBe(`${id}\n`);
});
