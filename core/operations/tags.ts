import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { formatTag } from '../format/tag';
import { identityOf } from '../store/identity';
import { invalidRefName, isValidTagName } from '../store/refs/ref-names';
import { updateRef } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import type { ProgramScope } from './hooks';
import { signTag, type Signing } from './signing/sign';

interface NewTag {
  /** Short. */
  name: ByteString;
  target: ObjectId;
  /** Makes it annotated. `message` is called once the name is known to be free. */
  annotation?: { message: () => ByteString; sign: Signing };
  force?: boolean;
}

function writeTagObject(
  scope: ProgramScope,
  { name, target, annotation }: Required<Omit<NewTag, 'force'>>,
) {
  const { objects } = scope.repository;
  const { sign } = annotation;
  const tagger = identityOf(scope.repository, 'committer');
  const { type } = objects.read(target);
  const message = annotation.message();
  if (message.includes('\0')) {
    throw new PlaitError('bad-argument', 'A tag message cannot hold a NUL character. Remove it.');
  }
  // A signature has to start a line.
  const ended = sign === false ? message : message.replace(/([^\n])$/, '$1\n');
  const data = formatTag({ object: target, type, name, tagger, message: ended });
  return objects.write(
    'tag',
    sign === false ? data : signTag(scope, data, sign === true ? undefined : sign),
  );
}

/** Gives what the tag is now, and what it was before. */
export function createTag(scope: ProgramScope, { name, target, annotation, force }: NewTag) {
  const { repository } = scope;
  if (name === 'HEAD' || !isValidTagName(name)) throw invalidRefName(name, 'tag');
  const ref = `refs/tags/${name}`;
  const previous = repository.refs.resolve(ref);
  if (previous !== null && !force) {
    const message = `There is a tag called ${toDisplayText(name)} already. Choose another name.`;
    throw new PlaitError('already-exists', message, { name });
  }
  const id = annotation ? writeTagObject(scope, { name, target, annotation }) : target;
  updateRef(repository, { name: ref, from: previous, to: id, message: `tag: tagging ${target}` });
  return { id, previous };
}

export function resolveTag({ refs }: Repository, name: ByteString): ObjectId {
  const id = refs.resolve(`refs/tags/${name}`);
  if (id !== null) return id;
  throw new PlaitError('not-found', `There is no tag called ${toDisplayText(name)}.`, { name });
}

/** Gives what it was. */
export function deleteTag(repository: Repository, name: ByteString): ObjectId {
  const id = resolveTag(repository, name);
  updateRef(repository, { name: `refs/tags/${name}`, from: id, to: null, noDeref: true });
  return id;
}
