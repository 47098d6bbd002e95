import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { needsShell, singleQuoted } from '../../format/shell';
import { isRepositoryScope, type Config } from '../config/config';
import { loadUserConfig } from '../config/config-loader';
import type { Environment } from '../environment';
import { Repository } from '../repository';
import { loginShellPath } from './login-path';
import {
  divertingSettings,
  hooksFolderOf,
  isExecutableFile,
  programsInOwnConfig,
} from './repository-programs';
import { RunningProgram, type Launch } from './running-program';

export interface ProgramPolicy {
  /** Asked each time, and separately for each submodule. */
  isTrusted(repository: Repository): boolean;
  /** For a process that may have been started from a desktop icon. */
  usesLoginPath?: boolean;
}

/** Git's own policy: whoever runs a command in a repository trusts it. */
export const trustEveryRepository: ProgramPolicy = { isTrusted: () => true };

export interface Program {
  /** For messages: a hook's name or a config key. */
  name: string;
  command: string;
  /** `command` is a line for the shell, with the arguments after it; otherwise it is a file. */
  isShellCommand: boolean;
  /** The repository chose it, not the user. */
  isRepositorys: boolean;
}

export interface RunOptions {
  args?: string[];
  input?: Uint8Array;
  /** On top of the repository's environment; undefined removes a variable. */
  env?: Environment;
  /** The top of the working tree by default. */
  cwd?: string;
  /** Gives it this process's terminal, as an editor needs. Nothing is captured. */
  isInteractive?: boolean;
  /** Is given the output as it comes. */
  onOutput?: (data: Buffer, stream: 'stdout' | 'stderr') => void;
  /** When this throws, the program and all that it started are ended. */
  throwIfCancelled?: () => void;
}

export interface ProgramResult {
  /** 127 when it could not be started, with the reason in `stderr`. */
  status: number;
  stdout: Buffer;
  stderr: Buffer;
}

/** Where programs run and settings come from: a repository, or a folder outside any. */
export interface Place {
  readonly cwd: string;
  readonly workTree: string | null;
  readonly env: Environment;
  readonly config: Config;
  readonly configOverrides: readonly ByteString[];
}

/** A place with only the user's own settings. */
export function userPlace(
  cwd: string,
  env: Environment,
  configOverrides: readonly ByteString[] = [],
): Place {
  return {
    cwd,
    workTree: null,
    env,
    configOverrides,
    config: loadUserConfig(env, configOverrides),
  };
}

/** The one way to run a program that config or a hook names. */
export class Programs {
  private readonly repository: Repository | null;

  constructor(
    readonly place: Place,
    readonly policy: ProgramPolicy = trustEveryRepository,
  ) {
    this.repository = place instanceof Repository ? place : null;
  }

  get isTrusted(): boolean {
    return !this.repository || this.policy.isTrusted(this.repository);
  }

  /** Null when the key is unset or empty. Keys such as `gpg.program` name a file, not a command. */
  configured(key: ByteString, { isShellCommand = true } = {}): Program | null {
    const entry = this.place.config.entry(key);
    if (!entry?.value) return null;
    return {
      name: toDisplayText(key),
      command: toDisplayText(entry.value),
      isShellCommand,
      isRepositorys: isRepositoryScope(entry.scope),
    };
  }

  /** Null when there is no such hook, or it is not executable. */
  hook(name: string): Program | null {
    if (!this.repository) return null;
    const { folder, isRepositorys } = hooksFolderOf(this.repository);
    const command = join(folder, name);
    return isExecutableFile(command)
      ? { name, command, isShellCommand: false, isRepositorys }
      : null;
  }

  /** Throws `untrusted` as running it would, for an operation to refuse before it begins. */
  assertMayRun(program: Program): void {
    if (!this.repository || this.isTrusted) return;
    // The user's own filter, git-lfs above all, goes on to run what the repository's config names.
    const [inTurn] = program.name.startsWith('filter.') ? programsInOwnConfig(this.repository) : [];
    const refused = program.isRepositorys ? program : inTurn;
    if (!refused) return;
    throw new PlaitError(
      'untrusted',
      `This repository wants to run a program (${refused.name}: ${refused.command}). Trust the repository to allow that.`,
      { name: refused.name, command: refused.command },
    );
  }

