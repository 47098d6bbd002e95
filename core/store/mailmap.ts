import { lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ByteString } from '../format/bytes';
import { hasErrorCode } from '../format/errors';
import { isObjectId, type ObjectId } from '../format/hash';
import { Mailmap } from '../format/mailmap';
import { unlessAbsent } from './disk/files';
import { readText } from './disk/text-files';
import { expandRefName } from './refs/ref-names';
import type { Repository } from './repository';

/** A checked-out link could point anywhere on the disk, so it is not followed. */
function checkedOutText({ workTree }: Repository): ByteString | null {
  const path = workTree && join(workTree, '.mailmap');
  return path && unlessAbsent(() => lstatSync(path))?.isFile() ? readText(path) : null;
}

/** Takes an id or a ref, with or without `:path`. */
function findBlob({ objects, refs, hash }: Repository, spec: ByteString): ObjectId | null {
  const [, revision, path] = /^([^:]*)(?::(.*))?$/s.exec(spec) ?? [];
  const [ref] = expandRefName(refs, revision);
  const id = isObjectId(revision, hash) ? revision : ref && refs.resolve(ref);
  if (!id || path === undefined) return id || null;
  return objects.entryAt(objects.peelTo(id, 'tree'), path)?.id ?? null;
}

function committedText(repository: Repository): ByteString | null {
  const spec = repository.config.get('mailmap.blob') ?? (repository.isBare && 'HEAD:.mailmap');
  try {
    const id = spec && findBlob(repository, spec);
    return id ? repository.objects.readBlob(id).toString('latin1') : null;
  } catch (error) {
    // History reads well enough without corrected names, as in a partial clone that lacks the blob.
    if (hasErrorCode(error, 'missing-object', 'wrong-object-type')) return null;
    throw error;
  }
}

let lastParsed: { texts: (ByteString | null | undefined)[]; mailmap: Mailmap } | undefined;

/** Reads `.mailmap`, `mailmap.blob` and `mailmap.file` afresh; keep the result while it is needed. */
export function loadMailmap(repository: Repository): Mailmap {
  const file = repository.config.getPath('mailmap.file');
  const configured = file && readText(resolve(repository.workTree ?? repository.cwd, file));
  const texts = [checkedOutText(repository), committedText(repository), configured];
  if (!lastParsed || texts.some((text, nth) => text !== lastParsed?.texts[nth])) {
    lastParsed = { texts, mailmap: new Mailmap(...texts.map((text) => text ?? '')) };
  }
  return lastParsed.mailmap;
}
