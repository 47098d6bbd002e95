import { accessSync, constants, mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const memory = '/dev/shm';
const roomNeeded = 2 * 2 ** 30;

/** Keeps the tests' repositories in memory, unless TMPDIR is set or hooks could not run there. */
export function preferMemoryForTempFolders() {
  if (!process.env.TMPDIR && isUsable()) process.env.TMPDIR = memory;
}

function isUsable() {
  let probe: string | undefined;
  try {
    const { bavail, bsize } = statfsSync(memory);
    probe = mkdtempSync(join(memory, 'plait-probe-'));
    writeFileSync(join(probe, 'hook'), '', { mode: 0o755 });
    accessSync(join(probe, 'hook'), constants.X_OK);
    return bavail * bsize >= roomNeeded;
  } catch {
    return false;
  } finally {
    if (probe) rmSync(probe, { recursive: true });
  }
}
