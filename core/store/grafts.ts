import { join, resolve } from 'node:path';
import { trimBytes, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../format/hash';
import type { Config } from './config/config';
import { readText } from './disk/text-files';
import { environmentBytes, type Environment } from './environment';
import type { RefStore } from './refs/ref-store';

interface Place {
  commonDir: string;
  cwd: string;
  env: Environment;
  hash: HashAlgorithm;
}

function readLines(path: string): string[] {
  return (readText(path) ?? '').split('\n').map(trimBytes).filter(Boolean);
}

/** The commits whose parents a shallow clone lacks. */
export function readShallowCommits({ commonDir, cwd, env, hash }: Place): ObjectId[] {
  const path = resolve(cwd, env.GIT_SHALLOW_FILE ?? join(commonDir, 'shallow'));
  const ids = readLines(path);
  if (ids.every((id) => isObjectId(id, hash))) return ids;
  throw new PlaitError(
    'corrupt-file',
    `${path} has a line that is no commit id. Remove that line.`,
  );
}

export function graftsPathOf({ commonDir, cwd, env }: Place): string {
  return resolve(cwd, env.GIT_GRAFT_FILE ?? join(commonDir, 'info', 'grafts'));
}

export function replaceRefBaseOf(env: Environment): ByteString {
  return environmentBytes(env, 'GIT_REPLACE_REF_BASE') ?? 'refs/replace/';
}

/** Commits and the parents that stand in for their own. Like Git, passes over malformed grafts. */
export function readGrafts(place: Place): Map<ObjectId, ObjectId[]> {
  const { hash } = place;
  const grafts = new Map<ObjectId, ObjectId[]>();
  for (const line of readLines(graftsPathOf(place))) {
    const ids = line.toLowerCase().split(/[ \t]/);
    const isSound = ids.every((id) => isObjectId(id, hash));
    if (isSound && !grafts.has(ids[0])) grafts.set(ids[0], ids.slice(1));
  }
  for (const id of readShallowCommits(place)) grafts.set(id, []);
  return grafts;
}

/** Objects and what `git replace` has put in their place, one step at a time. */
export function readReplacements(
  { env, hash }: Place,
  config: Config,
  refs: RefStore,
): Map<ObjectId, ObjectId> {
  const replacements = new Map<ObjectId, ObjectId>();
  if (env.GIT_NO_REPLACE_OBJECTS !== undefined) return replacements;
  if (config.getBoolean('core.useReplaceRefs') === false) return replacements;
  for (const { name, value } of refs.listStored(replaceRefBaseOf(env)).refs) {
    const replaced = name.slice(name.lastIndexOf('/') + 1).toLowerCase();
    if (value.id && isObjectId(replaced, hash)) replacements.set(replaced, value.id);
  }
  return replacements;
}
