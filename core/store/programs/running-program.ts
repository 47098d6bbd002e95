import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { PlaitError } from '../../format/errors';

export interface Launch {
  file: string;
  args: string[];
  cwd: string;
  env: Record<string, string | undefined>;
}

interface ProgramExit {
  /** 128 plus the signal's number if one ended it; 127 if it could not be started. */
  status: number;
}

type ProgramEvent = { stream: 'stdout' | 'stderr'; data: Buffer } | ProgramExit;

type Report =
  | { stream: 'stdout' | 'stderr'; data: Uint8Array }
  | (ProgramExit & { /** Its pipes have closed too. */ isClosed?: true });

/** Plain text, so that no bundler or loader has a second entry point to find. */
const relaySource = `
const { parentPort } = require('node:worker_threads');
const { spawn } = require('node:child_process');
const { signals } = require('node:os').constants;
const windows = process.platform === 'win32';
let failCurrent;
process.on('uncaughtException', (error) => failCurrent(error));
parentPort.on('message', ({ launch, ownGroup, port, counter }) => {
  const wake = () => {
    Atomics.add(counter, 0, 1);
    Atomics.notify(counter, 0);
  };
  const report = (message) => {
    port.postMessage(message);
    wake();
  };
  const fail = (error) => {
    report({ stream: 'stderr', data: Buffer.from(error.message + '\\n') });
    report({ status: 127 });
  };
  failCurrent = fail;
  wake();
  const { file, args, cwd, env } = launch;
  const child = spawn(file, args, { cwd, env, detached: ownGroup && !windows, windowsHide: true });
  const finish = (code, signal, isClosed) => report({ status: code ?? 128 + signals[signal], isClosed });
  child.on('error', fail);
  child.on('close', (code, signal) => finish(code, signal, true));
  // Something that it left running may hold the pipes open for ever.
  child.on('exit', (code, signal) => setTimeout(() => setImmediate(finish, code, signal), 500));
  child.stdin.on('error', () => {});
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => report({ stream, data }));
  const kill = (signal) => {
    if (windows) return spawn('taskkill', ['/pid', String(child.pid), '/t', '/f']);
    try {
      process.kill(ownGroup ? -child.pid : child.pid, signal);
    } catch {}
  };
  port.on('message', (order) => {
    if (order === 'end') child.stdin.end();
    else if (typeof order === 'string') kill(order);
    else child.stdin.write(order);
  });
});
`;

const pollMilliseconds = 50;
const startupPolls = 1200;
const graceMilliseconds = 2000;
const idleMilliseconds = 5000;

/** Starting a thread costs ten times as much as a short hook or filter, so one is kept a while. */
let idle: { relay: Worker; timer: NodeJS.Timeout } | undefined;

function takeRelay(): Worker {
  const { relay = new Worker(relaySource, { eval: true, execArgv: [] }), timer } = idle ?? {};
  idle = undefined;
  clearTimeout(timer);
  relay.unref();
  return relay;
}

function keepRelay(relay: Worker): void {
  idle = { relay, timer: setTimeout(() => void takeRelay().terminate(), idleMilliseconds).unref() };
}

/**
 * A child process that synchronous code can talk to. A helper thread owns the pipes, and this
 * thread sleeps until it reports. Get one from `Programs`, and always `stop` it.
 */
export class RunningProgram {
  private readonly counter = new Int32Array(new SharedArrayBuffer(4));
  private readonly channel = new MessageChannel();
  private relay: Worker | undefined = takeRelay();
  private exit: ProgramExit | undefined;
  private isClosed = false;

  /** With `ownGroup`, stopping it also stops what it started; it then has no terminal. */
  constructor(launch: Launch, ownGroup: boolean) {
    const port = this.channel.port2;
    const order = {
      launch: { ...launch, env: { ...launch.env } },
      ownGroup,
      counter: this.counter,
    };
    this.relay?.postMessage({ ...order, port }, [port]);
  }

  write(data: Uint8Array): void {
    // A view would be sent with all of the buffer behind it.
    const copy = new Uint8Array(data);
    this.channel.port1.postMessage(copy, [copy.buffer]);
  }

  endInput(): void {
    this.channel.port1.postMessage('end');
  }

  /** Waits for output or the end. `throwIfCancelled` is polled meanwhile. */
  next(throwIfCancelled?: () => void): ProgramEvent {
    for (let polls = 0; ; polls++) {
      throwIfCancelled?.();
      const event = this.poll();
      if (event) return event;
      if (polls > startupPolls && Atomics.load(this.counter, 0) === 0) {
        this.exit = { status: 127 };
        throw new PlaitError('program-failed', 'No thread could be started to run a program.');
      }
    }
  }

  /** Ends it if it still runs: first by asking, then by force. */
  stop(): void {
    for (const signal of ['SIGTERM', 'SIGKILL']) {
      if (this.exit) break;
      this.channel.port1.postMessage(signal);
      this.awaitExit();
    }
    this.channel.port1.close();
    if (this.relay && this.isClosed && !idle) keepRelay(this.relay);
    else void this.relay?.terminate();
    this.relay = undefined;
  }

  /** Waits a short while for the end, dropping any output. */
  awaitExit(): void {
    const deadline = Date.now() + graceMilliseconds;
    while (!this.exit && Date.now() < deadline) this.poll();
  }

  private poll(): ProgramEvent | undefined {
    if (this.exit) return this.exit;
    const reportsSeen = Atomics.load(this.counter, 0);
    const report = receiveMessageOnPort(this.channel.port1)?.message as Report | undefined;
    if (!report) {
      Atomics.wait(this.counter, 0, reportsSeen, pollMilliseconds);
      return undefined;
    }
    if ('status' in report) {
      this.isClosed = report.isClosed ?? false;
      return (this.exit = { status: report.status });
    }
    const { buffer, byteOffset, length } = report.data;
    return { stream: report.stream, data: Buffer.from(buffer, byteOffset, length) };
  }
}
