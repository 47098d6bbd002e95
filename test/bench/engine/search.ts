import { setImmediate as letOthersIn } from 'node:timers/promises';
import { GraphBuilder } from '../../../core/history/graph/builder';
import { parseRevisionArguments } from '../../../core/history/revisions/revision-arguments';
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

/** As the history thread does it: from nothing, or once it has shown the whole graph. */
function pathHistory() {
  const repository = openRepository(path);
  const rowCountOf = (args: string[]) => {
    const { tips, options } = parseRevisionArguments(repository, args);
    const builder = new GraphBuilder(repository, tips, options, repository.refs.head().id);
    builder.advance(Infinity);
    return builder.complete!.rows.count;
  };
  if (kind === 'path-when-open') rowCountOf(['HEAD']);
  return timed(() => rowCountOf(['HEAD', '--', ...texts]));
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

void (kind.startsWith('path') ? pathHistory() : searches()).then((result) =>
  console.log(JSON.stringify(result)),
);
