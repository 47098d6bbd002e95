import { call } from '../api/client';
import { notify, reportFailure } from './toasts';

/** `what` names it in the confirmation: "Copied the commit id". */
export function copyText(text: string, what: string): void {
  call('app.copyText', { text }).then(() => notify({ message: `Copied ${what}` }), reportFailure);
}
