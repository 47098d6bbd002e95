import type { AppEvents } from '../../core/service/contract/app';

/** Does in the page what Electron's main process does natively. */
export function fulfilBrowserRequest(request: AppEvents['browser-request']): void {
  switch (request.action) {
    case 'open-window':
      // Where new tabs are blocked, this one goes there instead, and Back returns.
      if (!window.open(request.url)) location.assign(request.url);
      return;
    case 'open-link':
      window.open(request.url, '_blank', 'noopener,noreferrer');
      return;
    case 'copy':
      void navigator.clipboard.writeText(request.text);
      return;
    case 'close':
      window.close();
  }
}
