import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toByteString } from '../../core/format/bytes';
import { builtOnce } from '../support/built-once';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { windowOn } from './changes-support';

const [oldName, name] = ['étoile *.txt', 'dossier [1]/"é"\tb.txt'];
const path = toByteString(name);
const text = (...changed: string[]) =>
  Array.from({ length: 12 }, (_, nth) => `${changed[nth] || `line number ${nth}`}\n`).join('');

/** SHA-256, awkward names, a message in Latin-1, a submodule, and a topic that conflicts. */
const project = builtOnce(() => {
  const git = TestRepository.init('--object-format=sha256');
  const start = git.commit('Start', { [oldName]: text(), 'étoile decoy.txt': 'decoy\n' });
  git.git('tag', '-am', 'One', 'vé1');
  git.write({ [oldName]: text('', 'CAFÉ crème') });
  const latin1 = Buffer.from('Un été', 'latin1');
  git.gitWithInput(latin1, '-c', 'i18n.commitEncoding=ISO-8859-1', 'commit', '-qaF-');
  mkdirSync(join(git.path, 'module'));
  git.git('update-index', '--add', '--cacheinfo', `160000,${start},module`);
  git.commit('Rename', { [oldName]: null, [name]: text('', 'CAFÉ crème') });
  git.git('switch', '-qc', 'sujet-é');
  git.commit('Theirs', { [name]: text('', 'CAFÉ crème', '', '', '', 'theirs') });
  git.commit('On both', { both: 'both\n' });
  git.git('switch', '-q', 'main');
  git.commit('On both', { both: 'both\n' });
  git.commit('Ours', { [name]: text('', 'CAFÉ crème', '', '', '', 'ours') });
  git.git('tag', 'light');
  return git;
});

/** The same history in a reftable, which this Git may be too old to read. */
async function inReftable(judge: TestRepository) {
  const ours = new TestRepository(tempFolder());
  ours.time = judge.time;
  await plaitGit(ours, ['clone', '--ref-format=reftable', judge.path, '.']);
  await plaitGit(ours, ['branch', 'sujet-é', 'origin/sujet-é']);
  return ours;
}

function asking(git: TestRepository) {
  const { call: plainCall, repository } = windowOn(git);
  const cacheFolder = tempFolder();
  const call = (callName: string, input = {}, report: (update) => unknown = () => {}) =>
    plainCall(callName, input, { cacheFolder, report });
  const items = async (callName: string, input: object) => {
    const all = [];
    await call(callName, input, (batch) => all.splice(batch.from, Infinity, ...batch.items));
    return all;
  };
  const blame = async (commit: string | null, file = path) => {
    const options = { ignoreWhitespace: false, follow: 'renames', ignoresListed: true };
    const ids = [];
    for (const { origin, stretches } of await items('files.blame', { commit, path: file, options }))
      for (const { line, count } of stretches)
        for (let at = line; at < line + count; at++) ids[at] = origin.commit?.id ?? null;
    return ids;
  };
  const search = async (typed: string, isRegex = false) => {
    const packs = [];
    const query = { text: typed, isRegex, matchCase: false };
    packs.push(await call('search.run', { args: [], query }, (it) => packs.push(it)));
    const hex = packs.map(({ hits }) => Buffer.from(hits, 'base64').toString('hex')).join('');
    return (hex.match(new RegExp(`.{${repository.hash.nullId.length}}`, 'g')) ?? []).sort();
  };
  return { call, items, blame, search };
}

const idsFrom = (git: TestRepository, ...args: string[]) =>
  git.git(...args).match(/^[0-9a-f]{40,}/gm) ?? [];
const blameByGit = (git: TestRepository) => idsFrom(git, 'blame', '--porcelain', '--', name);

test('with SHA-256, a reftable and odd names, history is traced as Git traces it', async () => {
  const judge = project();
  const { call, items, blame, search } = asking(await inReftable(judge));
  const [head, latin1] = idsFrom(judge, 'rev-parse', 'main', 'main~3');
  const logged = (...args: string[]) => idsFrom(judge, 'log', '--format=%H', ...args);

  expect(await search('ÉTÉ')).toEqual([latin1]);
  expect(await search('content:café')).toEqual([latin1]);
  expect(await search('lines:caf.\\scr', true)).toEqual([latin1]);
  expect(await search(`id:${head}`)).toEqual([head]);
  expect(await search('path:module')).toEqual(logged('--all', '--', 'module').sort());
  expect(await search('path:"dossier [1]"')).toEqual(logged('--all', '--', 'dossier [1]').sort());

  for (const commit of [head, null]) expect(await blame(commit)).toEqual(blameByGit(judge));
  const lines = { start: 1, end: 6 };
  const traced = await items('files.lineHistory', {
    commit: head,
    path,
    lines,
    ignoreWhitespace: false,
  });
  expect(traced.map(({ commit }) => commit.id)).toEqual(logged('-s', `-L2,6:${name}`));
  expect(traced[1].commit.subject).toBe('Un été');
  await expect(blame(head, 'module')).rejects.toThrow('submodule');
  await expect(blame(null, 'module')).rejects.toThrow('submodule');

  const listed = judge.git('ls-tree', '-rz', '--name-only', head).split('\0').slice(0, -1);
  for (const commit of [head, null])
    expect((await call('files.list', { commit })).paths).toEqual(listed);
  const grep = { text: 'café', isPattern: false, matchCase: false, wholeWords: true, pathspec: [] };
  expect(await items('files.search', { ...grep, commit: head })).toMatchObject([{ path }]);

  expect((await call('lineage.of', { id: head })).description).toBe(judge.git('describe'));
  const compared = await call('lineage.compare', { left: 'main', right: toByteString('sujet-é') });
  expect(compared.onlyRight).toEqual(logged('main..sujet-é'));
  expect(Object.keys(await call('lineage.equivalents', compared)).sort()).toEqual(
    idsFrom(judge, 'rev-parse', 'main~', 'sujet-é').sort(),
  );

  await call('notes.write', { id: head, seen: null, text: '# Noté' });
  await expect(call('notes.write', { id: head, seen: null, text: 'Stale' })).rejects.toThrow(
    'meanwhile',
  );
  judge.git('notes', 'add', '-m', '# Noté');
  expect(await call('detail.notes', { id: head })).toMatchObject([
    { text: '# Noté\n', blob: judge.git('notes', 'list', head) },
  ]);
});

