import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatMode } from '../diff/change';
import { toBuffer, toDisplayText, type ByteString } from '../format/bytes';
import { parseCommit } from '../format/commit';
import { PlaitError } from '../format/errors';
import { isObjectId, type ObjectId } from '../format/hash';
import { formatHeaders, parseHeaders, type Header } from '../format/headers';
import type { ObjectType } from '../format/object';
import { quotePath, unquotePath } from '../format/quote';
import { isSignatureHeader } from '../format/signature';
import { parseTag } from '../format/tag';
import { formatTree, objectTypeOfMode, parseTree, type TreeEntry } from '../format/tree';
import { resolveCommit } from '../history/revisions/revision';
import { readText } from '../store/disk/text-files';
import { announceChange } from '../store/disk/write-observer';
import { graftsPathOf, replaceRefBaseOf } from '../store/grafts';
import { checkTree } from '../store/index-tree';
import { updateRefs, type RefUpdate } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import type { ProgramScope } from './hooks';
import { runEditor } from './message';

// Every function here takes a repository that was opened without its replacements.

const refusal = (message: string) => new PlaitError('bad-argument', message);

export function storedTypeOf({ objects }: Repository, id: ObjectId): ObjectType {
  const type = objects.info(id)?.type;
  if (!type) throw objects.missing(id);
  return type;
}

export function listReplacements({ refs, env }: Repository) {
  const base = replaceRefBaseOf(env);
  return refs.list(base).map(({ name, id }) => ({ replaced: name.slice(base.length), id }));
}

/** Refuses a second replacement of one object, unless forced. */
export function replaceRefOf({ refs, env }: Repository, replaced: ObjectId, force = false) {
  const name = replaceRefBaseOf(env) + replaced;
  const from = refs.resolve(name);
  if (from === null || force) return { name, from };
  const message = `${replaced} is replaced already. Overwrite that with -f.`;
  throw new PlaitError('already-exists', message);
}

export function planReplacement(
  repository: Repository,
  replaced: ObjectId,
  to: ObjectId,
  force = false,
): RefUpdate {
  const [type, newType] = [replaced, to].map((id) => storedTypeOf(repository, id));
  if (type !== newType && !force)
    throw refusal(`A ${type} cannot be replaced by a ${newType}, unless with -f.`);
  const next = new Map(listReplacements(repository).map((it) => [it.replaced, it.id]));
  const ref = replaceRefOf(repository, replaced, force);
  const seen = new Set([replaced]);
  for (let id: ObjectId | undefined = to; id; id = next.get(id)) {
    if (seen.has(id))
      throw refusal(`${replaced} would end up replacing itself, and could not be read.`);
    seen.add(id);
  }
  return { ...ref, to };
}

/** Stores a copy of a commit with other parents. Its signature would be false, and is left out. */
export function writeGraft(
  { objects }: Repository,
  commit: ObjectId,
  parents: ObjectId[],
  warn: (message: string) => void,
): ObjectId {
  const { headers, message } = parseHeaders(objects.readAs(commit, 'commit'));
  const [tree, ...rest] = headers.filter(([name]) => name !== 'parent' && !isSignatureHeader(name));
  for (const [, tag] of rest.filter(([name]) => name === 'mergetag')) {
    const { object } = parseTag(toBuffer(tag), commit);
    if (!parents.includes(object))
      throw refusal(`${commit} holds a tag of ${object}, which would be no parent. Use --edit.`);
  }
  if (headers.some(([name]) => isSignatureHeader(name)))
    warn(`${commit} is signed, and its replacement is not.`);
  const links = parents.map((parent): Header => ['parent', parent]);
  return objects.write('commit', formatHeaders([tree, ...links, ...rest], message));
}

/** Turns every line of `info/grafts` into a replacement and deletes the file, or changes nothing. */
export function convertGrafts(
  repository: Repository,
  force: boolean | undefined,
  warn: (message: string) => void,
): void {
  const path = graftsPathOf(repository);
  const text = readText(path);
  if (text === null) throw new PlaitError('not-found', `There is no ${path} to convert.`);
  const lines = text.split('\n').filter((line) => /^\s*[^\s#]/.test(line));
  const updates = lines.flatMap((line) => {
    const [commit, ...parents] = line
      .trim()
      .split(/\s+/)
      .map((it) => resolveCommit(repository, it));
    const graft = writeGraft(repository, commit, parents, warn);
    return graft === commit ? [] : planReplacement(repository, commit, graft, force);
  });
  announceChange(repository, [path]);
  updateRefs(repository, updates);
  rmSync(path);
}

function listTree(entries: TreeEntry[]): ByteString {
  const lineOf = ({ mode, id, name }: TreeEntry) =>
    `${formatMode(mode)} ${objectTypeOfMode(mode)} ${id}\t${quotePath(name)}\n`;
  return entries.map(lineOf).join('');
}

function readTreeLine(repository: Repository, line: ByteString): TreeEntry {
  const [, digits, type, id = '', name] = /^([0-7]+) (\w+) (\w+)\t(.+?)\r?$/.exec(line) ?? [];
  const mode = parseInt(digits, 8);
  const isSound = isObjectId(id, repository.hash) && objectTypeOfMode(mode) === type;
  if (isSound && (type === 'commit' || storedTypeOf(repository, id) === type))
    return { mode, id, name: unquotePath(name)?.path ?? name };
  throw refusal(
    `'${toDisplayText(line)}' is not a mode, its type, such an object, a tab and a name.`,
  );
}

/** Lets the user edit an object, and stores the result if it is well formed. */
export function writeEdited(scope: ProgramScope, id: ObjectId, isRaw = false): ObjectId {
  const { repository } = scope;
  const { type, data } = repository.objects.read(id);
  const isListed = type === 'tree' && !isRaw;
  const file = join(repository.gitDir, 'REPLACE_EDITOBJ');
  writeFileSync(file, isListed ? toBuffer(listTree(parseTree(data, id))) : data);
  runEditor(scope, file);
  const text = readText(file) ?? '';
  const lines = text.split('\n').filter(Boolean);
  const edited = isListed
    ? formatTree(lines.map((it) => readTreeLine(repository, it)))
    : toBuffer(text);
  if (type === 'commit') parseCommit(edited, id);
  if (type === 'tag') parseTag(edited, id);
  if (type === 'tree') checkTree(edited, id, '');
  rmSync(file, { force: true });
  return repository.objects.write(type, edited);
}
