import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../core/format/bytes';
import { newFormatRepository } from '../support/fixtures';
import { tempFolder, TestRepository } from '../support/git';
import { packetOf } from './containers';

const text = (edited: number) =>
  Array.from({ length: 30 }, (_, nth) => `line ${nth === edited ? 'edited' : nth} of it\n`).join(
    '',
  );
const binary = (mark: number) => Buffer.from([0, mark, ...Buffer.from(text(mark))]);

/** Small, but with something of everything: renames, modes, binary files, an octopus, tags, notes. */
function buildProject() {
  const git = TestRepository.init();
  git.commit('First', {
    'a.txt': text(-1),
    'src/b.c': text(1),
    'src/deep/é "q".txt': 'no newline',
    'data.bin': binary(1),
    '.gitattributes': '[attr]both text eol=crlf\n*.c diff=cpp -ident\n"/src/**/?.[a-t]xt" !text\n',
    '.gitignore': '# built\n*.o\n!keep.o\n/out/\n**/[[:alpha:]]*/t\\ mp\n',
    '.mailmap': 'Proper <proper@example.com> Test Author <author@example.com>\n',
    '.gitmodules': '[submodule "lib"]\n\tpath = lib\n\tbranch = .\n\tignore = dirty\n',
  });
  git.git('tag', '-am', 'Release', 'v1');
  for (const branch of ['one', 'two']) {
    git.git('switch', '-qc', branch, 'main');
    git.commit(`Add ${branch}`, { [branch]: `${branch}\n` });
  }
  git.git('switch', '-q', 'main');
  symlinkSync('a.txt', join(git.path, 'link'));
  git.commit('Édit\n\nA body.\n\nSigned-off-by: T <t@example.com>', {
    'a.txt': text(20),
    'src/b.c': null,
    'src/c.c': text(2),
    'src/deep/é "q".txt': null,
    'data.bin': binary(2),
  });
  git.git('merge', '-q', '--no-edit', 'one', 'two');
  git.git('tag', '-am', 'Of a tag', 'outer', 'v1');
  git.git('notes', 'add', '-m', 'A note');
  git.git('config', 'branch.main.remote', '.');
  git.git('config', 'branch.main.merge', 'refs/heads/one');
  git.git('pack-refs', '--all');
  git.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
  // Without stat data, every run starts from the same bytes.
  rmSync(join(git.path, '.git/index'));
  git.git('read-tree', 'HEAD');
  return git;
}

function recordStreams(git: TestRepository) {
  const output = (command: string, input = '', env = {}) => {
    const { status, stdout, stderr } = git.run(command.split(' '), { input: toBuffer(input), env });
    if (status !== 0) throw new Error(`git ${command}: ${stderr}`);
    return stdout;
  };
  const [main, one, first] = git.git('rev-parse', 'main', 'one', 'v1^{}').split('\n');
  const lines = (...all: string[]) =>
    all.map((line) => (/^000\d$/.test(line) ? line : packetOf(`${line}\n`))).join('');
  const [deepen, have] = [[`shallow ${first}`, 'deepen 2'], `have ${first}`];
  const fetch0 = lines(
    ...[`want ${main} multi_ack_detailed side-band-64k ofs-delta no-progress`, ...deepen],
    ...['0000', have, '0000', 'done'],
  );
  const fetch2 = lines(
    ...['command=ls-refs', '0001', 'peel', 'symrefs', 'ref-prefix refs/', '0000'],
    ...['command=fetch', '0001', 'no-progress', ...deepen, `want ${main}`, have, '0000'],
  );
  const push =
    lines(`${'0'.repeat(40)} ${one} refs/heads/pushed\0 report-status-v2 side-band-64k`, '0000') +
    output('pack-objects -q --revs --stdout', 'one\n^v1\n');
  const streams = {
    'request-0': fetch0,
    'request-2': fetch2,
    'request-push': push,
    'answer-0': output('upload-pack .', fetch0),
    'answer-2': output('upload-pack .', fetch2, { GIT_PROTOCOL: 'version=2' }),
    patch: output('diff --binary -M v1 main'),
    mailbox: output('format-patch --stdout --no-signature v1..main'),
    'mailbox-attached': output('format-patch --stdout --no-signature --attach=edge v1..main^'),
    export: output('fast-export -M --mark-tags main v1 refs/notes/commits'),
    bundle: output('bundle create -q --version=3 - v1..main heads/one'),
    'answer-push': output('receive-pack .', push),
  };
  git.git('branch', '-D', 'pushed');
  return streams;
}

function recordIndexes(git: TestRepository) {
  const blob = git.git('rev-parse', 'HEAD:one');
  const stages = (path: string) => [1, 2, 3].map((stage) => `100644 ${blob} ${stage}\t${path}\n`);
  const path = join(git.path, '.git/index');
  const indexes = {};
  const keep = (name: string, ...change: string[]) => {
    git.git('update-index', ...change);
    indexes[name] = readFileSync(path, 'latin1');
  };
  const original = readFileSync(path);
  const removals = ['one', 'two'].map((name) => `0 ${blob}\t${name}\n`);
  const conflicts = [...removals, ...stages('one'), ...stages('two')].join('');
  keep('index-2', '--index-version=2');
  git.gitWithInput(conflicts, 'update-index', '--index-info');
  keep('index-3', '--cacheinfo', `100644,${blob},one`, '--skip-worktree', 'data.bin');
  keep('index-4', '--index-version=4');
  writeFileSync(path, original);
  git.git('config', 'splitIndex.maxPercentChange', '100');
  git.git('update-index', '--split-index');
  keep('index-split', '--cacheinfo', `100755,${blob},a.txt`, '--force-remove', 'two');
  writeFileSync(path, original);
  return indexes;
}

/** Valid inputs, all written by Git: a folder of repositories, and `samples.json`. */
export function buildCorpus() {
  const corpus = tempFolder('corpus');
  const keep = (name: string, path: string) =>
    cpSync(path, join(corpus, name), { recursive: true, verbatimSymlinks: true });
  const git = buildProject();
  const samples = { ...recordStreams(git), ...recordIndexes(git) };
  writeFileSync(join(corpus, 'samples.json'), JSON.stringify(samples));
  keep('loose', git.path);
  git.git('-c', 'pack.threads=1', 'repack', '-adqn');
  keep('packed', git.path);
  git.git('commit-graph', 'write', '--reachable', '--changed-paths');
  keep('graph', git.path);
  for (const name of ['reftable', 'sparse-index']) keep(name, newFormatRepository(name).path);
  mkdirSync(join(corpus, 'home'));
  return corpus;
}
