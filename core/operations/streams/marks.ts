import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { readFileIfPresent } from '../../store/disk/files';
import { replaceFile } from '../../store/disk/lock-file';

export type Marks = Map<number, ObjectId>;

/** Ids may be of either hash, since a submodule's marks come from another repository. */
export function readMarks(file: string, mayBeAbsent = false): Marks {
  const text = readFileIfPresent(file)?.toString('latin1');
  if (text === undefined && !mayBeAbsent)
    throw new PlaitError('not-found', `There is no marks file ${file}.`);
  const marks: Marks = new Map();
  (text ?? '').split(/\r?\n/).forEach((line, nth) => {
    const match = /^:(\d+) ([0-9a-f]{40}|[0-9a-f]{64})$/.exec(line);
    if (match) marks.set(Number(match[1]), match[2]);
    else if (line)
      throw new PlaitError('corrupt-file', `Line ${nth + 1} of ${file} is not a mark and an id.`);
  });
  return marks;
}

export function writeMarks(file: string, marks: Iterable<[number, ObjectId]>): void {
  const lines = [...marks].sort(([a], [b]) => a - b).map(([mark, id]) => `:${mark} ${id}\n`);
  mkdirSync(dirname(file), { recursive: true });
  replaceFile(file, Buffer.from(lines.join('')));
}
