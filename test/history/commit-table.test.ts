import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseRevisionArguments } from '../../core/history/revisions/revision-arguments';
import {
  commitCachePath,
  readCommitCache,
  writeCommitCache,
} from '../../core/history/table/commit-cache';
import { commitTableOf } from '../../core/history/table/commit-table';
import { walkCommits } from '../../core/history/walking/walk';
import { openRepository } from '../../core/store/repository';
import { newFormatNames, newFormatRepository } from '../support/fixtures';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { writeLongHistory } from '../support/long-history';
import { randomGraph } from '../support/random-graph';

const open = (repo) => openRepository(repo.path, { env: repo.env ?? isolatedEnv() });
const gitsHistory = (repo) =>
  repo.git('-c', 'core.commitGraph=false', 'rev-list', '--all', '--topo-order', '--parents');

function ourHistory(repository) {
  const { tips } = parseRevisionArguments(repository, ['--all']);
  const walked = [...walkCommits(repository, tips, { order: 'topo' })];
  return walked.map(({ id, parents }) => [id, ...parents].join(' ')).join('\n');
}

function flipByte(path: string) {
  const data = fs.readFileSync(path);
  data[data.length >> 1] ^= 1;
  fs.rmSync(path);
  fs.writeFileSync(path, data);
}

test.each(newFormatNames)('reads the history of %s as Git 2.55 did', (name) => {
  const fixture = newFormatRepository(name);
  expect(`${ourHistory(open(fixture))}\n`).toBe(
    fixture.expected['rev-list --all --topo-order --parents'],
  );
});

test.each(['sha1', 'sha256'])('starts from a split, stale commit-graph (%s)', (format) => {
  const repo = randomGraph(1, { initFlags: [`--object-format=${format}`] });
  for (const tag of ['c20', 'c45']) {
    repo.gitWithInput(
      repo.git('rev-parse', tag),
      'commit-graph',
      'write',
      '--split=no-merge',
      '--stdin-commits',
    );
  }
  const repository = open(repo);
  expect(commitTableOf(repository).columns.count).toBe(
    Number(repo.git('rev-list', '--count', 'c20', 'c45')),
  );
  expect(ourHistory(repository)).toBe(gitsHistory(repo));
});

test.each(['sha1', 'sha256'])(
  'a long walk finds commits anywhere in a pack (%s)',
  async (format) => {
    const repo = TestRepository.init(`--object-format=${format}`);
    await writeLongHistory(repo, 700);
    // An import mixes commits with trees and files. A repack puts them first, some as deltas.
    expect(ourHistory(open(repo))).toBe(gitsHistory(repo));
    repo.git('repack', '-qadf');
    expect(ourHistory(open(repo))).toBe(gitsHistory(repo));
  },
);

test('passes over a damaged commit-graph', () => {
  const repo = randomGraph(2);
  repo.git('commit-graph', 'write', '--reachable');
  expect(commitTableOf(open(repo)).columns.count).toBe(60);
  flipByte(join(repo.path, '.git/objects/info/commit-graph'));
  expect(commitTableOf(open(repo)).columns.count).toBe(0);
  expect(ourHistory(open(repo))).toBe(gitsHistory(repo));
});

test('follows replace refs, grafts and shallow boundaries, also as they change', () => {
  const repo = randomGraph(3);
  repo.git('commit-graph', 'write', '--reachable');
  const repository = open(repo);
  const seen = new Set([ourHistory(repository)]);
  for (const change of [
    () => repo.git('replace', '--graft', 'c50', 'c2'),
    () =>
      repo.write({
        '.git/info/grafts': repo.git('rev-parse', 'c40', 'c1', 'c3').replaceAll('\n', ' '),
      }),
    () => repo.write({ '.git/shallow': `${repo.git('rev-parse', 'c30')}\n` }),
  ]) {
    change();
    repository.refresh();
    expect(ourHistory(repository)).toBe(gitsHistory(repo));
    seen.add(ourHistory(repository));
  }
  expect(seen.size).toBe(4);
});

test('our cache is reused, extended, and ignored once damaged; the repository is left alone', async () => {
  const repo = TestRepository.init();
  await writeLongHistory(repo, 1500, { files: false });
  const cacheFolder = tempFolder();
  const listing = () => fs.readdirSync(repo.path, { recursive: true }).sort();
  const commitsKnownAtStart = () => {
    const before = listing();
    const repository = open(repo);
    const table = commitTableOf(repository, cacheFolder);
    const known = table.columns.count;
    expect(ourHistory(repository)).toBe(gitsHistory(repo));
    table.saveCache();
    expect(listing()).toEqual(before);
    return known;
  };
  expect(commitsKnownAtStart()).toBe(0);
  repo.commit('Newer than the cache');
  expect(commitsKnownAtStart()).toBe(1500);
  const path = commitCachePath(open(repo), cacheFolder);
  flipByte(path);
  expect(commitsKnownAtStart()).toBe(0);
  fs.truncateSync(path, 10);
  expect(commitsKnownAtStart()).toBe(0);
  expect(commitsKnownAtStart()).toBe(1501);

  // What came from Git's commit-graph is kept too.
  fs.rmSync(path);
  repo.git('commit-graph', 'write', '--reachable');
  expect(commitsKnownAtStart()).toBe(1501);
  fs.rmSync(`${repo.path}/.git/objects/info/commit-graph`);
  expect(commitsKnownAtStart()).toBe(1501);
});

test.each(['edges', 'endEdge', 'slots'] as const)(
  'a cache with a sound checksum is ignored when its %s lead out of bounds',
  (column) => {
    const repo = TestRepository.init();
    const [, head] = ['First', 'Second'].map((message) => repo.commit(message));
    const table = commitTableOf(open(repo));
    table.load(table.parentsOf(table.rowOf(head))[0]);
    const path = `${tempFolder()}/cache`;
    writeCommitCache(path, table.columns);
    expect(readCommitCache(path, 20)?.count).toBe(2);
    table.columns[column].fill(column === 'slots' ? 1 : 99);
    writeCommitCache(path, table.columns);
    expect(readCommitCache(path, 20)).toBeNull();
  },
);
