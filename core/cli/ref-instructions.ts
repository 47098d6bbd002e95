import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { unquotePath } from '../format/quote';
import { resolveRevision } from '../history/revisions/revision';
import type { RefUpdate } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import type { Input } from './io';

/** One line of `update-ref --stdin`. A value that was left out is undefined. */
export interface RefInstruction {
  verb: string;
  values: (ByteString | undefined)[];
}

/** The least and the most values that each verb takes. */
const arity = new Map([
  ['update', [2, 3]],
  ['create', [2, 2]],
  ['delete', [1, 2]],
  ['verify', [1, 2]],
  ['symref-update', [2, 4]],
  ['symref-create', [2, 2]],
  ['symref-delete', [1, 2]],
  ['symref-verify', [1, 2]],
  ['option', [1, 1]],
  ...['start', 'prepare', 'commit', 'abort'].map((verb): [string, number[]] => [verb, [0, 0]]),
]);

export function badInstruction(text: ByteString, problem: string): PlaitError {
  return new PlaitError('bad-argument', `Cannot follow "${toDisplayText(text)}": ${problem}.`);
}

function splitFields(line: ByteString): ByteString[] {
  const fields: ByteString[] = [];
  for (let rest = ` ${line}`; rest !== '';) {
    const plain = /^ (?!")([^ ]*)(.*)$/s.exec(rest);
    const field = plain ? { path: plain[1], rest: plain[2] } : unquotePath(rest.slice(1));
    if (!field || !rest.startsWith(' ')) throw badInstruction(line, 'its quoting is wrong');
    fields.push(field.path);
    rest = field.rest;
  }
  return fields;
}

function checked(line: ByteString, [verb, ...values]: RefInstruction['values']): RefInstruction {
  const [least, most] = arity.get(verb ?? '') ?? [];
  if (verb === undefined || least === undefined)
    throw badInstruction(line, 'there is no such command');
  if (values.length < least) throw badInstruction(line, 'a value is missing');
  if (values.length > most) throw badInstruction(line, 'it has too many values');
  return { verb, values };
}

/** With NULs, each value after the first is a record of its own, and an empty one is left out. */
function* readNulSeparated(input: Input): Generator<RefInstruction, void> {
  const records = input.lines('\0');
  let pending: ByteString | undefined;
  const next = (): ByteString | undefined => {
    const record = pending ?? (records.next().value as ByteString | undefined);
    pending = undefined;
    return record;
  };
  for (let line = next(); line !== undefined; line = next()) {
    const fields: RefInstruction['values'] = line.split(/ (.*)/s, 2);
    const [least = 0, most = 0] = arity.get(fields[0] ?? '') ?? [];
    while (fields.length > 1 && fields.length <= most) {
      const record = next();
      const isOptional = line.startsWith('symref-') && fields.length > least;
      if (isOptional && (record === undefined || arity.has(record.split(' ')[0]))) {
        pending = record;
        break;
      }
      if (record === undefined) throw badInstruction(line, 'the input ends within it');
      fields.push(record || undefined);
    }
    yield checked(line, fields);
  }
}

export function* readRefInstructions(
  input: Input,
  usesNuls: boolean,
): Generator<RefInstruction, void> {
  if (usesNuls) return yield* readNulSeparated(input);
  // Only whole lines count: input that was cut short may have lost an expected old value.
  let rest = '';
  for (const chunk of input.chunks()) {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) yield checked(line, splitFields(line));
  }
  if (rest !== '') throw badInstruction(rest, 'the input ends within it');
}

/** A revision; the null id and the empty string mean no ref at all. */
export function idOrAbsence(repository: Repository, text: ByteString): ObjectId | null {
  return text === '' || text === repository.hash.nullId ? null : resolveRevision(repository, text);
}

export function toRefUpdate(repository: Repository, { verb, values }: RefInstruction): RefUpdate {
  const [name = '', first, second, third] = values;
  const id = (text?: ByteString) =>
    text === undefined ? undefined : idOrAbsence(repository, text);
  const pointer = (target?: ByteString) => (target ? { target } : undefined);
  const refuse = (problem: string): never => {
    throw badInstruction(`${verb} ${name}`, problem);
  };
  const newTarget = () => pointer(first) ?? refuse('the new target is missing');
  switch (verb) {
    case 'update':
      return { name, to: id(first) ?? null, from: id(second) };
    case 'create':
      return { name, to: id(first) ?? refuse('the new value is zero'), from: null };
    case 'delete':
      return {
        name,
        to: null,
        from: id(first) === null ? refuse('the old value is zero') : id(first),
      };
    case 'verify':
      return { name, from: id(first) ?? null };
    case 'symref-create':
      return { name, to: newTarget(), from: null };
    case 'symref-delete':
      return { name, to: null, from: pointer(first), noDeref: true };
    case 'symref-verify':
      return { name, from: pointer(first) ?? null, noDeref: true };
    default: {
      if (second === undefined) return { name, to: newTarget() };
      const from = second === 'oid' ? id(third) : second === 'ref' ? pointer(third) : undefined;
      return {
        name,
        to: newTarget(),
        from: from === undefined ? refuse('expected "ref" or "oid" and a value') : from,
      };
    }
  }
}
