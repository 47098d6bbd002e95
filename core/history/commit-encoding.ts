import { parseCommit, type Commit } from '../format/commit';
import type { ObjectId } from '../format/hash';
import { findHeader } from '../format/headers';
import type { ObjectDatabase } from '../store/objects/object-database';

export interface RecodedCommit extends Commit {
  /** The whole object, without its `encoding` line if it was converted. */
  data: Buffer;
  declaredEncoding?: string;
}

/** Uses the runtime's own converters, which cost nothing at start-up and refuse invalid bytes. */
function toUtf8(data: Buffer, encoding: string): Buffer | null {
  if (/^utf-?8$/i.test(encoding)) return data;
  // The Encoding Standard takes this name for Windows-1252.
  if (/^(iso-?8859-1|latin-?1)$/i.test(encoding)) return Buffer.from(data.toString('latin1'));
  try {
    const decoder = new TextDecoder(encoding.replace(/^cp932$/i, 'ms932'), { fatal: true });
    // Streaming, because some versions of Node otherwise read Windows-1252 as Latin-1.
    const text = decoder.decode(data, { stream: true }) + decoder.decode();
    return text.startsWith('tree ') ? Buffer.from(text) : null;
  } catch {
    return null;
  }
}

/** A commit as Git prints it: in UTF-8 where its `encoding` can be converted, otherwise verbatim. */
export function readRecodedCommit(objects: ObjectDatabase, id: ObjectId): RecodedCommit {
  const stored = objects.readAs(id, 'commit');
  const commit = parseCommit(stored, id);
  const declaredEncoding = findHeader(commit.extraHeaders, 'encoding');
  const converted = declaredEncoding === undefined ? null : toUtf8(stored, declaredEncoding);
  if (!converted) return Object.assign(commit, { data: stored, declaredEncoding });
  const data = Buffer.from(converted.toString('latin1').replace(/\nencoding [^\n]*/, ''), 'latin1');
  return { ...parseCommit(data, id), data, declaredEncoding };
}
