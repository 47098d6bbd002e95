import { existsSync } from 'node:fs';
import { toDisplayText, trimBytes, type ByteString } from '../../format/bytes';
import type { Commit } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Header } from '../../format/headers';
import type { Person } from '../../format/person';
import { isSignatureHeader } from '../../format/signature';
import { independentCommits, parentsOf } from '../../history/ancestry';
import { readRecodedCommit } from '../../history/commit-encoding';
import { readText } from '../../store/disk/text-files';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { readMergeHeads } from '../../store/state-files';
import { commitEncodingOf, inCommitEncoding } from '../message';
import { mergeTagHeaders } from './create';

export interface PlanOptions {
  amend?: boolean;
  /** The commit to take the message and author from, and what the user called it. */
  reuse?: { id: ObjectId; name: ByteString };
  /** Replaces these parts of the author that the commit would have. */
  author?: Partial<Person>;
  /** Makes the user the author, now, of a commit that is amended, reused or picked. */
  resetAuthor?: boolean;
}

/** Where a commit will stand, and whose it is. */
export interface CommitPlan {
  /** As the reflog puts it; null for an ordinary commit. */
  kind: 'initial' | 'amend' | 'merge' | 'cherry-pick' | 'rebase' | null;
  head: ObjectId | null;
  parents: ObjectId[];
  author: Person;
  /** The author's date is not the present. */
  keepsDate: boolean;
  extraHeaders: Header[];
}

/** An earlier commit with its texts in the encoding that a new one is to have. */
export function readForReuse({ objects, config }: Repository, id: ObjectId): Commit {
  const stored = objects.readCommit(id);
  const commit = readRecodedCommit(objects, id);
  if ((commit.declaredEncoding?.toLowerCase() ?? 'utf-8') === commitEncodingOf(config))
    return stored;
  const recode = (utf8: ByteString) => inCommitEncoding(config, toDisplayText(utf8));
  const author = { ...commit.author, name: recode(commit.author.name) };
  return { ...commit, author, message: recode(commit.message) };
}

function mergeParents(repository: Repository, head: ObjectId, merged: ObjectId[]): ObjectId[] {
  const all = [head, ...merged.map((id) => repository.objects.peelTo(id, 'commit'))];
  const mode = trimBytes(readText(`${repository.gitDir}/MERGE_MODE`) ?? '');
  return mode === 'no-ff' ? all : independentCommits(repository, all);
}

function kindOf(repository: Repository, picked: ObjectId | null, isMerging: boolean) {
  if (isMerging) return 'merge';
  if (picked === null) return null;
  const isRebasing = existsSync(`${repository.gitDir}/rebase-merge`);
  return isRebasing && repository.refs.resolve('REBASE_HEAD') === picked ? 'rebase' : 'cherry-pick';
}

function authorOf(repository: Repository, source: ObjectId | null, asked: Partial<Person> = {}) {
  const base = source ? readForReuse(repository, source).author : identityOf(repository, 'author');
  const author = { ...base, ...asked };
  if (author.name !== '' && author.time !== null) return author;
  const message = `The author of ${source ?? 'the commit'} lacks a name or a date. Set the author anew.`;
  throw new PlaitError('bad-argument', message);
}

/** Reads HEAD and the state of a merge or a pick. Changes nothing. */
export function planCommit(repository: Repository, options: PlanOptions): CommitPlan {
  const { refs, objects } = repository;
  const head = refs.head().id;
  const merged = readMergeHeads(repository);
  const picked = merged ? null : refs.resolve('CHERRY_PICK_HEAD');
  const underWay = kindOf(repository, picked, merged !== null);
  if (options.amend && head === null) {
    throw new PlaitError('not-found', 'There is no commit to amend yet.');
  }
  if (options.amend && underWay) {
    const message = `A ${underWay} is in progress. Finish or abort it before you amend.`;
    throw new PlaitError('operation-in-progress', message, { kind: underWay });
  }
  const earlier = picked ?? options.reuse?.id ?? (options.amend ? head : null);
  const source = options.resetAuthor ? null : earlier;
  const author = authorOf(repository, source, options.author);
  const common = { head, author, keepsDate: source !== null || options.author?.time !== undefined };
  if (head === null) return { ...common, kind: 'initial', parents: [], extraHeaders: [] };
  if (options.amend) {
    const extraHeaders = objects
      .readCommit(head)
      .extraHeaders.filter(([name]) => name !== 'encoding' && !isSignatureHeader(name));
    return { ...common, kind: 'amend', parents: parentsOf(repository, head), extraHeaders };
  }
  const parents = merged ? mergeParents(repository, head, merged) : [head];
  return {
    ...common,
    kind: underWay,
    parents,
    extraHeaders: mergeTagHeaders(objects, merged ?? []),
  };
}
