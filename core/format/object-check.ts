import type { ByteString } from './bytes';
import { parseConfig } from './config/config';
import { PlaitError } from './errors';
import { isObjectId, type HashAlgorithm, type ObjectId } from './hash';
import { isObjectType, type ObjectType } from './object';
import { isSafePath } from './path';
import { Mode, TreeCursor } from './tree';

/** `info` is shown as a warning, and stays one under strict rules. */
export type Severity = 'error' | 'warn' | 'info' | 'ignore';

/** By the names that git-fsck(1) gives them. */
export const flawKinds = {
  badDate: ['error', 'a date is malformed'],
  badDateOverflow: ['error', 'a date is too large'],
  badEmail: ['error', 'an e-mail address is malformed'],
  badFilemode: ['info', 'an entry has an unknown mode'],
  badName: ['error', 'a name is malformed'],
  badObjectSha1: ['error', 'its object line is malformed'],
  badParentSha1: ['error', 'a parent line is malformed'],
  badTagName: ['info', 'its name is not fit for a tag'],
  badTimezone: ['error', 'a time zone is malformed'],
  badTree: ['error', 'it cannot be read as a tree'],
  badTreeSha1: ['error', 'its tree line is malformed'],
  badType: ['error', 'it tags an unknown type'],
  duplicateEntries: ['error', 'two entries have one name'],
  fullPathname: ['warn', 'a name holds a slash'],
  gitmodulesName: ['error', "a submodule's name leaves its folder"],
  gitmodulesParse: ['info', 'it cannot be read as .gitmodules'],
  gitmodulesPath: ['error', "a submodule's path could pass for an option"],
  gitmodulesSymlink: ['error', '.gitmodules is a symbolic link'],
  gitmodulesUpdate: ['error', "a submodule's update setting is a command"],
  gitmodulesUrl: ['error', "a submodule's URL could pass for an option, or holds a newline"],
  hasDot: ['warn', "an entry is named '.'"],
  hasDotdot: ['warn', "an entry is named '..'"],
  hasDotgit: ['warn', "an entry is named '.git'"],
  missingAuthor: ['error', 'it has no author'],
  missingCommitter: ['error', 'it has no committer'],
  missingEmail: ['error', 'an e-mail address is missing'],
  missingNameBeforeEmail: ['error', 'a name is missing'],
  missingObject: ['error', 'it has no object line'],
  missingSpaceBeforeDate: ['error', 'a space is missing before a date'],
  missingSpaceBeforeEmail: ['error', 'a space is missing before an e-mail address'],
  missingTagEntry: ['error', 'it has no tag line'],
  missingTaggerEntry: ['info', 'it has no tagger'],
  missingTree: ['error', 'it has no tree line'],
  missingTypeEntry: ['error', 'it has no type line'],
  multipleAuthors: ['error', 'it has several authors'],
  nulInCommit: ['warn', 'its message holds a NUL'],
  nulInHeader: ['error', 'a header holds a NUL'],
  nullSha1: ['warn', 'an entry has the null id'],
  treeNotSorted: ['error', 'its entries are out of order'],
  unterminatedHeader: ['error', 'its last header has no end'],
  zeroPaddedDate: ['error', 'a date starts with a zero'],
  zeroPaddedFilemode: ['warn', 'a mode starts with a zero'],
} as const satisfies Record<string, readonly [Severity, string]>;

export type FlawKind = keyof typeof flawKinds;

/** How an object departs from its format. `onModules` is given each `.gitmodules` that a tree names. */
export function flawsOf(
  type: ObjectType,
  data: Buffer,
  hash: HashAlgorithm,
  onModules: (id: ObjectId) => void = () => undefined,
): FlawKind[] {
  if (type === 'blob') return [];
  if (type === 'tree') return treeFlaws(data, hash, onModules);
  const gap = data.indexOf('\n\n');
  const head = data.toString('latin1', 0, gap < 0 ? data.length : gap + 1);
  if (head.includes('\0')) return ['nulInHeader'];
  if (!head.endsWith('\n')) return ['unterminatedHeader'];
  const lines = head.split('\n').reverse();
  const take: Take = (name) =>
    lines.at(-1)?.startsWith(`${name} `) ? lines.pop()!.slice(name.length + 1) : null;
  const isId = (text: string) => isObjectId(text.toLowerCase(), hash);
  if (type === 'tag') return [...tagFlaws(take, isId)];
  return [...commitFlaws(take, isId), ...(data.includes(0) ? (['nulInCommit'] as const) : [])];
}

/** The value of the next header, if it has this name. */
type Take = (name: string) => ByteString | null;

function* commitFlaws(
  take: Take,
  isId: (text: string) => boolean,
): Generator<FlawKind, void, void> {
  const tree = take('tree');
  if (tree === null) return yield 'missingTree';
  if (!isId(tree)) yield 'badTreeSha1';
  for (let parent; (parent = take('parent')) !== null;) if (!isId(parent)) yield 'badParentSha1';
  let authors = 0;
  for (let author; (author = take('author')) !== null; authors++) yield* personFlaws(author);
  if (authors !== 1) yield authors === 0 ? 'missingAuthor' : 'multipleAuthors';
  const committer = take('committer');
  if (committer === null) yield 'missingCommitter';
  else yield* personFlaws(committer);
}

