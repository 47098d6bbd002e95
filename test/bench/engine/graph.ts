import { GraphBuilder } from '../../../core/history/graph/builder';
import { parseRevisionArguments } from '../../../core/history/revisions/revision-arguments';
import { commitTableOf } from '../../../core/history/table/commit-table';
import { openRepository } from '../../../core/store/repository';

const [path, cacheFolder, ...args] = process.argv.slice(2);
const started = performance.now();
const repository = openRepository(path);
const table = commitTableOf(repository, cacheFolder);
const { tips, options } = parseRevisionArguments(repository, args);
const builder = new GraphBuilder(repository, tips, options, repository.refs.head().id);
builder.advance(Infinity);
const time = performance.now() - started;
table.saveCache();
console.log(JSON.stringify({ time, rows: builder.complete!.rows.count }));
