import type { InputOf } from '../../core/service/contract';
import type { RefTableQuery, RefTableRow } from '../../core/service/contract/ref-table';
import { call } from '../api/client';
import { perform } from '../operations/perform';
import { reportFailure } from '../ui/toasts';
import { changeListed, useRefTable } from './store';

export function toggle({ name, id, isCheckedOut }: RefTableRow): void {
  const picked = new Map(useRefTable.getState().picked);
  if (!picked.delete(name) && !isCheckedOut) picked.set(name, id);
  useRefTable.setState({ picked });
}

export function pick(query: RefTableQuery, which: InputOf<'refTable.pick'>['which']): void {
  const before = useRefTable.getState();
  void call('refTable.pick', { ...query, which }).then((refs) => {
    const now = useRefTable.getState();
    if (now.kind !== before.kind || now.filter !== before.filter || now.base !== before.base)
      return;
    useRefTable.setState({
      picked: new Map([...now.picked, ...refs.map(({ name, id }) => [name, id] as const)]),
    });
  }, reportFailure);
}

export function deletePicked(): void {
  const refs = [...useRefTable.getState().picked].map(([name, id]) => ({ name, id }));
  if (refs.length === 0) return;
  changeListed({});
  perform('refTable.delete', { refs }, { label: 'Deleting' }).catch(reportFailure);
}
