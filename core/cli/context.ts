import { resolve } from 'node:path';
import { toBuffer, toByteString, toDisplayText, type ByteString } from '../format/bytes';
import { hasErrorCode } from '../format/errors';
import { openRepository, type Repository } from '../store/repository';
import { Input, Output, type Io } from './io';

/** What a command runs in. The global options have already been applied to it. */
export class Context {
  cwd: string;
  readonly env: Io['env'];
  /** The values of `-c`. */
  readonly configOverrides: ByteString[] = [];
  /** What follows the command's name, as typed. */
  commandArguments: readonly ByteString[] = [];
  /** Ends a line that a meter has left open. It is called once, before anything else is printed. */
  endMeter?: () => void;
  readonly stdin: Input;
  readonly stdout: Output;
  private opened: Repository | undefined;

  constructor(private readonly io: Io) {
    this.cwd = io.cwd;
    this.env = { ...io.env };
    this.stdout = new Output((bytes) => {
      this.closeMeter();
      io.stdout(bytes);
    });
    this.stdin = new Input(io.stdin, this.stdout);
  }

  /** Opened on first use, so that commands such as `init` run outside one. */
  get repository(): Repository {
    const { env, configOverrides } = this;
    return (this.opened ??= openRepository(this.cwd, { env, configOverrides }));
  }

  /** Null outside one. A repository that is there but cannot be opened is still an error. */
  get repositoryIfAny(): Repository | null {
    try {
      return this.repository;
    } catch (error) {
      if (hasErrorCode(error, 'not-a-repository')) return null;
      throw error;
    }
  }

  get isInputTyped(): boolean {
    return this.io.isInputTyped?.() ?? false;
  }

  get isErrorTerminal(): boolean {
    return this.io.isErrorTerminal?.() ?? false;
  }

  /** The file or folder on disk that an argument names. */
  resolvePath(argument: ByteString): string {
    return resolve(this.cwd, toDisplayText(argument));
  }

  /** Writes bytes to standard error, after whatever standard output still holds. */
  writeError(bytes: ByteString): void {
    this.closeMeter();
    try {
      this.stdout.flush();
    } finally {
      this.io.stderr(toBuffer(bytes));
    }
  }

  /** `message` is display text, like an error's. */
  report(level: 'fatal' | 'error' | 'warning' | 'hint', message: string): void {
    this.writeError(`${level}: ${toByteString(message)}\n`);
  }

  /** Bound, to be handed to the engine. */
  readonly warn = (message: string): void => this.report('warning', message);

  close(): void {
    this.opened?.close();
    this.opened = undefined;
  }

  closeMeter(): void {
    const { endMeter } = this;
    this.endMeter = undefined;
    endMeter?.();
  }
}
