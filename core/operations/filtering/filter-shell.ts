import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { singleQuoted } from '../../format/shell';
import type { Environment } from '../../store/environment';
import { Programs } from '../../store/programs/programs';
import type { RunningProgram } from '../../store/programs/running-program';
import type { Repository } from '../../store/repository';

const identityVariables = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
  ['NAME', 'EMAIL', 'DATE'].map((part) => `GIT_${role}_${part}`),
);

/** Those that a filter has unset are absent. */
export type Variables = Record<string, ByteString | undefined>;

/** Stands in for `git_commit_non_empty_tree`, and gives what that prints. */
type Committer = (args: ByteString[], message: ByteString, variables: Variables) => ByteString;

/**
 * Descriptors 8 and 9 lead from and to Plait, whatever a filter redirects. The shell sends a
 * signal as a line that starts with the token; anything larger travels in a file.
 */
const prelude = (folder: ByteString, token: string) => `
exec 8<&0 9>&1
plait_folder=${singleQuoted(folder)}
plait_signal() { printf '%s%s\\n' ${token} "$1" >&9; }
plait_save() {
  printf '%s\\0' ${identityVariables.map((name) => `"\${${name}+=}\${${name}-}"`).join(' ')} "$@" >"$plait_folder/values"
}
map() {
  if [ -f "$plait_folder/map/$1" ]; then
    while read -r plait_id; do echo "$plait_id"; done <"$plait_folder/map/$1"
  else
    echo "$1"
  fi
}
skip_commit() {
  shift
  while [ $# -gt 1 ]; do map "$2"; shift 2; done
}
git_commit_non_empty_tree() {
  cat >"$plait_folder/message" && plait_save "$@" && plait_signal commit &&
    read -r plait_id <&8 && if [ -n "$plait_id" ]; then echo "$plait_id"; fi
}
`;

/** One shell for a whole run, so that what one filter defines is there for the next. */
export class FilterShell {
  private readonly token = randomBytes(16).toString('hex');
  private readonly shell: RunningProgram;
  private unread: ByteString = '';

  constructor(
    repository: Repository,
    private readonly folder: string,
    launch: { cwd: string; env: Environment },
    private readonly onOutput: (data: Buffer, stream: 'stdout' | 'stderr') => void,
    private readonly commit: Committer,
  ) {
    const command = process.platform === 'win32' ? 'sh' : '/bin/sh';
    const program = { name: 'filter-branch', command, isShellCommand: true, isRepositorys: false };
    this.shell = new Programs(repository).start(program, { ...launch, args: ['-s'] });
    this.send(prelude(toByteString(folder.replaceAll('\\', '/')), this.token));
  }

  export(variables: Record<string, ByteString>): void {
    const settings = Object.entries(variables).map(([name, it]) => `${name}=${singleQuoted(it)}`);
    this.send(`export ${settings.join(' ')}`);
  }

  /** Runs a filter in the shell itself. `name` is for the message if it fails. */
  evaluate(name: string, filter: ByteString): void {
    this.run(`eval ${singleQuoted(filter)} </dev/null`, name, filter);
  }

  /** Runs a filter in a subshell, and gives what it prints. */
  pipe(name: string, filter: ByteString, input: ByteString, args: ByteString[] = []): ByteString {
    writeFileSync(join(this.folder, 'input'), toBuffer(input));
    const body = `set -- ${args.map(singleQuoted).join(' ')}; eval ${singleQuoted(filter)}`;
    this.run(`(${body}) <"$plait_folder/input" >"$plait_folder/output"`, name, filter);
    return this.read('output');
  }

  /** Who wrote the commit and when, as the filters have left it. */
  identities(): Variables {
    this.run('plait_save', 'env filter', '');
    return this.saved().variables;
  }

  close(): void {
    this.shell.endInput();
    this.shell.awaitExit();
    this.shell.stop();
  }

  private send(line: ByteString): void {
    this.shell.write(toBuffer(`${line}\n`));
  }

  private read(name: string): ByteString {
    return readFileSync(join(this.folder, name), 'latin1');
  }

  private saved() {
    const values = this.read('values').split('\0').slice(0, -1);
    const variables: Variables = {};
    for (const [at, name] of identityVariables.entries())
      if (values[at]) variables[name] = values[at].slice(1);
    return { variables, args: values.slice(identityVariables.length) };
  }

  private run(line: ByteString, name: string, filter: ByteString): void {
    this.send(`${line}; plait_signal $?`);
    let signal: string | null;
    while ((signal = this.nextSignal()) === 'commit') {
      const { args, variables } = this.saved();
      this.send(this.commit(args, this.read('message'), variables));
    }
    if (signal === '0') return;
    const how = signal === null ? 'ended the shell' : `failed with status ${signal}`;
    const message = `The ${name} ${how}, so no ref was moved: ${toDisplayText(filter)}`;
    throw new PlaitError('filter-failed', message);
  }

  /** Passes the filters' own output on. Null when the shell has ended. */
  private nextSignal(): string | null {
    const { token } = this;
    for (;;) {
      const start = this.unread.indexOf(token);
      this.passOn(start < 0 ? this.unread.lastIndexOf('\n') + 1 : start);
      const end = start < 0 ? -1 : this.unread.indexOf('\n');
      if (end >= 0) {
        const signal = this.unread.slice(token.length, end);
        this.unread = this.unread.slice(end + 1);
        return signal;
      }
      const event = this.shell.next();
      if ('status' in event) {
        this.passOn(this.unread.length);
        return null;
      }
      if (event.stream === 'stderr') this.onOutput(event.data, 'stderr');
      else this.unread += event.data.toString('latin1');
    }
  }

  private passOn(length: number): void {
    if (length > 0) this.onOutput(toBuffer(this.unread.slice(0, length)), 'stdout');
    this.unread = this.unread.slice(length);
  }
}
