import { asciiLowerCase, toByteString, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { leadingFolders, parentOf } from '../path';
import { compileGlob, literalLength, type Glob } from './wildmatch';

const magicWords = ['top', 'literal', 'glob', 'icase', 'exclude'] as const;
type Magic = Partial<Record<(typeof magicWords)[number], boolean>>;

/** A repository will do. It adds absolute paths and the `GIT_*_PATHSPECS` variables. */
interface PathspecContext {
  workTree?: string | null;
  env?: Readonly<Record<string, string | undefined>>;
}

const slash = 0x2f;

function isAtOrUnder(path: ByteString, root: ByteString): boolean {
  if (!path.startsWith(root)) return false;
  return path.length === root.length || root === '' || path.charCodeAt(root.length) === slash;
}

export class PathspecItem {
  /** Names one path and what is under it: no wildcard, no folding of case. */
  readonly isPlain: boolean;
  readonly isExclusion: boolean;
  /** From the top of the working tree, without a final slash. */
  readonly path: ByteString;
  readonly foldersOnly: boolean;
  /** Every match is this path or lies under it. */
  readonly root: ByteString;
  private readonly ignoreCase: boolean;
  private readonly comparable: ByteString;
  private readonly fixedStart: ByteString;
  private readonly glob: Glob | null = null;

  /** The first `prefixLength` bytes of `pattern` name the current folder, and are never magic. */
  constructor(
    readonly original: ByteString,
    pattern: ByteString,
    prefixLength: number,
    magic: Magic,
  ) {
    const fixedLength = magic.literal
      ? pattern.length
      : prefixLength + literalLength(pattern.slice(prefixLength));
    this.ignoreCase = magic.icase === true;
    this.isExclusion = magic.exclude === true;
    this.foldersOnly = pattern.endsWith('/');
    this.path = this.foldersOnly ? pattern.slice(0, -1) : pattern;
    this.comparable = this.fold(this.path);
    this.fixedStart = this.fold(pattern.slice(0, fixedLength));
    if (fixedLength < pattern.length) {
      this.glob = compileGlob(this.fold(pattern.slice(fixedLength)), {
        pathname: magic.glob,
        ignoreCase: magic.icase,
      });
    }
    this.isPlain = !this.glob && !this.ignoreCase;
    const exactLength = this.ignoreCase ? prefixLength : fixedLength;
    this.root = this.isPlain ? this.path : parentOf(pattern.slice(0, exactLength));
  }

  private fold(path: ByteString): ByteString {
    return this.ignoreCase ? asciiLowerCase(path) : path;
  }

  matches(path: ByteString, isFolder = false): boolean {
    if (this.ignoreCase && !isAtOrUnder(path, this.root)) return false;
    const text = this.fold(path);
    if (isAtOrUnder(text, this.comparable)) {
      return isFolder || !this.foldersOnly || text.length > this.comparable.length;
    }
    if (!this.glob || !text.startsWith(this.fixedStart)) return false;
    return this.glob(text.slice(this.fixedStart.length));
  }

  mayMatchInside(folder: ByteString): boolean {
    const text = this.fold(folder);
    if (isAtOrUnder(text, this.comparable) || isAtOrUnder(this.comparable, text)) return true;
    return this.glob !== null && text.startsWith(this.fixedStart);
  }

  /** Whether every path under the folder matches. */
  covers(folder: ByteString): boolean {
    return isAtOrUnder(folder, this.root) && isAtOrUnder(this.fold(folder), this.comparable);
  }
}

/** Above this many plain paths, looking a path up beats trying each. */
const lookupThreshold = 8;

export class Pathspec {
  /** No limit was given, so everything matches. */
  readonly isEmpty: boolean;
  private readonly exclusions: PathspecItem[];
  private readonly tried: PathspecItem[] = [];
  private readonly byPath = new Map<ByteString, PathspecItem>();
  private readonly foldersOnTheWay = new Set<ByteString>();

  constructor(readonly items: readonly PathspecItem[]) {
    this.isEmpty = items.length === 0;
    this.exclusions = items.filter((item) => item.isExclusion);
    for (const item of items) {
      if (item.isExclusion) continue;
      const isLookedUp = items.length > lookupThreshold && item.isPlain && item.path !== '';
      if (!isLookedUp || this.byPath.has(item.path)) {
        this.tried.push(item);
        continue;
      }
      this.byPath.set(item.path, item);
      for (const folder of ['', ...leadingFolders(item.path)]) this.foldersOnTheWay.add(folder);
    }
  }

  /** `isFolder` lets `name/` match; pass it for folders and submodules. */
  matches(path: ByteString, isFolder = false): boolean {
    if (this.isEmpty) return true;
    for (const item of this.exclusions) if (item.matches(path, isFolder)) return false;
    for (const item of this.tried) if (item.matches(path, isFolder)) return true;
    return this.byPath.size > 0 && this.lookUp(path).some((item) => item.matches(path, isFolder));
  }

  /** False only when nothing under the folder can match. A final slash makes no difference. */
  mayMatchInside(folderPath: ByteString): boolean {
    if (this.isEmpty) return true;
    const folder = folderPath.endsWith('/') ? folderPath.slice(0, -1) : folderPath;
    for (const item of this.exclusions) if (item.covers(folder)) return false;
    for (const item of this.tried) if (item.mayMatchInside(folder)) return true;
    if (this.byPath.size === 0) return false;
    return this.foldersOnTheWay.has(folder) || this.lookUp(folder).length > 0;
  }

  /** Paths, none under another, at or under which every match lies; `['']` for anywhere. */
  roots(): ByteString[] {
    const roots = new Set(this.items.filter((item) => !item.isExclusion).map((item) => item.root));
    if (this.isEmpty || roots.has('')) return [''];
    return [...roots].filter((root) => !leadingFolders(root).some((up) => roots.has(up))).sort();
  }

  /** The items that select none of these paths, which is usually a typing mistake. */
  unmatched(paths: Iterable<ByteString>): PathspecItem[] {
    const left = new Set(this.items.filter((item) => !item.isExclusion));
    for (const path of paths) {
      if (left.size === 0) break;
      for (const item of this.lookUp(path)) left.delete(item);
      for (const item of this.tried) if (item.matches(path, true)) left.delete(item);
    }
    return [...left];
  }

  private lookUp(path: ByteString): PathspecItem[] {
    const found: PathspecItem[] = [];
    for (let at = path; at !== ''; at = parentOf(at)) {
      const item = this.byPath.get(at);
      if (item) found.push(item);
    }
    return found;
  }
}

function badPathspec(argument: ByteString, reason: string): PlaitError {
  return new PlaitError('bad-pathspec', `The path '${toDisplayText(argument)}' ${reason}.`);
}

function splitMagic(argument: ByteString): [Magic, ByteString] {
  if (!argument.startsWith(':')) return [{}, argument];
  if (argument[1] !== '(') {
    const signs = /^:[/!^\-"#%&',;<=>@_`~]*:?/.exec(argument)?.[0] ?? '';
    if (/[^:/!^]/.test(signs)) throw badPathspec(argument, 'has magic other than /, ! and ^');
    return [
      { top: signs.includes('/'), exclude: /[!^]/.test(signs) },
      argument.slice(signs.length),
    ];
  }
  const end = argument.indexOf(')');
  if (end < 0) throw badPathspec(argument, "lacks the ')' that ends its magic");
  const magic: Magic = {};
  for (const word of argument.slice(2, end).split(',').filter(Boolean)) {
    const known = magicWords.find((name) => name === word);
    if (!known) throw badPathspec(argument, `has magic other than ${magicWords.join(', ')}`);
    magic[known] = true;
  }
  if (magic.literal && magic.glob) throw badPathspec(argument, 'cannot be both literal and glob');
  return [magic, argument.slice(end + 1)];
}

/**
 * A path as typed in the folder `prefix`, from the top of the working tree. A final slash is kept.
 * `prefixLength` is how much of `prefix` it still starts with.
 */
export function resolveTypedPath(typed: ByteString, prefix: ByteString, workTree?: string | null) {
  const outside = () => badPathspec(typed, 'is outside the repository');
  const text = process.platform === 'win32' ? typed.replaceAll('\\', '/') : typed;
  const top = toByteString(workTree ?? '').replaceAll('\\', '/');
  const isAbsolute = text.startsWith('/') || (/^\w:/.test(top) && /^\w:\//.test(text));
  if (isAbsolute && !(workTree && isAtOrUnder(text, top))) throw outside();
  const names = isAbsolute ? [] : prefix.split('/').filter(Boolean);
  let prefixDepth = names.length;
  for (const name of text.slice(isAbsolute ? top.length : 0).split('/')) {
    if (name === '..' && names.pop() === undefined) throw outside();
    if (name !== '..' && name !== '.' && name !== '') names.push(name);
    prefixDepth = Math.min(prefixDepth, names.length);
  }
  const namesFolder = names.length > 0 && /(^|\/)\.{0,2}$/.test(text);
  return {
    path: names.join('/') + (namesFolder ? '/' : ''),
    prefixLength: prefixDepth === 0 ? 0 : names.slice(0, prefixDepth).join('/').length + 1,
  };
}

function parseItem(argument: ByteString, prefix: ByteString, context: PathspecContext) {
  if (argument === '') throw badPathspec(argument, "is empty; use '.' for everything");
  const isOn = (name: string) =>
    /^(1|true|yes|on)$/i.test(context.env?.[`GIT_${name}_PATHSPECS`] ?? '');
  const [magic, typed] = isOn('LITERAL') ? [{ literal: true }, argument] : splitMagic(argument);
  const { path, prefixLength } = resolveTypedPath(typed, magic.top ? '' : prefix, context.workTree);
  return new PathspecItem(argument, path, prefixLength, {
    exclude: magic.exclude,
    icase: magic.icase ?? isOn('ICASE'),
    glob: magic.glob ?? isOn('GLOB'),
    literal: magic.literal ?? (!magic.glob && isOn('NOGLOB')),
  });
}

/** No arguments give an empty pathspec, whatever the prefix. */
export function parsePathspec(
  args: readonly ByteString[],
  prefix: ByteString = '',
  context: PathspecContext = {},
): Pathspec {
  const items = args.map((argument) => parseItem(argument, prefix, context));
  const onlyExcludes = items.length > 0 && items.every((item) => item.isExclusion);
  return new Pathspec(onlyExcludes ? [...items, parseItem('.', prefix, {})] : items);
}

/** Exactly these paths from the top, and what is under them. No paths at all match everything. */
export function literalPathspec(paths: readonly ByteString[]): Pathspec {
  return new Pathspec(paths.map((path) => new PathspecItem(path, path, 0, { literal: true })));
}

export const everyPath = new Pathspec([]);
