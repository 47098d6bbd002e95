import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, openSync, readFileSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

interface Options {
  cwd: string;
  env: Record<string, string | undefined>;
  input?: string | Buffer;
}

/** Keeps glibc from giving memory back, and asking for it again, for each object that Git packs. */
export const steadyHeap = { MALLOC_TOP_PAD_: '4000000' };

/**
 * Runs a program to its end. Node starts one by copying its own large process, which costs as much
 * as a short Git command, so on Linux a small shell that stays alive starts it instead.
 */
export function runProgram(program: string, args: string[], { cwd, env, input = '' }: Options) {
  if (process.platform === 'linux') return runInShell(program, args, { cwd, env, input });
  const options = { cwd, env, input: input.length > 0 ? input : undefined, maxBuffer: 2 ** 30 };
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Global, since each test file loads this module afresh. */
const shell = Symbol.for('plait.test.shell');

function runInShell(program: string, args: string[], { cwd, env, input }: Required<Options>) {
  const { folder, requests, replies } = (globalThis[shell] ??= startShell());
  const [inFile, outFile, errorFile] = ['in', 'out', 'error'].map((name) => join(folder, name));
  if (input.length > 0) writeFileSync(inFile, input);
  const words = [
    ...Object.entries(env)
      .filter(([name, value]) => value !== undefined && /^[a-z_]\w*$/i.test(name))
      .map(([name, value]) => `${name}=${quote(value)}`),
    ...[program, ...args].map(quote),
    `<${quote(input.length > 0 ? inFile : '/dev/null')} >${quote(outFile)} 2>${quote(errorFile)}`,
  ];
  const line = `if cd -P ${quote(resolve(cwd))}; then ${words.join(' ')}; echo $?; else echo; fi\n`;
  writeFileSync(requests, line);
  const reply = Buffer.alloc(8);
  const status = parseInt(reply.toString('latin1', 0, readSync(replies, reply)));
  if (Number.isNaN(status)) throw new Error(`Cannot run ${program} in ${cwd}.`);
  return { status, stdout: take(outFile), stderr: take(errorFile) };
}

/** The shell ends, and tidies up, when this process does. */
function startShell() {
  const folder = mkdtempSync(join(tmpdir(), 'plait-shell-'));
  execFileSync('mkfifo', ['requests', 'replies'], { cwd: folder });
  const script = `/bin/sh requests >replies; /bin/rm -rf ${quote(folder)}`;
  spawn('/bin/sh', ['-c', script], { cwd: folder, env: steadyHeap, stdio: 'ignore' }).unref();
  const replies = openSync(join(folder, 'replies'), 'r');
  return { folder, replies, requests: openSync(join(folder, 'requests'), 'w') };
}

function quote(word: unknown) {
  if (String(word).includes('\0')) throw new Error('A program cannot be given a NUL byte.');
  return `'${String(word).replaceAll("'", `'\\''`)}'`;
}

/** Removed, so that a child left running cannot write into the next program's output. */
function take(path: string) {
  const bytes = readFileSync(path);
  unlinkSync(path);
  return bytes;
}
