import { describe, expect, onTestFinished, test } from 'vitest';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { randomGraph } from '../support/random-graph';
import { sweep } from '../support/thorough';
import { answerCall } from '../support/handlers';

function engineOf(git: TestRepository) {
  const repository = openRepository(git.path, { env: git.env });
  const context = { repository, cacheFolder: tempFolder(), report() {}, throwIfCancelled() {} };
  onTestFinished(() => repository.close());
  return async (name: string, input: object) => {
    repository.refresh();
    return answerCall(name, input, context);
  };
}

const lines = (text: string) => text.split('\n').filter(Boolean);

describe.each(Array.from({ length: sweep(2, 30) }, (_, seed) => seed + 1))('graph %i', (seed) => {
  const git = randomGraph(seed, { size: 80, skew: true });
  const revList = (...args: string[]) => lines(git.git('rev-list', ...args));
  const all = revList('--all');
  const mainLine = revList('--first-parent', 'main');

  test('what contains a commit, and what is related to it, agree with Git', async () => {
    const call = engineOf(git);
    for (const id of all.filter((_, nth) => nth % 16 === 5)) {
      const refs = await call('lineage.containing', { id });
      const expected = lines(git.git('for-each-ref', '--format=%(refname)', '--contains', id));
      expect(refs.map(({ name }) => name).sort()).toEqual(expected);

      const descendants = revList('--all', '--ancestry-path', `^${id}`);
      const kin = new Set([...revList(id), ...descendants]);
      expect(await call('lineage.related', { id, others: all })).toEqual(
        all.map((it) => kin.has(it)),
      );

      const { firstRelease, description, arrival } = await call('lineage.of', { id });
      // Every commit here has a tag, which comes before any other whatever the dates say.
      expect(firstRelease.commit).toBe(id);
      expect(description).toBe(git.git('describe', '--tags', id));
      if (arrival?.branch.shortName !== 'main') continue;
      const merge = mainLine.filter((it) => descendants.includes(it)).at(-1);
      expect(arrival.merge?.id).toBe(mainLine.includes(id) ? undefined : merge);
    }
  });

  test('folding hides what each merge brought in, and leaves the rest joined', async () => {
    const call = engineOf(git);
    const show = async (folds: object, args = ['main']) => {
      const view = await call('history.open', { args, folds });
      const page = await call('history.rows', { viewId: view.viewId, start: 0, count: 1000 });
      return { ...view, ...page, ids: page.rows.map(({ id }) => id) };
    };
    const whole = revList('--topo-order', 'main');
    const flat = await show({ all: true, except: [] });
    expect(flat.ids).toEqual(mainLine);
    expect(flat.foldedCount).toBe(whole.length - mainLine.length);
    const merges = flat.rows.filter(({ folded }) => folded);
    expect(merges.length).toBeGreaterThan(1);
    for (const { id, folded } of merges) {
      const brought = revList(`${id}^..${id}`).filter((it) => it !== id);
      const one = await show({ all: false, except: [id] });
      expect(folded).toBe(brought.length);
      expect(one.ids).toEqual(whole.filter((it) => !brought.includes(it)));
      expect(one.lines.every(({ fromRow, toRow }) => fromRow < toRow)).toBe(true);
      const { within } = await call('lineage.sideBranch', { viewId: one.viewId, id: brought[0] });
      expect(within.at(-1)).toBe(id);
    }
    const everything = await show({ all: true, except: [] }, ['--all']);
    const hidden = everything.rows.reduce((sum, { folded = 0 }) => sum + folded, 0);
    expect(everything.ids.length + hidden).toBe(all.length);
  });
});

test('a branch that merges the main line cannot fold it away', async () => {
  const git = TestRepository.init();
  git.commit('Base');
  git.git('branch', 'topic');
  git.commit('On main');
  git.git('switch', '-q', 'topic');
  git.git('merge', '-q', '--no-ff', 'main', '-m', 'Catch up');
  git.git('switch', '-q', 'main');
  const view = await engineOf(git)('history.open', { args: [], folds: { all: true, except: [] } });
  expect(view).toMatchObject({ rowCount: 3, foldedCount: 0 });
});

test('a note that was changed meanwhile, or cannot be shown whole, is not overwritten', async () => {
  const git = TestRepository.init();
  const id = git.commit('One', { 'a.bin': 'a\0b' });
  const call = engineOf(git);
  await call('notes.write', { id, text: '# Café  \n\n\n', seen: null });
  expect(Buffer.from(git.git('notes', 'show'), 'latin1').toString()).toBe('# Café');
  const [{ blob }] = await call('detail.notes', { id });
  git.git('notes', 'add', '-f', '-C', 'HEAD:a.bin');
  await expect(call('notes.write', { id, text: 'Mine', seen: blob })).rejects.toMatchObject({
    code: 'changed-meanwhile',
  });
  expect(await call('detail.notes', { id })).toMatchObject([{ flaw: 'This note is not text.' }]);
});
