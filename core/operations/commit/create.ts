import type { ObjectId } from '../../format/hash';
import type { Header } from '../../format/headers';
import { splitSignedTag, withCommitSignature } from '../../format/signature';
import type { Config } from '../../store/config/config';
import { composeCommit, type CommitDraft } from '../../store/objects/commit-writer';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { ProgramScope } from '../hooks';
import { signPayload, type Signing } from '../signing/sign';

/** What was asked for, or else what `commit.gpgSign` says. */
export function commitSigningOf(config: Config, asked?: Signing): Signing {
  return asked ?? config.getBoolean('commit.gpgSign') ?? false;
}

/** Stores a commit, signed as asked or configured. It runs no hook and moves no ref. */
export function createCommit(scope: ProgramScope, draft: CommitDraft, sign?: Signing): ObjectId {
  const { repository } = scope;
  const { config, objects, hash } = repository;
  const data = composeCommit(repository, draft);
  const signing = commitSigningOf(config, sign);
  if (signing === false) return objects.write('commit', data);
  const signature = signPayload(scope, data, signing === true ? undefined : signing);
  return objects.write('commit', withCommitSignature(data, signature, hash));
}

/** A merge keeps each signed tag among the things it merged, so that it can be verified later. */
export function mergeTagHeaders(objects: ObjectDatabase, merged: readonly ObjectId[]): Header[] {
  return merged
    .map((id) => objects.read(id))
    .filter(({ type, data }) => type === 'tag' && splitSignedTag(data))
    .map(({ data }) => ['mergetag', data.toString('latin1').replace(/\n$/, '')]);
}
