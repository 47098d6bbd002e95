import { setImmediate as letOthersIn } from 'node:timers/promises';
import { parseRevisionArguments } from '../../../core/history/revision-arguments';
import { walkCommits } from '../../../core/history/walk';
import { handlers } from '../../../core/service/search/handlers';
import { openRepository } from '../../../core/store/repository';

const [path, cacheFolder, kind, ...texts] = process.argv.slice(2);

async function timed(work: () => number | Promise<number>) {
  await letOthersIn();
  const [started, before] = [performance.now(), process.cpuUsage()];
  const count = await work();
  const { user, system } = process.cpuUsage(before);
  return { count, time: performance.now() - started, cpu: (user + system) / 1000 };
}

function pathHistory() {
  const repository = openRepository(path);
  const { tips, options } = parseRevisionArguments(repository, ['HEAD', '--', ...texts]);
  return [...walkCommits(repository, tips, options)].length;
}

/** One after another in one thread, as the window runs them. */
async function searches() {
  const repository = openRepository(path);
  const context = { repository, cacheFolder, report() {}, throwIfCancelled() {} };
  const results = [];
  for (const text of texts) {
    const query = { text, matchCase: kind === 'match-case', isRegex: false };
    const input = { query, args: ['HEAD'], hidden: [], solo: [] };
    results.push(await timed(async () => (await handlers['search.run'](input, context)).count));
  }
  return results;
}

void (kind === 'path' ? timed(pathHistory) : searches()).then((result) =>
  console.log(JSON.stringify(result)),
);
