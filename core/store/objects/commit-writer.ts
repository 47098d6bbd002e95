import { isUtf8 } from 'node:buffer';
import { toByteString, type ByteString } from '../../format/bytes';
import { formatCommit, type Commit } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Header } from '../../format/headers';
import { identityOf } from '../identity';
import type { Repository } from '../repository';

/** Author and committer default to the configured identity, now. */
export type CommitDraft = Pick<Commit, 'tree' | 'parents' | 'message'> & Partial<Commit>;

/** A commit that declares no encoding is UTF-8, so Git takes each stray byte for Latin-1. */
function repairUtf8(data: Buffer): Buffer {
  if (isUtf8(data)) return data;
  const sequence =
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  const repair = (bytes: ByteString) =>
    isUtf8(Buffer.from(bytes, 'latin1')) ? bytes : toByteString(bytes);
  return Buffer.from(data.toString('latin1').replace(sequence, repair), 'latin1');
}

/** The bytes of a new commit, checked and not yet stored: what a signature covers. */
export function composeCommit(repository: Repository, draft: CommitDraft): Buffer {
  const { objects, config } = repository;
  objects.readAs(draft.tree, 'tree');
  for (const parent of draft.parents) objects.readAs(parent, 'commit');
  if (draft.message.includes('\0')) {
    throw new PlaitError(
      'bad-argument',
      'A commit message cannot hold a NUL character. Remove it.',
    );
  }
  const encoding = config.get('i18n.commitEncoding') ?? 'UTF-8';
  const declared: Header[] = /^utf-?8$/i.test(encoding) ? [] : [['encoding', encoding]];
  const data = formatCommit({
    ...draft,
    author: draft.author ?? identityOf(repository, 'author'),
    committer: draft.committer ?? identityOf(repository, 'committer'),
    extraHeaders: [...declared, ...(draft.extraHeaders ?? [])],
  });
  return declared.length === 0 ? repairUtf8(data) : data;
}

/** Stores an unsigned commit and moves no ref. The message is in `i18n.commitEncoding`. */
export function writeCommit(repository: Repository, draft: CommitDraft): ObjectId {
  return repository.objects.write('commit', composeCommit(repository, draft));
}
