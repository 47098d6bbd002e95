import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { run } from '../../core/cli/run';

/**
 * Runs in a mount namespace of its own. Each command is tried on a small real disk, first read-only
 * and then with more and more room until it succeeds. What each try leaves is copied out.
 */

const { original, disk, results, commands } = JSON.parse(process.argv[2]);
const repository = join(disk, 'repo');
const mount = (...args: string[]) => execFileSync('mount', [...args, disk]);

async function attempt(args: string[], cramp: () => void) {
  for (const name of fs.readdirSync(disk)) fs.rmSync(join(disk, name), { recursive: true });
  fs.cpSync(original, repository, { recursive: true });
  cramp();
  let stderr = '';
  const status = await run(args, {
    cwd: repository,
    env: process.env,
    stdin: () => 0,
    stdout() {},
    stderr: (bytes) => void (stderr += bytes),
  });
  const path = fs.mkdtempSync(join(results, 'try'));
  fs.cpSync(repository, path, { recursive: true });
  return { status, stderr, path };
}

function leavePages(pages: number) {
  const { bavail, bsize } = fs.statfsSync(disk);
  fs.writeFileSync(join(disk, 'filler'), Buffer.alloc((bavail - pages) * bsize));
}

(async () => {
  mount('-t', 'tmpfs', '-o', 'nr_blocks=256', 'tmpfs');
  const outcomes = {};
  for (const command of commands) {
    const args = command.split(' ');
    const readOnly = await attempt(args, () => mount('-o', 'remount,bind,ro'));
    mount('-o', 'remount,bind,rw');
    const full: Awaited<ReturnType<typeof attempt>>[] = [];
    while (full.at(-1)?.status !== 0) full.push(await attempt(args, () => leavePages(full.length)));
    outcomes[command] = { readOnly, full };
  }
  console.log(JSON.stringify(outcomes));
})();
