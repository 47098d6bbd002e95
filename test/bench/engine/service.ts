import { readFileSync } from 'node:fs';
import { setImmediate as letOthersIn } from 'node:timers/promises';
import { commitTableOf } from '../../../core/history/table/commit-table';
import { openRepository } from '../../../core/store/repository';
import { answerCall } from '../../support/handlers';

/** In megabytes. On Linux `maxRSS` starts at that of the parent process. */
function peak() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS / 1024;
  return Number(/^VmHWM:\s+(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))![1]) / 1024;
}

/** Answers calls as a thread does, and gives each one's time and the growth in peak memory so far. */
async function main([path, cacheFolder, calls]: string[]) {
  process.noAsar = true;
  const repository = openRepository(path);
  const context = { repository, cacheFolder, env: process.env, report() {}, throwIfCancelled() {} };
  const peakAtStart = peak();
  const results = [];
  for (const [name, input] of JSON.parse(calls)) {
    await letOthersIn();
    const [started, before] = [performance.now(), process.cpuUsage()];
    const output = await answerCall(name, input, context);
    const bytes = JSON.stringify(output ?? null).length;
    const { user, system } = process.cpuUsage(before);
    const [time, cpu] = [performance.now() - started, (user + system) / 1000];
    results.push({ time, cpu, memory: peak() - peakAtStart, bytes, rowCount: output?.rowCount });
  }
  commitTableOf(repository).saveCache();
  console.log(JSON.stringify(results));
}

void main(process.argv.slice(2));
