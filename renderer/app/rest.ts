import { bindKeyboard, bindNativeMenu } from '../actions/bindings';
import { registerActions } from '../actions/registry';
import { onEvent } from '../api/client';
import { startup } from '../api/startup';
import { answerPrompts } from '../remotes/prompts';
import { notify } from '../ui/toasts';
import { appActions } from './actions';

export { allFeatures } from './all-features';

/** Connects the keyboard, the native menu and the host's bad news, once every feature is there. */
export function bindWindow(): void {
  registerActions(appActions);
  bindKeyboard();
  answerPrompts();
  if (startup.host === 'electron') bindNativeMenu();
  for (const message of startup.notices) notify({ message, isFailure: true });
  // The merge tool ends on purpose, and says so itself.
  if (startup.isMergeTool) return;
  for (const name of ['engine-restarted', 'disconnected'] as const) {
    onEvent(name, ({ message }) => notify({ message, isFailure: true }));
  }
}
