import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import electronPackage from 'electron/package.json' with { type: 'json' };

export interface Runtime {
  version: string;
  /** Holds the runtime as the zip that Forge would otherwise download. */
  zipFolder?: string;
}

/** The Electron to package: the one that the project depends on, unless another is named. */
export function chooseRuntime(): Runtime {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (!override) return { version: electronPackage.version };
  const version = readFileSync(join(override, 'version'), 'utf8').trim().replace(/^v/, '');
  const zipFolder = mkdtempSync(join(tmpdir(), 'plait-runtime-'));
  process.on('exit', () => rmSync(zipFolder, { recursive: true }));
  const zip = join(zipFolder, `electron-v${version}-${process.platform}-${process.arch}.zip`);
  execFileSync('zip', ['-0', '--quiet', '--recurse-paths', '--symlinks', zip, '.'], {
    cwd: override,
  });
  console.warn(`Packaging Electron ${version} from ELECTRON_OVERRIDE_DIST_PATH.`);
  return { version, zipFolder };
}
