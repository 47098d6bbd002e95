// The servers run in a process of their own: Git and Plait both block the test's thread, and a small
// process starts programs more cheaply than a large one.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { join } from 'node:path';
import https from 'node:https';
import { createGzip, gzipSync } from 'node:zlib';

const ignore = () => {};
const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

function start(state, file, args, env) {
  const child = spawn(file, args, { env, stdio: ['pipe', 'pipe', 'ignore'], detached: true });
  const running = {
    destroy() {
      child.stdin.destroy();
      child.stdout.destroy();
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid);
    },
  };
  state.open.add(running);
  child.on('close', () => state.open.delete(running)).stdin.on('error', ignore);
  return child;
}

function connectOnLoopback(state, host, port, connected) {
  if (!/^127\.0\.0\.\d+$/.test(host)) throw new Error(`A test tried to reach ${host}.`);
  const socket = net.connect({ host, port, allowHalfOpen: true }, connected).on('error', ignore);
  state.open.add(socket);
  return socket;
}

function splice(one, other) {
  one.pipe(other).on('close', () => one.end());
  other.pipe(one).on('close', () => other.destroy());
}

/** Runs a program for each connection, as inetd does. */
const inetd = (state) =>
  net.createServer({ allowHalfOpen: true }, (socket) => {
    const { file, args, env } = state.options;
    const child = start(state, file, args, env);
    state.log.push({});
    socket.on('close', () => child.stdout.destroy()).pipe(child.stdin);
    child.stdout.pipe(socket);
  });

function serveByGit(state, request, response, url) {
  const { root, env, gzip, version0 } = state.options;
  const child = start(state, 'git', ['http-backend'], {
    ...env,
    GIT_PROJECT_ROOT: root,
    GIT_HTTP_EXPORT_ALL: '1',
    REMOTE_USER: 'tester',
    REQUEST_METHOD: request.method,
    PATH_INFO: decodeURIComponent(url.pathname),
    QUERY_STRING: url.search.slice(1),
    CONTENT_TYPE: request.headers['content-type'] ?? '',
    HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
    GIT_PROTOCOL: version0 ? '' : (request.headers['git-protocol'] ?? ''),
  });
  request.on('error', () => child.stdin.end()).pipe(child.stdin);
  response.on('close', () => child.stdout.destroy());
  let head = Buffer.alloc(0);
  child.stdout.on('data', function readHead(data) {
    head = Buffer.concat([head, data]);
    const end = head.indexOf('\r\n\r\n');
    if (end < 0) return;
    const lines = head.toString('latin1', 0, end).split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((it) => it.split(': ')));
    response.writeHead(
      parseInt(Status),
      gzip ? { ...headers, 'Content-Encoding': 'gzip' } : headers,
    );
    const body = gzip ? createGzip() : response;
    if (gzip) body.pipe(response);
    body.write(head.subarray(end + 4));
    child.stdout.off('data', readHead).pipe(body);
  });
}

function web(state) {
  const handle = (request, response) => {
    const { root, login, loginOnlyFor = '', dumb, redirect, answer, gzip } = state.options;
    const { method, headers } = request;
    const url = new URL(request.url, 'http://server');
    state.log.push({ method, path: request.url, headers });
    if (login && `${method} ${request.url}`.includes(loginOnlyFor)) {
      const challenge = { 'WWW-Authenticate': 'Basic realm="test"' };
      if (headers.authorization !== basic(login)) return response.writeHead(401, challenge).end();
    }
    if (answer) return response.writeHead(answer.status, answer.headers).end(answer.body);
    if (redirect) return response.writeHead(302, { Location: redirect + request.url }).end();
    if (!dumb) return serveByGit(state, request, response, url);
    const file = join(root, decodeURIComponent(url.pathname));
    if (!existsSync(file)) return response.writeHead(404).end('Not here');
    if (gzip) response.setHeader('Content-Encoding', 'gzip');
    response.end(gzip ? gzipSync(readFileSync(file)) : readFileSync(file));
  };
  const { tls } = state.options;
  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  // Hanging up on a client that is only slow would make it ask again, and tests count requests.
  return Object.assign(server, { keepAliveTimeout: 0 });
}

