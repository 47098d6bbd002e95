import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { systemErrorCode } from '../../format/errors';

function openTerminal(): number | null {
  try {
    return openSync('/dev/tty', 'r+');
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
    return null;
  }
}

/** The shell puts the echo back even when the user interrupts, which this process could not. */
const readUnseen = `trap 'stty echo' EXIT; trap 'exit 1' INT TERM HUP
stty -echo && printf %s "$0" >&2 && IFS= read -r line && printf %s "$line"`;

/** One line from the terminal itself, whatever the standard streams are. Null when there is none. */
export function askOnTerminal(prompt: string, isSecret: boolean): string | null {
  const terminal = openTerminal();
  if (terminal === null) return null;
  try {
    if (isSecret) {
      const { status, stdout } = spawnSync('/bin/sh', ['-c', readUnseen, prompt], {
        stdio: [terminal, 'pipe', terminal],
      });
      writeSync(terminal, '\n');
      return status === 0 ? stdout.toString() : null;
    }
    writeSync(terminal, prompt);
    const buffer = Buffer.alloc(4096);
    const length = readSync(terminal, buffer);
    return length === 0 ? null : buffer.toString('utf8', 0, length).replace(/\r?\n$/, '');
  } finally {
    closeSync(terminal);
  }
}
