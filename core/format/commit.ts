import { trimBytesEnd, type ByteString } from './bytes';
import type { ObjectId } from './hash';
import { findHeader, formatHeaders, parseHeaders, type Header } from './headers';
import { corruptObject } from './object';
import { formatPerson, parsePerson, type Person } from './person';

export interface Commit {
  tree: ObjectId;
  /** As recorded. Grafts and shallow boundaries are applied by the commit table. */
  parents: ObjectId[];
  author: Person;
  committer: Person;
  /** Everything else, in order: `encoding`, `mergetag`, `gpgsig`. */
  extraHeaders: Header[];
  message: ByteString;
}

const standardHeaders = new Set(['tree', 'parent', 'author', 'committer']);

export function parseCommit(data: Buffer, id: ObjectId): Commit {
  const { headers, message } = parseHeaders(data);
  const linkAt = (position: number, name: string): ObjectId => {
    const [found, value] = headers[position] ?? [];
    if (found !== name || value.length !== id.length || !/^[0-9a-f]+$/i.test(value)) {
      throw corruptObject(id, `its ${name} line is malformed`);
    }
    return value.toLowerCase();
  };
  const tree = linkAt(0, 'tree');
  const parents: ObjectId[] = [];
  for (let at = 1; headers[at]?.[0] === 'parent'; at++) parents.push(linkAt(at, 'parent'));
  return {
    tree,
    parents,
    author: parsePerson(findHeader(headers, 'author') ?? ''),
    committer: parsePerson(findHeader(headers, 'committer') ?? ''),
    extraHeaders: headers.filter(([name]) => !standardHeaders.has(name)),
    message,
  };
}

export function formatCommit(commit: Commit): Buffer {
  const headers: Header[] = [
    ['tree', commit.tree],
    ...commit.parents.map((parent): Header => ['parent', parent]),
    ['author', formatPerson(commit.author)],
    ['committer', formatPerson(commit.committer)],
    ...commit.extraHeaders,
  ];
  return formatHeaders(headers, commit.message);
}

/** The subject is the first paragraph on one line; the body is what follows the blank lines. */
export function splitMessage(message: ByteString): { subject: ByteString; body: ByteString } {
  const subjectLines: ByteString[] = [];
  let subjectEnded = false;
  let start = 0;
  while (start < message.length) {
    const end = message.indexOf('\n', start) + 1 || message.length;
    const line = trimBytesEnd(message.slice(start, end));
    if (line === '') subjectEnded = subjectLines.length > 0;
    else if (subjectEnded) break;
    else subjectLines.push(line);
    start = end;
  }
  return { subject: subjectLines.join(' '), body: message.slice(start) };
}
