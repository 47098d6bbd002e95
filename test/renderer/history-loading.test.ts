import { expect, onTestFinished, test, vi } from 'vitest';
import { windowOn } from '../service/changes-support';
import { tempFolder, TestRepository } from '../support/git';

const client = '../../renderer/api/client';

// The real engine answers, in this thread: a window test cannot be sure of getting a first frame.
test('HEAD stays in sight when the whole history takes the place of the first frame', async () => {
  const git = TestRepository.init();
  const commits = (branch: string, count: number, start: number) =>
    Array.from({ length: count }, (_, nth) => {
      const who = `A <a@example.com> ${start + nth} +0000`;
      return `commit refs/heads/${branch}\ncommitter ${who}\ndata 2\nM\n`;
    }).join('');
  // Among the newest commits HEAD comes second. In the whole graph, 200 precede it.
  const stream = commits('main', 100, 5000) + commits('long', 199, 1000) + commits('long', 1, 9000);
  git.gitWithInput(stream, 'fast-import', '--quiet');
  const [id, engine, cacheFolder] = [git.git('rev-parse', 'HEAD'), windowOn(git), tempFolder()];
  const call = async (name, input) =>
    name === 'app.start' ? { preferences: {} } : engine.call(name, input, { cacheFolder });
  vi.doMock(client, () => ({ call, onEvent() {}, CallError: Error }));
  onTestFinished(() => void vi.doUnmock(client));
  vi.stubGlobal('window', Object.assign(new EventTarget(), { innerHeight: 900 }));
  const { loadHistory, showGlimpse } = await import('../../renderer/history/loading');
  const { rowHeight } = await import('../../renderer/history/pages');
  const { useHistory } = await import('../../renderer/history/store');

  const { view, page } = await call('history.glimpse', { hidden: [] });
  showGlimpse(view, page);
  expect(useHistory.getState().initialOffset).toBe(-Infinity);
  await loadHistory('refresh');
  const { selection, initialOffset, failure } = useHistory.getState();
  expect({ selection, failure }).toEqual({ selection: { id, row: 200 }, failure: null });
  expect(200 - initialOffset / rowHeight).toBeLessThan(14);
});
