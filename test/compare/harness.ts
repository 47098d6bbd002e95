import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { toFailure } from '../../core/format/errors';
import { removeTempFolders } from '../support/git';
import { seededRandom } from '../support/random';

export function report(check: string, verdict: string, passed: boolean, culprits: string[] = []) {
  console.log(`${passed ? 'ok  ' : 'FAIL'} ${check.padEnd(40)} ${verdict}`);
  for (const commit of culprits.slice(0, 20)) console.log(`       ${commit}`);
  return passed;
}

export function shuffled(commits: string[], seed: number) {
  const random = seededRandom(seed);
  for (let at = commits.length - 1; at > 0; at--) {
    const other = random.below(at + 1);
    [commits[at], commits[other]] = [commits[other], commits[at]];
  }
  return commits;
}

function readArguments(usualSamples: number) {
  try {
    const { values, positionals } = parseArgs({
      options: {
        samples: { type: 'string', default: String(usualSamples) },
        seed: { type: 'string', default: '1' },
      },
      allowPositionals: true,
    });
    const areNumbers = /^[1-9]\d*$/.test(values.samples) && /^\d+$/.test(values.seed);
    if (positionals.length !== 1 || !areNumbers) return null;
    // npm runs scripts in the project's folder, and says where it was called.
    const path = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
    return [path, Number(values.samples), Number(values.seed)] as const;
  } catch {
    return null;
  }
}

/** Exits with 0 when `compare` is satisfied, 1 when it is not, and 2 when it could not run. */
export async function runComparison(
  name: string,
  compare: (path: string, samples: number, seed: number) => boolean | Promise<boolean>,
  usualSamples = 2000,
) {
  try {
    const args = readArguments(usualSamples);
    if (!args)
      console.error(`usage: npm run compare:${name} -- <repository> [--samples N] [--seed N]`);
    process.exitCode = !args ? 2 : (await compare(...args)) ? 0 : 1;
  } catch (error) {
    console.error(toFailure(error).message);
    process.exitCode = 2;
  } finally {
    removeTempFolders();
  }
}
