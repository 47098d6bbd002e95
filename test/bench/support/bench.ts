import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from 'vite';
import { tempFolder, type TestRepository } from '../../support/git';

export const percentile = (values: number[], share: number) =>
  [...values].sort((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
export const median = (values: number[]) => percentile(values, 0.5);

/** What a `*.bench.ts` suite is given: a repository, ways to measure, and the report. */
export class Bench {
  met = 0;
  missed = 0;

  constructor(readonly repo: TestRepository) {}

  /** Milliseconds that Git takes, with its output thrown away. */
  timeGit(args: string[], repo = this.repo) {
    const started = performance.now();
    const { status } = spawnSync('git', args, { cwd: repo.path, env: repo.env, stdio: 'ignore' });
    if (status !== 0) throw new Error(`git ${args.join(' ')} exited ${status}`);
    return performance.now() - started;
  }

  /**
   * Bundles `engine/NAME.ts`. The result runs it in a new process, on Electron's own Node where there
   * is one, and gives the JSON that it prints.
   */
  async engineScript(name: string) {
    const outDir = tempFolder();
    await build({
      configFile: false,
      logLevel: 'error',
      ssr: { noExternal: true },
      build: {
        ssr: join(import.meta.dirname, '../engine', `${name}.ts`),
        outDir,
        target: 'node18',
        rolldownOptions: {
          output: { format: 'cjs', entryFileNames: 'script.cjs', chunkFileNames: '[name].cjs' },
        },
      },
    });
    const runtime = process.env.PLAIT_TEST_ELECTRON ?? process.execPath;
    const env = { ...this.repo.env, ELECTRON_RUN_AS_NODE: '1' };
    return (...args: string[]) =>
      JSON.parse(
        execFileSync(runtime, [join(outDir, 'script.cjs'), ...args], { env, encoding: 'utf8' }),
      );
  }

  /** A figure beside another program's, as a ratio that must be at most `target`. */
  ratio(name: string, ours: number, theirs: number, other: string, target?: number, unit = 'ms') {
    const detail = `${(ours / theirs).toFixed(2)}x ${other} (${Math.round(theirs)} ${unit})`;
    this.print(name, ours, unit, detail, target && [`${target}x`, ours <= theirs * target]);
  }

  /** A figure that must stay under `target`. */
  figure(name: string, ours: number, target?: number, unit = 'ms') {
    this.print(name, ours, unit, '', target && [`${target} ${unit}`, ours < target]);
  }

  skip(name: string, reason: string) {
    console.log(`  ${name.padEnd(52)} not measured: ${reason}`);
  }

  private print(name: string, value: number, unit: string, detail: string, target) {
    const verdict = target ? `target ${target[0]}: ${target[1] ? 'met' : 'MISSED'}` : '';
    if (target) this[target[1] ? 'met' : 'missed']++;
    const shown = `${value.toFixed(Math.abs(value) < 100 ? 1 : 0)} ${unit}`;
    console.log(
      `  ${name.padEnd(52)} ${shown.padStart(10)}  ${detail.padEnd(36)} ${verdict}`.trimEnd(),
    );
  }
}