function* tagFlaws(take: Take, isId: (text: string) => boolean): Generator<FlawKind, void, void> {
  const [object, type, name, tagger] = ['object', 'type', 'tag', 'tagger'].map(take);
  if (object === null) return yield 'missingObject';
  if (!isId(object)) yield 'badObjectSha1';
  if (type === null) return yield 'missingTypeEntry';
  if (!isObjectType(type)) yield 'badType';
  if (name === null) return yield 'missingTagEntry';
  if (/[^!-~\x80-\xff]|[~^:?*[\\]|\.\.|@\{|(^|\/)[./]|\.lock(\/|$)|[./]$|^$/.test(name))
    yield 'badTagName';
  if (tagger === null) yield 'missingTaggerEntry';
  else yield* personFlaws(tagger);
}

/** Each goes further into `Name <e-mail> seconds zone` than the one before. */
const personRules: [FlawKind, RegExp][] = [
  ['missingNameBeforeEmail', /^(?!<)/],
  ['badName', /^(?![^<]*>)/],
  ['missingEmail', /</],
  ['missingSpaceBeforeEmail', /^[^<]* </],
  ['badEmail', /^[^<]*<[^<>]*>/],
  ['missingSpaceBeforeDate', /^[^>]*> /],
  ['zeroPaddedDate', /^[^>]*> (?!0[^ ])/],
  ['badDateOverflow', /^[^>]*> (?!\d{20})/],
  ['badDate', /^[^>]*> \s*\d+ /],
  ['badTimezone', /^[^>]*> \s*\d+ [+-]\d{4}$/],
];

function personFlaws(line: ByteString): FlawKind[] {
  if (/^[^<>]* <[^<>]*> [1-9]\d{0,17} [+-]\d{4}$/.test(line)) return [];
  const broken = personRules.find(([, pattern]) => !pattern.test(line));
  return broken ? [broken[0]] : [];
}

const knownModes = new Set<number>([0o100664, ...Object.values(Mode).filter(Boolean)]);
const [slash, backslash] = [0x2f, 0x5c];

function treeFlaws(data: Buffer, hash: HashAlgorithm, onModules: (id: ObjectId) => void) {
  const flaws = new Set<FlawKind>();
  const cursor = new TreeCursor(data, hash.nullId);
  /** Where each name starts. */
  const names: number[] = [];
  let wasFolder = false;
  try {
    while (cursor.next()) {
      const { start, nameStart, nameEnd, mode } = cursor;
      let written = 0;
      for (let at = start; at < nameStart - 1; at++) written = written * 8 + data[at] - 0x30;
      if (data[start] === 0x30) flaws.add('zeroPaddedFilemode');
      if (written !== mode || mode === Mode.submodule) {
        if (!knownModes.has(written)) flaws.add('badFilemode');
      }
      if (data[nameEnd + 1] === 0 && cursor.id === hash.nullId) flaws.add('nullSha1');
      if (mayBeSpecial(data, nameStart, nameEnd)) nameFlaws(cursor, flaws, onModules);
      const flaw = orderFlaw(data, names, wasFolder, cursor);
      if (flaw) flaws.add(flaw);
      names.push(nameStart);
      wasFolder = mode === Mode.tree;
    }
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    flaws.add('badTree');
  }
  return [...flaws];
}

/** Most names need not be made into strings, of which a history has many millions. */
function mayBeSpecial(data: Buffer, start: number, end: number): boolean {
  if (data[start] === 0x2e || data[start] >= 0x80) return true;
  for (let at = start; at < end; at++) {
    if (data[at] === slash || data[at] === backslash || data[at] === 0x7e) return true;
  }
  return false;
}

function nameFlaws(entry: TreeCursor, flaws: Set<FlawKind>, onModules: (id: ObjectId) => void) {
  const { name, mode } = entry;
  if (name.includes('/')) flaws.add('fullPathname');
  else if (name === '.') flaws.add('hasDot');
  else if (name === '..') flaws.add('hasDotdot');
  else if (!isSafePath(name))
    flaws.add(/git/i.test(name) || !name.includes('..') ? 'hasDotgit' : 'hasDotdot');
  else if (isSafePath(name, Mode.symlink)) return;
  else if (mode === Mode.symlink) flaws.add('gitmodulesSymlink');
  else onModules(entry.id);
}

/** A folder sorts as though it ended in a slash, so a file of its name may lie several entries back. */
function orderFlaw(data: Buffer, names: number[], wasFolder: boolean, entry: TreeCursor) {
  const { nameStart, nameEnd } = entry;
  const isFolder = entry.mode === Mode.tree;
  for (let nth = names.length - 1; nth >= 0; nth--) {
    let [before, at] = [names[nth], nameStart];
    for (; at < nameEnd && data[before] === data[at]; at++) before++;
    if (data[before] === 0 && at === nameEnd) return 'duplicateEntries';
    const isSorted =
      (data[before] || (wasFolder ? slash : 0)) < (data[at] || (isFolder ? slash : 0));
    if (nth === names.length - 1 && !isSorted) return 'treeNotSorted';
    if (!isFolder || at < nameEnd) break;
  }
  return null;
}

/** What in a `.gitmodules` could harm whoever clones with submodules. */
export function modulesFlaws(data: Buffer): FlawKind[] {
  const flaws = new Set<FlawKind>();
  try {
    for (const { key, value } of parseConfig(data.toString('latin1'), '.gitmodules')) {
      const [, name, setting] = /^submodule\.(.*)\.([^.]+)$/s.exec(key) ?? [];
      if (name === undefined) continue;
      if (/^$|(^|[/\\])\.\.($|[/\\])/.test(name)) flaws.add('gitmodulesName');
      if (setting === 'url' && /^-|\n|%0a/i.test(value ?? '')) flaws.add('gitmodulesUrl');
      if (setting === 'path' && value?.startsWith('-')) flaws.add('gitmodulesPath');
      if (setting === 'update' && value?.startsWith('!')) flaws.add('gitmodulesUpdate');
    }
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    flaws.add('gitmodulesParse');
  }
  return [...flaws];
}