function proxy(state) {
  const admits = ({ method, url: path, headers }) => {
    state.log.push({ method, path, headers });
    return !state.options.login || headers['proxy-authorization'] === basic(state.options.login);
  };
  const server = http.createServer((request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const { hostname, port } = new URL(request.url);
    const headers = { ...request.headers };
    delete headers['proxy-authorization'];
    const createConnection = () => connectOnLoopback(state, hostname, port);
    const onward = http.request(request.url, { method: request.method, headers, createConnection });
    onward.on('response', (it) => it.pipe(response.writeHead(it.statusCode, it.headers)));
    request.pipe(onward).on('error', () => response.destroy());
  });
  return server.on('connect', (request, socket) => {
    if (!admits(request)) return socket.end('HTTP/1.1 407 Login\r\n\r\n');
    const onward = connectOnLoopback(state, ...request.url.split(':'), () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      splice(socket, onward);
    });
  });
}

/** SOCKS 5 with no login, for clients that send a name. */
const socks = (state) =>
  net.createServer({ allowHalfOpen: true }, (socket) => {
    socket.once('data', () => {
      socket.write(Buffer.from([5, 0]));
      socket.once('data', (order) => {
        const host = order.toString('latin1', 5, 5 + order[4]);
        const port = order.readUInt16BE(5 + order[4]);
        state.log.push({ path: `${host}:${port}` });
        const onward = connectOnLoopback(state, host, port, () => {
          socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
          splice(socket, onward);
        });
      });
    });
  });

/** Passes bytes on, and goes wrong at a chosen one. The count runs on across connections. */
const wire = (state) =>
  net.createServer({ allowHalfOpen: true }, (client) => {
    const server = connectOnLoopback(state, '127.0.0.1', state.options.to);
    const carry = (from, to, direction) => {
      from.on('end', () => state.isStalled || to.end());
      from.on('close', () => from === client && to.destroy());
      from.on('data', (data) => {
        const { fault, at, way = 'down', inPack } = state.options;
        const before = state.passed[direction].length;
        state.passed[direction] += data.toString('latin1');
        const origin = inPack ? state.passed[direction].indexOf('PACK\0') : 0;
        const offset = origin < 0 ? Infinity : origin + at - before;
        if (state.isStalled) return;
        if (!fault || way !== direction || offset >= data.length) return to.write(data);
        if (fault === 'flip') {
          if (offset >= 0) data[offset] ^= 0x55;
          return to.write(data);
        }
        to.write(data.subarray(0, Math.max(0, offset)));
        if (fault === 'stall') return (state.isStalled = true);
        from.removeAllListeners('data');
        client.end();
        server.destroy();
      });
    };
    carry(client, server, 'up');
    carry(server, client, 'down');
  });

const kinds = { inetd, web, proxy, socks, wire };
const states = new Map();
const fresh = () => ({ log: [], passed: { up: '', down: '' }, isStalled: false });

const orders = {
  start(key, { kind, host, options }) {
    const state = { options, open: new Set(), ...fresh() };
    states.set(key, state);
    state.server = kinds[kind](state).on('connection', (socket) => {
      state.open.add(socket.on('error', ignore).on('close', () => state.open.delete(socket)));
    });
    return new Promise((ready) =>
      state.server.listen(0, host, () => ready(state.server.address())),
    );
  },
  set: (key, options) => void Object.assign(states.get(key), fresh(), { options }),
  seen: (key) => ({ requests: states.get(key).log }),
  stop(key) {
    const state = states.get(key);
    state.server.close();
    for (const open of state.open) open.destroy();
    state.open.clear();
  },
};

process.on('message', async ({ ticket, order, key, value }) => {
  process.send({ ticket, result: await orders[order](key, value) });
});

process.on('disconnect', () => {
  for (const key of states.keys()) orders.stop(key);
  process.exit();
});
