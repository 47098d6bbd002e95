import { readdirSync, readFileSync } from 'node:fs';

/** Figures for a process and all below it. Linux only. */

function procFile(pid: number | string, name: string) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

export function processTree(root: number): number[] {
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => [Number(pid), Number(/^PPid:\s+(\d+)/m.exec(procFile(pid, 'status'))?.[1])]);
  const tree = [root];
  for (const pid of tree)
    for (const [child, parent] of parents) if (parent === pid) tree.push(child);
  return tree;
}

/**
 * Megabytes of proportional memory (PSS). `Pss_Anon` leaves out mapped files, of which the share
 * changes as other programs come and go.
 */
export function memoryOfTree(root: number, field: 'Pss' | 'Pss_Anon' = 'Pss') {
  const line = new RegExp(`^${field}:\\s+(\\d+)`, 'm');
  const kilobytes = processTree(root).map((pid) => line.exec(procFile(pid, 'smaps_rollup'))?.[1]);
  return kilobytes.reduce((sum, size) => sum + Number(size ?? 0), 0) / 1024;
}

/** Milliseconds on a processor so far, by thread. */
export function threadTimes(root: number) {
  const times = new Map<string, number>();
  for (const pid of processTree(root)) {
    for (const thread of procFile(pid, 'status') ? readdirSync(`/proc/${pid}/task`) : []) {
      const name = `${pid} ${thread} ${procFile(pid, `task/${thread}/comm`).trim()}`;
      times.set(name, Number(procFile(pid, `task/${thread}/schedstat`).split(' ')[0]) / 1e6);
    }
  }
  return times;
}
