import type { Bridge } from '../../core/service/contract/wire';

declare global {
  interface Window {
    plaitBridge?: Bridge;
  }
}

type Send = (text: string) => void;

/** Connects to whichever host serves this page. */
export function connect(receive: (text: string) => void, onClose: () => void): Send {
  const bridge = window.plaitBridge;
  if (!bridge) return connectSocket(receive, onClose);
  bridge.connect(receive);
  return (text) => bridge.send(text);
}

/** Where a dropped file or folder is on disk. A browser does not tell: null. */
export function pathOfDroppedFile(file: File): string | null {
  return window.plaitBridge?.pathOfFile(file) || null;
}

function connectSocket(receive: (text: string) => void, onClose: () => void): Send {
  // With hot reload, the page comes from Vite's server and is told where the host is.
  const host = (import.meta.env.DEV && new URLSearchParams(location.search).get('host')) || '';
  const url = new URL(`${host}socket${location.search}`, location.href);
  const socket = new WebSocket(url.href.replace(/^http/, 'ws'));
  const unsent: string[] = [];
  socket.onopen = () => unsent.splice(0).forEach((text) => socket.send(text));
  socket.onmessage = (event: MessageEvent<string>) => receive(event.data);
  socket.onclose = onClose;
  return (text) => {
    if (socket.readyState === WebSocket.CONNECTING) unsent.push(text);
    else socket.send(text);
  };
}
