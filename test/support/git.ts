import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runProgram } from './run-program';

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
    ([name]) => !/^(GIT_|XDG_|SSH_|SSL_CERT_|NODE_EXTRA_CA_CERTS)|_proxy$/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    HOME: home,
    LC_ALL: 'C',
    TZ: 'UTC',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_ATTR_NOSYSTEM: '1',
    // A window test polls `git status`, which would take the index's lock from under the window.
    ...(process.env.PLAIT_WINDOW_TEST ? { GIT_OPTIONAL_LOCKS: '0' } : {}),
    GIT_AUTHOR_NAME: 'Test Author',
    GIT_AUTHOR_EMAIL: 'author@example.com',
    GIT_COMMITTER_NAME: 'Test Committer',
    GIT_COMMITTER_EMAIL: 'committer@example.com',
  };
}

/** After each of these Git would start itself again, to find that there is nothing to tidy. */
const startsMaintenance = new Set(['am', 'commit', 'fetch', 'merge', 'pull', 'rebase']);

/** `git fsck` starts Git twice more to verify these files, even where there are none. */
function lacksGraphAndMultiPackIndex(folder: string) {
  const objects = ['.git/objects', 'objects'].map((it) => join(folder, it)).find(existsSync);
  const files = [
    'info/alternates',
    'info/commit-graph',
    'info/commit-graphs',
    'pack/multi-pack-index',
  ];
  return objects !== undefined && !files.some((name) => existsSync(join(objects, name)));
}

function settingsThatSpareProcesses(command: string, folder: string) {
  if (startsMaintenance.has(command)) return ['-c', 'maintenance.auto=false'];
  if (command !== 'fsck' || !lacksGraphAndMultiPackIndex(folder)) return [];
  return ['-c', 'core.commitGraph=false', '-c', 'core.multiPackIndex=false'];
}

/** What `git init` wrote, but for the sample hooks. Null stands for a folder. */
let emptyRepository: [string, Buffer | null][] | undefined;

/** A folder in which real Git runs, on a clock that only `tick` and `commit` move. */
export class TestRepository {
  time = 1_700_000_000;

  constructor(
    readonly path: string,
    readonly baseEnv = isolatedEnv(),
  ) {}

  static init(...initFlags: string[]) {
    const repository = new TestRepository(tempFolder('repo'));
    const at = (name: string) => join(repository.path, name);
    if (initFlags.length === 0 && emptyRepository) {
      for (const [name, content] of emptyRepository) {
        if (content) writeFileSync(at(name), content);
        else mkdirSync(at(name));
      }
      return repository;
    }
    repository.git('init', '-q', '-b', 'main', ...initFlags);
    if (initFlags.length > 0) return repository;
    emptyRepository = [];
    for (const name of (readdirSync(repository.path, { recursive: true }) as string[]).sort()) {
      if (name.endsWith('.sample')) rmSync(at(name));
      else
        emptyRepository.push([name, statSync(at(name)).isFile() ? readFileSync(at(name)) : null]);
    }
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
    const settings = settingsThatSpareProcesses(args[0], join(this.path, cwd));
    const { status, stdout, stderr } = runProgram('git', [...settings, ...args], {
      cwd: join(this.path, cwd),
      env: { ...this.env, ...env },
      input,
    });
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

  /** Writes a shell script that can be run. */
  writeScript(path: string, script: string) {
    this.write({ [path]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(this.path, path), 0o755);
  }

  /** For a bare repository, use `writeScript`. */
  addHook(name: string, script: string) {
    this.writeScript(`.git/hooks/${name}`, script);
  }

  /** Commits everything in the working tree and gives the new id. */
  commit(message: string, files: Record<string, string | Buffer | null> = {}) {
    this.write(files);
    this.tick();
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '--allow-empty-message', '-m', message);
    return this.looseHead() ?? this.git('rev-parse', 'HEAD');
  }

  /** Spares a run of Git where the branch is a file in the usual place. */
  private looseHead() {
    const read = (name: string) => readFileSync(join(this.path, '.git', name), 'utf8').trimEnd();
    try {
      const id = read(read('HEAD').replace('ref: ', ''));
      return /^[0-9a-f]+$/.test(id) && !this.baseEnv.GIT_DIR ? id : null;
    } catch {
      return null;
    }
  }
}
