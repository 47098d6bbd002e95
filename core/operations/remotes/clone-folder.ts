import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { unlessAbsent } from '../../store/disk/files';

/**
 * Wakes when its input closes, as it does however this process ends, and acts only if the claim's
 * token is still there. Its arguments are the token, the folder, and the folders that were made.
 */
const guardScript = `read -r _
[ -O "$1" ] && rm -- "$1" || exit
rm -rf -- "\${2:?}"/* "$2"/.[!.]* "$2"/..?*
shift 2
for made; do rmdir -- "$made"; done`;

const namesIn = (folder: string) => unlessAbsent(() => readdirSync(folder));

export function emptyFolder(folder: string): void {
  for (const name of namesIn(folder) ?? []) {
    rmSync(join(folder, name), { recursive: true, force: true, maxRetries: 3 });
  }
}

/**
 * An empty folder for a clone, which goes back to how it was unless the clone is finished. A busy
 * thread cannot handle a signal, so a small shell stands by in case the process is interrupted.
 */
export class FolderClaim {
  /** Innermost first. */
  private readonly made: string[] = [];
  private readonly token = join(tmpdir(), `plait-clone-${randomBytes(12).toString('hex')}`);
  private guard?: ChildProcess;

  constructor(private readonly folder: string) {
    if (unlessAbsent(() => lstatSync(folder)) && namesIn(folder)?.length !== 0) {
      const message = `${folder} exists and is not an empty folder. Choose another place.`;
      throw new PlaitError('already-exists', message);
    }
    const outermost = mkdirSync(folder, { recursive: true });
    for (let path = folder; outermost && path.length >= outermost.length; path = dirname(path)) {
      this.made.push(path);
    }
    if (process.platform !== 'win32') this.startGuard();
  }

  restore(): void {
    emptyFolder(this.folder);
    // Another clone may be using the folders above by now.
    for (const path of this.made) if (namesIn(path)?.length === 0) rmdirSync(path);
  }

  /** Whatever is in the folder then stays. */
  release(): void {
    if (!this.guard) return;
    rmSync(this.token, { force: true });
    this.guard.kill('SIGKILL');
  }

  private startGuard(): void {
    try {
      writeFileSync(this.token, '', { flag: 'wx' });
    } catch (error) {
      // Having no temporary folder is no reason not to clone.
      if (systemErrorCode(error) !== undefined) return;
      throw error;
    }
    this.guard = spawn(
      '/bin/sh',
      ['-c', guardScript, 'sh', this.token, this.folder, ...this.made],
      {
        env: { PATH: '/usr/bin:/bin' },
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      },
    ).on('error', () => undefined);
  }
}