  /** Throws `untrusted` where the repository's own settings could hand a login to someone else. */
  assertMayUseHttp(): void {
    const [setting] = divertingSettings(this.place.config);
    if (!setting || this.isTrusted) return;
    const message =
      'This repository has proxy or TLS settings of its own, which could expose your login. Trust the repository to use them.';
    throw new PlaitError('untrusted', message);
  }

  /** Waits for the end. A status other than 0 is a result, not an error. */
  run(program: Program, options: RunOptions = {}): ProgramResult {
    const { input, isInteractive, onOutput, throwIfCancelled } = options;
    if (!isInteractive && (onOutput ?? throwIfCancelled)) return this.follow(program, options);
    const { file, args, cwd, env } = this.launchOf(program, options);
    const { status, signal, stdout, stderr, error } = spawnSync(file, args, {
      cwd,
      env,
      input,
      stdio: isInteractive ? 'inherit' : 'pipe',
      maxBuffer: Infinity,
      windowsHide: true,
    });
    const nothing = Buffer.alloc(0);
    // A program need not read its input.
    if (error && systemErrorCode(error) !== 'EPIPE') {
      return { status: 127, stdout: nothing, stderr: Buffer.from(`${error.message}\n`) };
    }
    return {
      status: signal ? 128 + constants.signals[signal] : (status ?? 127),
      stdout: stdout ?? nothing,
      stderr: stderr ?? nothing,
    };
  }

  /** For a conversation with it. The caller must `stop` it. */
  start(program: Program, options: RunOptions = {}): RunningProgram {
    const isCancellable = options.throwIfCancelled !== undefined;
    return new RunningProgram(this.launchOf(program, options), isCancellable);
  }

  private follow(program: Program, options: RunOptions): ProgramResult {
    const running = this.start(program, options);
    const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    try {
      if (options.input) running.write(options.input);
      running.endInput();
      for (;;) {
        const event = running.next(options.throwIfCancelled);
        if ('status' in event) {
          const [stdout, stderr] = [output.stdout, output.stderr].map((all) => Buffer.concat(all));
          return { status: event.status, stdout, stderr };
        }
        output[event.stream].push(event.data);
        options.onOutput?.(event.data, event.stream);
      }
    } finally {
      running.stop();
    }
  }

  /** How it would be started, for a caller that must not block its thread. */
  launchOf(program: Program, options: RunOptions): Launch {
    this.assertMayRun(program);
    const { place, repository } = this;
    const { args = [], cwd = place.workTree ?? repository?.gitDir ?? place.cwd } = options;
    const env = { ...this.environment(), ...options.env };
    const { command } = program;
    const shell = process.platform === 'win32' ? 'sh' : '/bin/sh';
    if (program.isShellCommand && needsShell(command)) {
      const line = args.length > 0 ? `${command} "$@"` : command;
      return { file: shell, args: ['-c', line, command, ...args], cwd, env };
    }
    // A hook may lack a `#!` line, and on Windows only a shell reads one.
    const isScript = !program.isShellCommand && /[/\\]/.test(command) && !/\.exe$/i.test(command);
    if (isScript)
      return { file: shell, args: ['-c', 'exec "$0" "$@"', command, ...args], cwd, env };
    return { file: command, args, cwd, env };
  }

  /** Lets a `git` that the program runs find the same repository, with the same `-c` settings. */
  private environment(): Environment {
    const { env, workTree, configOverrides } = this.place;
    const { gitDir, prefix = '' } = this.repository ?? {};
    const result: Record<string, string | undefined> = {
      ...env,
      GIT_PREFIX: toDisplayText(prefix),
    };
    delete result.ELECTRON_RUN_AS_NODE;
    if (this.policy.usesLoginPath) result.PATH = loginShellPath(env);
    if (env.GIT_DIR || workTree === null || gitDir !== join(workTree, '.git'))
      result.GIT_DIR = gitDir;
    if (env.GIT_WORK_TREE && workTree !== null) result.GIT_WORK_TREE = workTree;
    if (configOverrides.length > 0) {
      const quoted = configOverrides.map((setting) => singleQuoted(toDisplayText(setting)));
      result.GIT_CONFIG_PARAMETERS = [env.GIT_CONFIG_PARAMETERS, ...quoted]
        .filter(Boolean)
        .join(' ');
    }
    return result;
  }
}
