import { revealControls } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { askToConfirm } from '../ui/dialog';
import { askForTrust } from './trust';

/** Tries again each time that the user agrees to what a failure asks for. */
export async function askingAsNeeded<T>(
  attempt: (evenIfTooLarge: boolean) => Promise<T>,
): Promise<T> {
  for (let evenIfTooLarge = false; ;) {
    try {
      return await attempt(evenIfTooLarge);
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      const isTooLarge = error.code === 'too-large-to-undo';
      if (!isTooLarge && !(error.code === 'untrusted' && error.data?.request)) throw error;
      const agrees = await (isTooLarge ? askToGoWithoutUndo(error) : askForTrust(error));
      if (!agrees) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
      evenIfTooLarge ||= isTooLarge;
    }
  }
}

function askToGoWithoutUndo({ message }: CallError): Promise<boolean> {
  return askToConfirm({
    title: 'This cannot be undone',
    body: revealControls(message),
    confirmLabel: 'Continue Without Undo',
    danger: true,
  });
}
