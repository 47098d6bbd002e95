import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge } from '../../core/service/contract/wire';
import { connectChannel, messageChannel } from './channels';

const bridge: Bridge = {
  connect(receive) {
    ipcRenderer.removeAllListeners(messageChannel);
    ipcRenderer.on(messageChannel, (_, text: string) => receive(text));
    ipcRenderer.send(connectChannel);
  },
  send: (text) => ipcRenderer.send(messageChannel, text),
  // `webUtils` came in Electron 29, and `File.path` went in 32.
  pathOfFile: (file) => webUtils?.getPathForFile(file) ?? (file as { path?: string }).path ?? '',
};

contextBridge.exposeInMainWorld('plaitBridge', bridge);
