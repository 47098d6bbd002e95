import { call, type CallError } from './client';

/**
 * How this window began. Awaited here, so that whatever imports it can read preferences at once
 * and the first paint already has the right theme and pane sizes.
 */
export const startup = await call('app.start', {}).catch((error: CallError) => {
  document.body.textContent = error.message;
  throw error;
});

export const pathSeparator = startup.platform === 'win32' ? '\\' : '/';
