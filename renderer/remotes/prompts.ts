import { onEvent } from '../api/client';
import { notify, reportFailure } from '../ui/toasts';

/** Shows what a call asks of the user, for as long as that call waits. */
export function answerPrompts(): void {
  const open = new Map<number, AbortController>();
  onEvent('prompt', (shown) => {
    const withdrawal = new AbortController();
    open.set(shown.id, withdrawal);
    import('./prompt-dialog')
      .then(({ showPrompt }) => showPrompt(shown, withdrawal.signal))
      .finally(() => open.delete(shown.id))
      .catch(reportFailure);
  });
  onEvent('prompt-withdrawn', ({ id }) => open.get(id)?.abort());
  onEvent('logins-unsaved', ({ message }) =>
    notify({ message: `The remembered logins were not changed. ${message}`, tone: 'warning' }),
  );
}
