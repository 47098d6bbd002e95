import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { bundleWithEngine } from '../support/bundle';
import { tempFolder } from '../support/git';
import { buildCorpus } from './corpus';

export const targetNames = [
  ...['commit', 'tree', 'tag', 'loose object', 'delta', 'pack', 'pack index', 'commit-graph'],
  ...['index', 'sparse index', 'reftable', 'packed-refs', 'loose refs and reflogs', 'commit cache'],
  ...['undo journal', 'config', 'attributes and ignore rules', 'revision', 'options of log'],
  ...['patch', 'mailbox', 'fast-import', 'bundle', 'requests to a server', 'answers of a server'],
];

export const extremeNames = [
  ...['tree bomb', 'bomb of empty trees', 'bomb of notes', 'deepest tree', 'too deep a tree'],
  ...['nested tags', 'circular history'],
];

/** Cases are numbered, and a seed and a number make the same case again. */
export interface Batch {
  target: string;
  from: number;
  to: number;
}

export interface Finding {
  target: string;
  number: number;
  step: string;
  problem: string;
}

interface Counts {
  accepted: number;
  refused: number;
}

interface RunOptions {
  seed: number;
  onFinding: (finding: Finding) => void;
  onBatchEnd?: (target: string, counts: Counts) => void;
  /** The seconds that a step may take. It is to end a hang, not to judge speed. */
  patience?: (step: Omit<Finding, 'problem'>) => number;
  /** A case that needs more of the processor is a finding too. */
  slowSeconds?: number;
}

/** The heap has its own cap. On Linux this one, in KiB, takes in buffers as well. */
const memoryCap = 1 << 20;
export const capsBuffers = process.platform === 'linux';

/** Runs cases in a child process, which is replaced when it dies or hangs. */
export class Campaign {
  readonly scratch = tempFolder('scratch');

  private constructor(
    private readonly script: string,
    private readonly corpus: string,
  ) {}

  static async prepare() {
    const child = JSON.stringify(join(import.meta.dirname, 'child.ts'));
    return new Campaign(await bundleWithEngine(`import ${child};`), buildCorpus());
  }

  async run(
    batches: Batch[],
    { patience = () => 120, onFinding, onBatchEnd, ...settings }: RunOptions,
  ) {
    const counts: Record<string, Counts> = {};
    const left = batches.map((batch) => ({ ...batch }));
    while (left.length > 0) {
      const child = this.start({ ...settings, batches: left });
      const closed = once(child, 'close');
      let current: Finding | undefined;
      let watchdog: NodeJS.Timeout | undefined;
      let errors = '';
      const finish = (problem: string | undefined, wasRefused: boolean) => {
        const [{ target, from }] = left;
        if (problem) onFinding({ target, number: from, step: current?.step ?? '', problem });
        (counts[target] ??= { accepted: 0, refused: 0 })[wasRefused ? 'refused' : 'accepted']++;
        current = undefined;
        if (++left[0].from < left[0].to) return;
        left.shift();
        onBatchEnd?.(target, counts[target]);
      };
      child.stderr!.on('data', (bytes) => (errors += bytes));
      for await (const line of createInterface(child.stdio[3] as Readable)) {
        const news = JSON.parse(line);
        clearTimeout(watchdog);
        if (news.isDone) finish(news.problem, news.wasRefused);
        else watchdog = setTimeout(() => child.kill('SIGKILL'), patience((current = news)) * 1000);
      }
      clearTimeout(watchdog);
      const [status] = await closed;
      if (status === 0 && left.length === 0) break;
      if (!current) throw new Error(`The fuzzer failed between cases: ${errors}`);
      finish(child.killed ? 'It hung' : `It died: ${/.*(FATAL|Error).*/.exec(errors)?.[0]}`, true);
    }
    return counts;
  }

  private start(settings: object) {
    const order = JSON.stringify({ corpus: this.corpus, scratch: this.scratch, ...settings });
    const node = [process.execPath, '--max-old-space-size=512', this.script, order];
    const capped = ['/bin/sh', '-c', `ulimit -c 0; ulimit -d ${memoryCap}; exec "$@"`, 'sh'];
    const [program, ...args] = capsBuffers ? [...capped, ...node] : node;
    return spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
  }
}
