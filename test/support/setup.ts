import fc from 'fast-check';
import { afterAll, type WorkerGlobalState } from 'vitest';
import { removeTempFolders } from './git';

fc.configureGlobal({ seed: Number(process.env.PLAIT_TEST_SEED ?? 2005) });

afterAll(() => {
  removeTempFolders();
  forgetAllButTheEngine();
});

/**
 * The next file shares this process. The engine keeps its state with each repository, so it can stay
 * loaded and optimised, which `vi.resetModules` has no way to allow.
 */
function forgetAllButTheEngine() {
  const { evaluatedModules, config } = globalThis.__vitest_worker__ as WorkerGlobalState;
  const folders = ['electron', 'renderer', 'test'].map((name) => `${config.root}/${name}/`);
  for (const module of evaluatedModules.idToModuleMap.values()) {
    if (!folders.some((folder) => module.file.startsWith(folder))) continue;
    Object.assign(module, { promise: undefined, exports: undefined, evaluated: false });
    module.importers.clear();
  }
}