test('answers follow a shallow clone as it is deepened, and a tag as it is annotated', async () => {
  const git = new TestRepository(tempFolder());
  git.git('clone', '-q', '--depth=2', `file://${project().path}`, '.');
  const { call, blame, search } = asking(git);
  const id = git.git('rev-parse', 'HEAD');
  for (const change of [
    'gc',
    'fetch --deepen=1',
    'fetch --unshallow --tags',
    'tag -fam Two light',
  ]) {
    git.git(...change.split(' '));
    expect(await blame(id), change).toEqual(blameByGit(git));
    expect(await search('content:crème')).toEqual(idsFrom(git, 'log', '--format=%H', '-Scrème'));
    const { fingerprint } = await call('refs.list');
    expect((await call('lineage.of', { id, fingerprint })).description, change).toBe(
      git.run(['describe']).stdout.trim() || 'light',
    );
  }
});

test('before the first commit, there is nothing to find and files are nobody’s yet', async () => {
  const git = TestRepository.init();
  git.write({ [name]: 'new\n' });
  const { call, items, blame, search } = asking(git);
  expect(await search('content:new')).toEqual([]);
  expect(await blame(null)).toEqual([null]);
  expect((await call('files.list', { commit: null })).paths).toEqual([path]);
  const side = { commit: null, path, lines: { start: 0, end: 1 }, ignoreWhitespace: false };
  expect(await items('files.lineHistory', side)).toMatchObject([{ commit: null }]);
  await expect(call('lineage.compare', { left: 'HEAD', right: 'main' })).rejects.toMatchObject({
    code: 'unknown-revision',
  });
});

test.each([undefined, 'resolve'])(
  'with SHA-256 and a reftable, a merge (strategy %s) resolved across a restart is Git’s commit',
  async (strategy) => {
    const judge = project();
    const ours = await inReftable(judge);
    const before = asking(ours);
    const sources = [toByteString('sujet-é')];
    expect((await before.call('merge.forecast', { sources, strategy })).conflicts).toMatchObject([
      { path },
    ]);
    expect((await before.call('merge.start', { sources, strategy })).result.kind).toBe(
      'conflicted',
    );
    expect(judge.run(['merge', '-s', strategy ?? 'ort', 'sujet-é']).status).toBe(1);
    const opened = await before.call('conflicts.open', { path });
    const [origins] = await before.call('conflicts.origins', { path });
    expect([origins.ours[0].subject, origins.theirs[0].subject]).toEqual(['Ours', 'Theirs']);
    const resolved = text('', 'CAFÉ crème', '', '', '', 'ours and theirs');
    const content = { text: resolved, format: opened.text.format };
    const [half, { version }] = [{ ...content, text: 'Half' }, opened];
    await before.call('conflicts.save', { path, content: half, version });
    // As a closing window saves, without waiting to hear the version that the last save made.
    const last = { path, content, version, follows: half };
    await before.call('conflicts.save', last);
    await expect(before.call('conflicts.save', last)).rejects.toThrow('changed outside');

    const { call } = asking(ours);
    expect(await call('operation.status')).toMatchObject({ kind: 'merge', conflictCount: 1 });
    expect((await call('conflicts.open', { path })).text.result).toBe(resolved);
    await call('conflicts.markResolved', { path });
    await call('operation.end', { how: 'continue' });
    judge.write({ [name]: resolved });
    judge.git('commit', '-qa', '--no-edit', '--cleanup=strip');
    expect((await plaitGit(ours, ['cat-file', '-p', 'HEAD'])).stdout.trim()).toBe(
      judge.git('cat-file', '-p', 'HEAD'),
    );
    await call('undo.undo', { id: (await call('undo.list')).undoId });
    expect(await call('operation.status')).toMatchObject({ kind: 'merge', conflictCount: 0 });
  },
);

test('with SHA-256 and a reftable, a bisect goes on across restarts to its culprit', async () => {
  const judge = project();
  const ours = await inReftable(judge);
  const terms = { good: 'good', bad: 'bad' };
  const start = { revisions: ['main', 'vé1'], paths: [], firstParent: false, terms };
  await asking(ours).call('bisect.start', { ...start, place: 'here', stash: false });
  let summary = await asking(ours).call('bisect.read');
  while (summary.test) {
    const { call } = asking(ours);
    const verdict = (await call('files.list', { commit: null })).paths.includes(path)
      ? 'bad'
      : 'good';
    await call('bisect.answer', { changes: [{ id: summary.test.id, verdict }] });
    summary = await call('bisect.read');
  }
  expect(summary.candidates).toMatchObject([{ id: judge.git('rev-parse', 'main~2') }]);
  await asking(ours).call('bisect.finish');
  expect((await plaitGit(ours, ['status', '-sb'])).stdout).toBe('## main...origin/main\n');
  expect(readFileSync(join(ours.path, name), 'utf8')).toContain('ours');
});
