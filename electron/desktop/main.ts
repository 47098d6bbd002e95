import { userFolders } from '../session/user-folders';
import { enableCodeCache } from '../thread/code-cache';

enableCodeCache(userFolders.cache);
void import('./run');
