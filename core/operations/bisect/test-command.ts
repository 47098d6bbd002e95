import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Launch } from '../../store/programs/running-program';

interface TestOptions {
  /** 0 for none. */
  timeLimitSeconds: number;
  onOutput: (data: Buffer, stream: 'stdout' | 'stderr') => void;
  throwIfCancelled: () => void;
}

const pollMilliseconds = 40;
/** For a process to tidy up once asked to end, and for the last of its output to arrive. */
const graceMilliseconds = 300;

/** Test runners and build tools often put their workers in process groups of their own. */
function descendantsOf(root: number): number[] {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  const pairs = [...(stdout ?? '').matchAll(/(\d+) +(\d+)/g)];
  const family = new Set([root]);
  for (const member of family) {
    for (const [, pid, parent] of pairs) if (Number(parent) === member) family.add(Number(pid));
  }
  return [...family];
}

async function endTree(root: number): Promise<void> {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(root), '/t', '/f'], { windowsHide: true });
    return;
  }
  const targets = [-root, ...descendantsOf(root)];
  const send = (signal: NodeJS.Signals) => (target: number) => {
    try {
      return process.kill(target, signal);
    } catch {
      return false;
    }
  };
  const asked = targets.filter(send('SIGTERM'));
  await sleep(graceMilliseconds);
  asked.forEach(send('SIGKILL'));
}

/**
 * Runs a test without blocking its thread, and gives its exit status, or null if it ran out of time.
 * Then, and when it is cancelled, everything that it started is ended.
 */
export async function runTest(
  { file, args, cwd, env }: Launch,
  options: TestOptions,
): Promise<number | null> {
  const { timeLimitSeconds, onOutput } = options;
  const detached = process.platform !== 'win32';
  const child = spawn(file, args, {
    cwd,
    env,
    detached,
    windowsHide: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const deadline = performance.now() + (timeLimitSeconds || Infinity) * 1000;
  let status: number | undefined;
  child.stdout.on('data', (data: Buffer) => onOutput(data, 'stdout'));
  child.stderr.on('data', (data: Buffer) => onOutput(data, 'stderr'));
  child.on('exit', (code, signal) => (status = signal ? 128 + constants.signals[signal] : code!));
  child.on('error', ({ message }) => {
    onOutput(Buffer.from(`${message}\n`), 'stderr');
    status = 127;
  });
  const closed = new Promise((resolve) => child.on('close', resolve));
  try {
    while (status === undefined && performance.now() < deadline) {
      options.throwIfCancelled();
      await sleep(pollMilliseconds);
    }
    if (status === undefined) return null;
    // Something that it left running may hold the pipes open for ever.
    await Promise.race([closed, sleep(graceMilliseconds)]);
    return status;
  } finally {
    if (status === undefined && child.pid !== undefined) await endTree(child.pid);
    child.stdout.destroy();
    child.stderr.destroy();
  }
}
