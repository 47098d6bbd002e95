import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from '../../core/cli/command';
import { Context } from '../../core/cli/context';
import { toBuffer } from '../../core/format/bytes';
import { toFailure } from '../../core/format/errors';
import { openRepository, type Repository } from '../../core/store/repository';
import { answerCall } from '../support/handlers';
import { mutate, type Random } from './mutate';

const commands = import.meta.glob<Command>('../../core/cli/commands/*.ts', { import: 'default' });
const signsOfABug = /bug of its own|\bundefined\b|\bNaN\b|\[object Object\]/;

/** A copy of one of the corpus's repositories, in which inputs are mutated and then read. */
export class Trial {
  /** Of the case in hand. */
  number = 0;
  random!: Random;
  /** What was last run, for the report of a failure. */
  step = '';
  /** Whether any step refused this case. */
  wasRefused = false;
  readonly env: Record<string, string>;
  readonly samples: Record<string, string>;
  private files = new Map<string, string | { link: string }>();
  private readonly changed = new Set<string>();
  private isDirty = false;
  private said = '';

  constructor(
    corpus: string,
    repository: string,
    readonly path: string,
    private readonly onStep: (step: string) => void,
  ) {
    this.samples = JSON.parse(fs.readFileSync(join(corpus, 'samples.json'), 'utf8'));
    this.env = { HOME: join(corpus, 'home'), PATH: '', TZ: 'UTC', GIT_CONFIG_NOSYSTEM: '1' };
    for (const role of ['AUTHOR', 'COMMITTER']) {
      this.env[`GIT_${role}_NAME`] = 'T';
      this.env[`GIT_${role}_EMAIL`] = 't@example.com';
      this.env[`GIT_${role}_DATE`] = '1700009000 +0000';
    }
    fs.rmSync(path, { recursive: true, force: true });
    fs.cpSync(join(corpus, repository), path, { recursive: true, verbatimSymlinks: true });
    this.remember();
  }

  /** Makes the files as they are now the start of every case. */
  remember() {
    this.files = new Map();
    for (const name of (fs.readdirSync(this.path, { recursive: true }) as string[]).sort()) {
      const path = join(this.path, name);
      const stats = fs.lstatSync(path);
      if (stats.isSymbolicLink()) this.files.set(name, { link: fs.readlinkSync(path) });
      else if (stats.isFile()) this.files.set(name, fs.readFileSync(path, 'latin1'));
    }
  }

  assertContained() {
    if (fs.readdirSync(dirname(this.path)).length > 1) throw new Error('Wrote outside its folder');
  }

  restore() {
    if (this.isDirty) fs.rmSync(this.path, { recursive: true });
    for (const name of this.isDirty ? this.files.keys() : this.changed) {
      this.put(name, this.files.get(name));
    }
    for (const name of ['objects', 'refs']) {
      fs.mkdirSync(join(this.path, '.git', name), { recursive: true });
    }
    this.changed.clear();
    this.isDirty = this.wasRefused = false;
  }

  /** The path of any one of the files that match. */
  find(pattern: RegExp) {
    return this.random.pick([...this.files.keys()].filter((name) => pattern.test(name)));
  }

  read(name: string) {
    return this.files.get(name) as string;
  }

  write(name: string, bytes: string) {
    this.changed.add(name);
    this.put(name, bytes);
  }

  mutate = (bytes: string, tokens: string[] = []) => mutate(bytes, this.random, tokens);

  /** Runs a few of these commands. One that starts with `!` may write. */
  async runSome(count: number, lines: string[], input = '') {
    while (count-- > 0) {
      const line = this.random.pick(lines);
      if (line.startsWith('!')) this.willWrite();
      await this.run(line.replace('!', '').split(' '), input);
      if (/^usage: /m.test(this.said)) throw new Error(`The command is mistyped: ${this.said}`);
    }
  }

  willWrite() {
    this.isDirty = true;
  }

  run([name, ...args]: string[], input = '', env = {}) {
    let unread = toBuffer(input);
    this.said = '';
    const hear = (bytes: Buffer) => void (this.said += bytes.toString('latin1', 0, 100_000));
    const context = new Context({
      cwd: this.path,
      env: { ...this.env, ...env },
      stdin(buffer) {
        const length = unread.copy(buffer);
        unread = unread.subarray(length);
        return length;
      },
      stdout: hear,
      stderr: hear,
    });
    return this.attempt([name, ...args].join(' '), async () => {
      try {
        const command = await commands[`../../core/cli/commands/${name}.ts`]();
        if ((await command.execute(context, args, name)) > 1) this.wasRefused = true;
        context.stdout.flush();
        return this.said;
      } finally {
        context.close();
      }
    });
  }

  /** Calls the engine as a window does. */
  call(repository: Repository, name: string, input: object = {}) {
    const context = {
      ...{ repository, env: this.env, cacheFolder: join(this.path, '.git/cache') },
      ...{ report() {}, throwIfCancelled() {} },
    };
    return this.attempt(name, () => answerCall(name, { ...input, trusted: [] }, context));
  }

  opened(work: (repository: Repository) => unknown) {
    return this.attempt('opening', async () => {
      const repository = openRepository(this.path, { env: this.env });
      try {
        await work(repository);
      } finally {
        repository.close();
      }
    });
  }

  /** The rule under test: a step gives a result, or an error that is meant for a person. */
  private async attempt<Result>(step: string, work: () => Result | Promise<Result>) {
    this.onStep((this.step = step.slice(0, 200)));
    let result: Result | undefined;
    let shown: string;
    try {
      result = await work();
      shown = JSON.stringify(result) ?? '';
    } catch (error) {
      const { code, message } = toFailure(error);
      if (code === 'internal') throw error;
      this.wasRefused = true;
      shown = message;
    }
    const at = shown.search(signsOfABug);
    if (at >= 0) throw new Error(`Said ${shown.slice(Math.max(0, at - 80), at + 160)}`);
    return result;
  }

  private put(name: string, content: string | { link: string } | undefined) {
    const path = join(this.path, name);
    if (!this.isDirty || this.changed.has(name)) fs.rmSync(path, { force: true });
    if (content === undefined) return;
    fs.mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'string') fs.writeFileSync(path, content, 'latin1');
    else fs.symlinkSync(content.link, path);
  }
}

export interface Target {
  repository: 'loose' | 'packed' | 'graph' | 'reftable' | 'sparse-index';
  /** Runs once, to add files that only Plait writes. */
  prepare?(trial: Trial): Promise<unknown>;
  /** Mutates an input, and has the engine read it. */
  attempt(trial: Trial): Promise<unknown>;
}

/** What the window asks when it opens, and when a row is clicked. */
export function browse(trial: Trial) {
  return trial.opened(async (repository) => {
    await trial.call(repository, 'refs.list');
    await trial.call(repository, 'history.glimpse', { hidden: [] });
    const view = await trial.call(repository, 'history.open', { args: ['--all'] });
    if (!view) return;
    await trial.call(repository, 'history.timeline', { viewId: view.viewId });
    const page = await trial.call(repository, 'history.rows', {
      viewId: view.viewId,
      start: 0,
      count: 50,
    });
    const row = trial.random.pick<{ id: string }>(page?.rows ?? []);
    if (row) await trial.call(repository, 'detail.open', { id: row.id });
  });
}
