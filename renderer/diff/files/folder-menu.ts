import { actionsOn } from '../../actions/registry';
import type { FileTarget } from '../model/source';

const forFolders = ['file.history', 'file.reveal', 'file.copyPath'];

/** Those of a file's actions that suit a folder too. */
export function folderMenu(folder: FileTarget) {
  return actionsOn('file', folder).filter(({ action }) => forFolders.includes(action.id));
}
