import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { splitSignedTag } from '../../format/signature';
import { formatTag, parseTag, type Tag } from '../../format/tag';
import { invalidRefName, isValidRefName } from '../../store/refs/ref-names';
import type { RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { Selection } from './selection';

export const originalsFolder = 'refs/original/';
export const tagsFolder = 'refs/tags/';

/** Null is no ref: one that is new, or has no commit left. */
export interface RefMove {
  name: ByteString;
  from: ObjectId | null;
  to: ObjectId | null;
}

export interface TagMove extends RefMove {
  source: { name: ByteString; commit: ObjectId };
  commit: ObjectId | null;
  losesSignature: boolean;
  /** The old tag object, if its tagger or message was filtered. */
  edited: ObjectId | null;
}

/** Where refs go. One that names a tag object cannot simply move, and is given in `annotated`. */
export function planRefMoves(
  { refs, objects }: Repository,
  selection: Selection,
  names: ByteString[],
) {
  const plan = {
    moves: [] as RefMove[],
    unchanged: [] as ByteString[],
    annotated: [] as ByteString[],
  };
  for (const name of names) {
    const from = refs.resolve(name);
    const end = from === null ? null : objects.peel(from);
    if (end?.type !== 'commit') continue;
    const [to = null] = selection.nearestResult(end.id) ?? [end.id];
    if (to === end.id) plan.unchanged.push(name);
    else if (from === end.id) plan.moves.push({ name, from, to });
    else plan.annotated.push(name);
  }
  return plan;
}

/** For after the moves are planned: a commit made since the refs were `found` would be left behind. */
export function assertUnmoved({ refs }: Repository, found: Map<ByteString, ObjectId | null>): void {
  for (const [name, id] of found) {
    if (refs.resolve(name) === id) continue;
    const message = `${toDisplayText(name)} was moved while the filters ran, so nothing was changed. Run them again.`;
    throw new PlaitError('changed-meanwhile', message);
  }
}

interface TagRules {
  /** Undefined for a commit that was not filtered. */
  resultOf: (commit: ObjectId, tagRef: ByteString) => ObjectId[] | undefined;
  /** From one short name to another. */
  rename?: (name: ByteString) => ByteString;
  /** Gives the very same tag where nothing changes. */
  edit?: (tag: Tag) => Tag;
  store: (data: Buffer) => ObjectId;
}

/** A tag object is made anew on the commit itself, without its signature, which would be false. */
export function planTagMoves({ refs, objects }: Repository, rules: TagRules): TagMove[] {
  const moves = new Map<ByteString, TagMove>();
  for (const ref of refs.list(tagsFolder)) {
    const end = objects.peel(ref.id);
    const result = !ref.target && end.type === 'commit' && rules.resultOf(end.id, ref.name);
    if (!result) continue;
    const oldName = ref.name.slice(tagsFolder.length);
    const newName = rules.rename?.(oldName) ?? oldName;
    const name = tagsFolder + newName;
    if (!isValidRefName(name)) throw invalidRefName(newName, 'tag');
    const [commit = null] = result;
    const data = ref.id === end.id ? null : objects.readAs(ref.id, 'tag');
    const unsigned = data && splitSignedTag(data)?.payload;
    const old = data && parseTag(unsigned ?? data, ref.id);
    const tag = old && (rules.edit?.(old) ?? old);
    const edited = tag === old ? null : ref.id;
    if (name === ref.name ? commit === end.id && !edited : commit === null) continue;
    if (moves.has(name)) {
      const message = `Two tags would both be named '${toDisplayText(newName)}'. Give each its own name.`;
      throw new PlaitError('already-exists', message);
    }
    let [to, losesSignature] = [commit, false];
    if (commit && tag) {
      to = rules.store(formatTag({ ...tag, object: commit, type: 'commit', name: newName }));
      losesSignature = unsigned !== undefined;
    }
    const source = { name: ref.name, commit: end.id };
    moves.set(name, { name, from: refs.resolve(name), to, source, commit, losesSignature, edited });
  }
  return [...moves.values()];
}

/** The moves, with a backup of each ref under `originals` unless that is null. */
export function updatesFor(
  moves: readonly RefMove[],
  originals: ByteString | null,
  message: ByteString,
): RefUpdate[] {
  return moves.flatMap(({ name, from, to }) => [
    { name, from, to, message, noDeref: true },
    ...(originals && from ? [{ name: originals + name, to: from, noDeref: true }] : []),
  ]);
}
