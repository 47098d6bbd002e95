import { actionsOn } from '../../actions/registry';
import type { FileTarget } from '../model/source';

declare module '../../actions/action' {
  interface Targets {
    folder: FileTarget;
  }
}

const forFolders = ['file.inspect', 'file.history', 'file.reveal', 'file.copyPath'];

/** Those of a file's actions that suit a folder too, and then its own. */
export function folderMenu(folder: FileTarget) {
  const shared = actionsOn('file', folder).filter(({ action }) => forFolders.includes(action.id));
  return [...shared, ...actionsOn('folder', folder)];
}
