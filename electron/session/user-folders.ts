import envPaths from 'env-paths';

/** Where this system wants an application's settings, cache and data. */
export const userFolders = envPaths('plait', { suffix: '' });
