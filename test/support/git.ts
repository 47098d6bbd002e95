import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

let root: string | undefined;

export function tempFolder(name = 'folder') {
  root ??= realpathSync(mkdtempSync(join(tmpdir(), 'plait-test-')));
  const folder = join(mkdtempSync(join(root, 't')), name);
  mkdirSync(folder);
  return folder;
}

export function removeTempFolders() {
  if (root) rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  root = undefined;
}

/** An environment that owes nothing to the machine's own Git settings. */
export function isolatedEnv(home = tempFolder('home')): Record<string, string> {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_|XDG_|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    HOME: home,
    LC_ALL: 'C',
    TZ: 'UTC',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_ATTR_NOSYSTEM: '1',
    GIT_AUTHOR_NAME: 'Test Author',
    GIT_AUTHOR_EMAIL: 'author@example.com',
    GIT_COMMITTER_NAME: 'Test Committer',
    GIT_COMMITTER_EMAIL: 'committer@example.com',
  };
}

/** A folder in which real Git runs, on a clock that only `tick` and `commit` move. */
export class TestRepository {
  time = 1_700_000_000;

  constructor(
    readonly path: string,
    readonly baseEnv = isolatedEnv(),
  ) {}

  static init(...initFlags: string[]) {
    const repository = new TestRepository(tempFolder('repo'));
    repository.git('init', '-q', '-b', 'main', ...initFlags);
    return repository;
  }

  get env() {
    const date = `${this.time} +0000`;
    return { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date, ...this.baseEnv };
  }

  tick(seconds = 60) {
    this.time += seconds;
  }

  /** Runs Git whatever its exit status. Output is a byte string. */
  run(args: string[], { input = '' as string | Buffer, env = {}, cwd = '.' } = {}) {
    const { status, stdout, stderr, error } = spawnSync('git', args, {
      cwd: join(this.path, cwd),
      env: { ...this.env, ...env },
      input: input.length > 0 ? input : undefined,
      maxBuffer: 2 ** 30,
    });
    if (error) throw error;
    return { status, stdout: stdout.toString('latin1'), stderr: stderr.toString() };
  }

  /** Runs Git, which must succeed, and gives its output without the last newline. */
  git(...args: string[]) {
    return this.gitWithInput('', ...args);
  }

  gitWithInput(input: string | Buffer, ...args: string[]) {
    const { status, stdout, stderr } = this.run(args, { input });
    if (status !== 0) throw new Error(`git ${args.join(' ')} exited ${status}: ${stderr}`);
    return stdout.replace(/\n$/, '');
  }

  /** Writes files; null removes one. */
  write(files: Record<string, string | Buffer | null>) {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.path, name);
      if (content === null) {
        rmSync(path, { recursive: true });
      } else {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, content);
      }
    }
  }

  /** Commits everything in the working tree and gives the new id. */
  commit(message: string, files: Record<string, string | Buffer | null> = {}) {
    this.write(files);
    this.tick();
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '--allow-empty-message', '-m', message);
    return this.git('rev-parse', 'HEAD');
  }
}
