import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { describePaths } from '../format/path';
import { singleQuoted } from '../format/shell';
import { Programs, type Program } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import type { Clash } from './result';
import type { MergeSession } from './session';
import { listThree, mapThree, type Three } from './sides';

interface DriverInput {
  path: ByteString;
  blobs: Three<Buffer>;
  labels: Three<ByteString>;
  markerSize: number;
}

/** A higher status means that the driver crashed. */
const highestConflictStatus = 128;

export function customDriver(repository: Repository, name: ByteString): Program | null {
  return new Programs(repository).configured(`merge.${name}.driver`);
}

export function runDriver(
  { repository, settings }: MergeSession,
  program: Program,
  input: DriverInput,
): { content: Buffer; clash?: Clash } {
  const { programs, throwIfCancelled } = settings;
  if (!programs) return { content: input.blobs.ours, clash: 'driver-not-run' };
  programs.assertMayRun(program);
  // Drivers use these names unquoted, so they are plain and relative to where the driver runs.
  const cwd = repository.workTree ?? repository.gitDir;
  const names = mapThree(input.blobs, () => `.merge_file_${randomBytes(6).toString('hex')}`);
  const files = mapThree(names, (name) => join(cwd, name));
  try {
    mapThree(files, (file, key) => writeFileSync(file, input.blobs[key], { mode: 0o600 }));
    const command = expand(program.command, names, input);
    const { status, stderr } = programs.run({ ...program, command }, { cwd, throwIfCancelled });
    if (status > highestConflictStatus) throw crash(program, input.path, status, stderr);
    return { content: readFileSync(files.ours), clash: status === 0 ? undefined : 'driver' };
  } finally {
    for (const file of listThree(files)) rmSync(file, { force: true });
  }
}

function expand(command: string, names: Three<string>, input: DriverInput): string {
  const quoted = (bytes: ByteString) => singleQuoted(toDisplayText(bytes));
  const values: Record<string, string> = {
    O: names.base,
    A: names.ours,
    B: names.theirs,
    L: String(input.markerSize),
    P: quoted(input.path),
    S: quoted(input.labels.base),
    X: quoted(input.labels.ours),
    Y: quoted(input.labels.theirs),
    '%': '%',
  };
  return command.replace(/%([OABLPSXY%])/g, (_, letter: string) => values[letter]);
}

function crash(program: Program, path: ByteString, status: number, output: Buffer): PlaitError {
  return new PlaitError(
    'program-failed',
    `The merge driver crashed on ${describePaths([path])} with status ${status}. Check the setting ${program.name}.`,
    { paths: [path], output: output.toString() },
  );
}
