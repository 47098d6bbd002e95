import { describe, test } from 'vitest';
import { expectSameAsGit } from '../support/cli';
import { shared, testSameAsGit } from './sample';

const sample = shared();

const sharedFlags = `-p | -r | -t | -U0 | -U1 --inter-hunk-context=20 | --raw -p | --raw --abbrev=9 | --raw --abbrev | --raw --no-abbrev | -p --full-index | -p --abbrev=12
  --stat | --stat=40,10,3 | --stat --stat-graph-width=3 | --compact-summary | --numstat -z -M | --shortstat | --summary -M | --stat -p --summary
  --name-only | --name-status -r -M | --name-only -p | -r -z -M --raw | -r --raw -M95% | -r --raw -M5 | -r --raw -C | -r --raw -C -C | -r --raw --find-copies-harder
  -r --raw --no-renames | -p -R | -r --raw -R -M | -p -w | -p -b | -p --ignore-space-at-eol | -p --patience | -p --histogram | -p --diff-algorithm=minimal
  -p --no-prefix | -p --src-prefix=x/ --dst-prefix=y/ -R | -p -a | -r --raw --diff-filter=AD | -r --raw --diff-filter=m | -s | --quiet | --exit-code | -p --no-color
  -p -- src | -- src/main.c | -r -- *.txt | --quiet -- .mailmap`;

testSameAsGit(sample, 'diff v1 main', sharedFlags);
testSameAsGit(sample, 'diff-tree v1 main', sharedFlags);

testSameAsGit(
  sample,
  'diff',
  `
  v1..main | left...topic/side | topic/side... | --merge-base left topic/side | main ^v1 | light^! | main~2^! | main~2 main~2^@ | main~2 main~2^1 main~2^2 --stat
  v1:src main:src | tree-tag v1 story.txt | v1:story.txt main:story.txt | v1:src/main.c main:side.txt | blob-tag main:link | blob-tag blob-tag | -R v1:story.txt main:copy.txt
  main...refs/notes/commits | v1 nothing | main main --exit-code | v1 main --diff-filter=Q
`,
);

testSameAsGit(
  sample,
  'diff-tree',
  `
  main | -r -M -p light | v1 | --root -r v1 | --always v1 | --no-commit-id --name-only -r main | -z -r main | --pretty -p main | -v --stat main | -v light | --oneline main
  main~2 | -m main~2 | -m -v main~2 | -c main~2 | -c -p main~2 | --cc main~2 | --cc main~1 | --cc --pretty main~2 | -c --combined-all-paths main~2 | v1..main | -s main
  --format=%h -s main | main story.txt | tree-tag main~1 | -r
`,
);

testSameAsGit(
  sample,
  '-c diff.renames=copies -c diff.context=1 -c diff.noprefix -c diff.algorithm=patience -c core.quotePath=false',
  `diff v1 main | diff-tree -p v1 main | show v1 --stat`,
);

describe('from a subfolder', () => {
  testSameAsGit(
    sample,
    '',
    'diff v1 main | diff v1 main . | diff-tree -r v1 main | diff-tree -r v1 main main.c',
    { cwd: 'src' },
  );
});

test('diff-tree --stdin', async () => {
  const idsOf = (names: string) =>
    sample()
      .git('rev-parse', ...names.split(' '))
      .replaceAll('\n', ' ');
  const requests = [
    sample().git('rev-list', 'main'),
    'plain text',
    idsOf('main left'),
    idsOf('left^{tree} right^{tree}'),
  ];
  for (const flags of ['-r', '-r -M -p --root', '--cc -v', '-m -z']) {
    await expectSameAsGit(sample(), `diff-tree --stdin ${flags}`, {
      input: `${requests.join('\n')}\n`,
    });
  }
});
