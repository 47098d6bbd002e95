import { readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { toByteString, type ByteString } from '../format/bytes';
import { systemErrorCode } from '../format/errors';
import { readFileIfPresent } from '../store/disk/files';
import { OutputClosed, type Io } from './io';

const sleeper = new Int32Array(new SharedArrayBuffer(4));
const longestPauseMs = 20;

/** A parent may hand us a non-blocking pipe, which Node cannot wait on synchronously. */
function whenReady(transfer: () => number): number {
  for (let pauseMs = 0.1; ; pauseMs = Math.min(pauseMs * 2, longestPauseMs)) {
    try {
      return transfer();
    } catch (error) {
      if (systemErrorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(sleeper, 0, 0, pauseMs);
    }
  }
}

function readInput(buffer: Buffer): number {
  try {
    return whenReady(() => readSync(0, buffer));
  } catch (error) {
    // How Windows reports the end of a pipe.
    if (systemErrorCode(error) === 'EOF') return 0;
    throw error;
  }
}

function writeAll(descriptor: number, bytes: Buffer): void {
  try {
    for (let done = 0; done < bytes.length;) {
      done += whenReady(() => writeSync(descriptor, bytes, done));
    }
  } catch (error) {
    const code = systemErrorCode(error);
    throw code === 'EPIPE' || code === 'ECONNRESET' ? new OutputClosed() : error;
  }
}

export function processIo(): Io {
  return {
    cwd: process.cwd(),
    env: process.env,
    stdin: readInput,
    isInputTyped: () => isatty(0),
    isErrorTerminal: () => isatty(2),
    stdout: (bytes) => writeAll(1, bytes),
    stderr: (bytes) => writeAll(2, bytes),
  };
}

/** Node decodes arguments as UTF-8, losing other bytes. Linux still has the originals. */
export function processArguments(): ByteString[] {
  const args = process.argv.slice(2);
  const isDamaged = args.some((argument) => argument.includes('\ufffd'));
  const original = isDamaged ? readFileIfPresent('/proc/self/cmdline') : null;
  if (!original) return args.map(toByteString);
  return original
    .toString('latin1')
    .split('\0')
    .slice(-args.length - 1, -1);
}
