import { commitTableOf } from '../../history/table/commit-table';
import type { Repository } from '../../store/repository';
import type { refTableQuestions, RefTableQuery } from '../contract/ref-table';
import type { CallContext, Handlers } from '../handler';
import { RefTable } from './table';

const kept = new WeakMap<Repository, { key: string; table: RefTable }>();

function tableFor(
  query: RefTableQuery,
  { repository, cacheFolder, throwIfCancelled }: CallContext<never>,
) {
  const key = `${query.version} ${query.kind} ${query.base}`;
  if (kept.get(repository)?.key !== key) {
    commitTableOf(repository, cacheFolder);
    kept.set(repository, { key, table: new RefTable(repository, query) });
  }
  return Object.assign(kept.get(repository)!.table, { throwIfCancelled });
}

export const handlers: Handlers<keyof typeof refTableQuestions> = {
  'refTable.page'({ start, count, ...query }, context) {
    const table = tableFor(query, context);
    const { refs, merged, gone } = table.view(query);
    const rows = refs.slice(start, start + count).map((ref) => table.rowOf(ref));
    return {
      total: refs.length,
      start,
      rows,
      offers: { merged: merged.length, gone: gone.length },
    };
  },

  'refTable.pick'({ which, ...query }, context) {
    const table = tableFor(query, context);
    const view = table.view(query);
    const picked =
      typeof which === 'string' ? view[which] : view.refs.slice(which[0], which[1] + 1);
    return picked.filter((ref) => table.isFree(ref)).map(({ name, id }) => ({ name, id }));
  },
};
