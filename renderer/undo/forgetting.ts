import type { UndoStep } from '../../core/service/contract/undo';
import { displayLine } from '../../core/service/model/text';
import { call } from '../api/client';
import { askToConfirm } from '../ui/dialog';
import { reportFailure } from '../ui/toasts';
import { refreshUndo } from './store';

/** Asks, and then deletes one step or all of them from the journal. */
export function forget(step?: UndoStep): void {
  askToConfirm({
    title: step ? `Forget “${displayLine(step.title)}”?` : 'Forget all operations?',
    body: `Your files and branches stay as they are. What was kept to undo ${step ? 'it' : 'them'}, such as discarded changes, is deleted for good.`,
    confirmLabel: 'Forget',
    danger: true,
  })
    .then((agrees) => (agrees ? call('undo.forget', { ids: step && [step.id] }) : null))
    .then(refreshUndo, reportFailure);
}
