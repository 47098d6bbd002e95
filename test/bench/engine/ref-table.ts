import { handlers } from '../../../core/service/ref-table/questions';
import { openRepository } from '../../../core/store/repository';

/** Milliseconds for the table's first page, then for each other order, and for a page further down. */
async function main([path, cacheFolder]: string[]) {
  const context = {
    repository: openRepository(path),
    cacheFolder,
    report() {},
    throwIfCancelled() {},
  };
  const timed = async (column: 'age' | 'name' | 'ahead', start = 0) => {
    const began = performance.now();
    const query = {
      version: '',
      base: 'HEAD',
      kind: 'branch',
      filter: '',
      isDescending: true,
    } as const;
    await handlers['refTable.page']({ ...query, column, start, count: 400 }, context);
    return performance.now() - began;
  };
  const [first, byName, byAhead] = [await timed('age'), await timed('name'), await timed('ahead')];
  console.log(JSON.stringify({ first, byName, byAhead, paging: await timed('ahead', 5000) }));
}

void main(process.argv.slice(2));
