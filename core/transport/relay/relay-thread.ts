import type { Agent, IncomingMessage } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import type { Dial } from './dialling';
import type { Opening, Order, RelayEvent, RelayFailure, RelayShare, Route } from './messages';

interface Exchange {
  input: Writable;
  output?: Readable;
  abort(): void;
}

type Report = (event: RelayEvent) => void;
type OpeningOf<Kind> = Extract<Opening, { kind: Kind }>;

/**
 * The body of the thread that owns sockets and pipes. It runs from its source text, so that no
 * bundler has a second entry point to find, and can use nothing from outside itself.
 */
export function runRelay(load: NodeJS.Require, share: RelayShare, dial: Dial): void {
  const { port, signal, unread, unsent, window } = share;
  const agents = new Map<string, Agent>();
  let current: Exchange | undefined;
  let reportCurrent: Report = () => undefined;

  const wake = () => {
    Atomics.add(signal, 0, 1);
    Atomics.notify(signal, 0);
  };

  function failure(error: unknown, wasReused?: boolean): RelayFailure {
    type Cause = Error & Partial<RelayFailure> & { errors?: Error[] };
    const { code = '', message, stage = 'transfer', errors } = error as Cause;
    return { kind: 'failure', code, message: errors?.[0].message ?? message, stage, wasReused };
  }

  function forward(output: Readable, report: Report): Readable {
    return output.on('data', (data: Buffer) => {
      // Paused first, so that the order to resume cannot come too early.
      if (Atomics.add(unread, 0, data.length) + data.length > window) output.pause();
      // A view would be sent with all of the buffer behind it.
      const isWhole = data.length === data.buffer.byteLength;
      report({ kind: 'data', data: isWhole ? data : new Uint8Array(data) });
    });
  }

  function startProgram({ launch, ownGroup }: OpeningOf<'program'>, report: Report): Exchange {
    const { spawn } = load('node:child_process') as typeof import('node:child_process');
    const { file, args, cwd, env } = launch;
    const detached = ownGroup && process.platform !== 'win32';
    const child = spawn(file, args, { cwd, env, detached, windowsHide: true });
    const finish = () => report({ kind: 'end', status: child.exitCode ?? 128 });
    // A shared ssh connection outlives its first user, and holds that one's error stream open.
    const finishSoon = () => {
      const hasExited = child.exitCode !== null || child.signalCode !== null;
      if (hasExited && child.stdout.closed) setTimeout(finish, 200);
    };
    child.on('error', (error) => report({ ...failure(error), stage: 'connect' }));
    child.on('close', finish).on('exit', finishSoon);
    child.stdout.on('close', finishSoon);
    child.stdin.on('error', () => undefined);
    child.stderr.on('data', (data: Buffer) => report({ kind: 'stderr', data }));
    const abort = () => {
      child.stdin.destroy();
      child.stdout.destroy();
      if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
      process.kill(detached ? -child.pid : child.pid);
    };
    return { input: child.stdin, output: forward(child.stdout, report), abort };
  }

  function openSocket({ route }: OpeningOf<'socket'>, report: Report): Exchange {
    const { PassThrough } = load('node:stream') as typeof import('node:stream');
    const input = new PassThrough();
    const exchange: Exchange = { input, abort: () => report({ kind: 'end', status: 0 }) };
    const fail = (error: unknown) => report(failure(error));
    dial(route).then((socket) => {
      exchange.abort = () => void socket.destroy();
      exchange.output = forward(input.pipe(socket), report);
      socket.on('error', fail).on('close', () => report({ kind: 'end', status: 0 }));
    }, fail);
    return exchange;
  }

  function agentFor(http: typeof import('node:http'), route: Route): Agent {
    const key = JSON.stringify(route);
    const createConnection = (_: unknown, done: (error: unknown, socket?: unknown) => void) =>
      void dial(route).then((socket) => done(null, socket), done);
    const agent =
      agents.get(key) ?? Object.assign(new http.Agent({ keepAlive: true }), { createConnection });
    agents.set(key, agent);
    return agent;
  }

  function decoded(response: IncomingMessage): Readable {
    if (!/gzip|deflate/.test(response.headers['content-encoding'] ?? '')) return response;
    return response.pipe((load('node:zlib') as typeof import('node:zlib')).createUnzip());
  }

  function sendRequest(opening: OpeningOf<'request'>, report: Report): Exchange {
    const http = load('node:http') as typeof import('node:http');
    const { route, method, path, headers } = opening;
    const request = http.request({ agent: agentFor(http, route), method, path, headers });
    const abort = () => {
      request.destroy();
      report({ kind: 'end', status: 0 });
    };
    const exchange: Exchange = { input: request, abort };
    const fail = (error: Error) => report(failure(error, request.reusedSocket && !exchange.output));
    request.on('error', fail).on('response', (response) => {
      const status = response.statusCode ?? 0;
      report({ kind: 'response', status, headers: { ...response.headersDistinct } });
      exchange.output = forward(decoded(response.on('error', fail)), report)
        .on('error', fail)
        .on('end', () => report({ kind: 'end', status: 0 }));
    });
    return exchange;
  }

  function open(opening: Opening & { exchange: number }): void {
    let hasEnded = false;
    const report: Report = (event) => {
      if (hasEnded) return;
      hasEnded = event.kind === 'end' || event.kind === 'failure';
      port.postMessage({ ...event, exchange: opening.exchange });
      wake();
    };
    reportCurrent = report;
    current = undefined;
    if (opening.kind === 'program') current = startProgram(opening, report);
    else if (opening.kind === 'socket') current = openSocket(opening, report);
    else current = sendRequest(opening, report);
  }

  function write(data: Uint8Array): void {
    const exchange = current;
    current?.input.write(data, () => {
      if (exchange === current) Atomics.sub(unsent, 0, data.length);
      wake();
    });
  }

  function hangUp(): void {
    for (const agent of agents.values()) agent.destroy();
    agents.clear();
  }

  process.on('uncaughtException', (error) => reportCurrent(failure(error)));
  port.on('message', (order: Order) => {
    if ('exchange' in order) open(order);
    else if (order.kind === 'write') write(order.data);
    else if (order.kind === 'end-input') current?.input.end();
    else if (order.kind === 'resume') current?.output?.resume();
    else if (order.kind === 'abort') current?.abort();
    else hangUp();
  });
}
