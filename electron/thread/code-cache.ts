import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire, wrap } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { threadId } from 'node:worker_threads';

/** By then the launch is over, and the functions that it ran are compiled too. */
const saveDelay = 3000;
const checksumLength = 20;

type ModuleWrapper = (...context: [unknown, NodeJS.Require, NodeJS.Module, string, string]) => void;

/** Has the bundles that this thread loads from now on keep their compiled code between runs. */
export function enableCodeCache(cacheFolder: string): void {
  createRequire(__filename).extensions['.cjs'] = (module, path) => {
    const name = `${basename(dirname(path))}-${basename(path, '.cjs')}-${process.versions.v8}`;
    const { script, save } = compileCached(path, join(cacheFolder, 'code', name));
    if (save) setTimeout(save, saveDelay).unref();
    const run = script.runInThisContext() as ModuleWrapper;
    run.call(module.exports, module.exports, createRequire(path), module, path, dirname(path));
  };
}

/**
 * V8 checks its own version in cached code, but would run it damaged or for changed source. So the
 * file starts with a checksum of both, which also rules out any other format of this file.
 */
export function compileCached(path: string, cachePath: string) {
  const source = readFileSync(path);
  const checksum = (code: Buffer) =>
    createHash('sha1').update('v1').update(source).update(code).digest();
  const stored = unlessFailing(() => readFileSync(cachePath)) ?? Buffer.alloc(0);
  const code = stored.subarray(checksumLength);
  const isSound = code.length > 0 && checksum(code).equals(stored.subarray(0, checksumLength));
  const cachedData = isSound ? code : undefined;
  const script = new Script(wrap(source.toString()), { filename: path, cachedData });
  const save = () => {
    const fresh = script.createCachedData();
    const aside = `${cachePath}.${process.pid}-${threadId}`;
    mkdirSync(dirname(cachePath), { recursive: true, mode: 0o700 });
    writeFileSync(aside, Buffer.concat([checksum(fresh), fresh]));
    renameSync(aside, cachePath);
  };
  const isCached = cachedData && !script.cachedDataRejected;
  return { script, save: isCached ? null : () => unlessFailing(save) };
}

/** Without its cache Plait only starts a little slower. */
function unlessFailing<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
