import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { onWritten } from '../operations/written';
import { mergeActions } from './actions';
import { OperationBanner } from './banner';
import { refreshOperation, useOperation } from './store';

export default {
  start() {
    useOperation.subscribe(actionsMayHaveChanged);
    onWritten(refreshOperation);
    onEvent('repository-changed', () => void refreshOperation());
    onEvent('engine-restarted', () => void refreshOperation());
    void refreshOperation();
  },
  actions: mergeActions,
  Banner: OperationBanner,
} satisfies Feature;
