import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';

interface RefNameRules {
  /** Accept a name with no slash. */
  allowOneLevel?: boolean;
  /** Accept one `*`, as in a refspec. */
  allowPattern?: boolean;
}

/** The one thing that naming needs of a `RefStore`. */
interface RefLookup {
  exists(name: ByteString): boolean;
}

const forbidden = /[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|(^|\/)[./]|\.lock(\/|$)|[./]$|^@?$/;

/** The rules of `git check-ref-format`. */
export function isValidRefName(name: ByteString, rules: RefNameRules = {}): boolean {
  const plain = rules.allowPattern ? name.replace('*', 'x') : name;
  return !forbidden.test(plain) && (!!rules.allowOneLevel || name.includes('/'));
}

/** `name` is short, as in `feature/login`. */
export function isValidBranchName(name: ByteString): boolean {
  return name !== 'HEAD' && isValidTagName(name);
}

export function isValidTagName(name: ByteString): boolean {
  return !name.startsWith('-') && isValidRefName(`refs/tags/${name}`);
}

/** Whether a full name is one that a repository can hold. It keeps `config` or `index` from being taken for refs. */
export function isStorableRefName(name: ByteString): boolean {
  const local = name.replace(/^(main-worktree|worktrees\/[^/]+)\//, '');
  const isPlaced = local.startsWith('refs/') || /^[A-Z][A-Z0-9_-]*$/.test(local);
  return isPlaced && isValidRefName(name, { allowOneLevel: true });
}

/** False for HEAD and its kin and for the few folders that each worktree has to itself. */
export function isSharedRefName(name: ByteString): boolean {
  return /^refs\/(?!bisect\/|worktree\/|rewritten\/)/.test(name);
}

export function invalidRefName(name: ByteString, kind = 'ref'): PlaitError {
  return new PlaitError(
    'invalid-name',
    `"${toDisplayText(name)}" is not a valid ${kind} name. A name cannot hold spaces, "..", "@{" or any of ~ ^ : ? * [ \\, nor a part that starts with "." or ends with ".lock".`,
    { name },
  );
}

/** What a short name can stand for, in the order Git tries. */
const expansions = [
  ['', ''],
  ['refs/', ''],
  ['refs/tags/', ''],
  ['refs/heads/', ''],
  ['refs/remotes/', ''],
  ['refs/remotes/', '/HEAD'],
];

export function refNameCandidates(shortName: ByteString): ByteString[] {
  return expansions.map(([before, after]) => before + shortName + after);
}

/** The existing refs that a short name can mean. The first wins; more than one is ambiguous. */
export function expandRefName(refs: RefLookup, shortName: ByteString): ByteString[] {
  return refNameCandidates(shortName).filter((name) => refs.exists(name));
}

/**
 * The shortest name that leads back to this ref. When `strict`, as under the default of
 * `core.warnAmbiguousRefs`, it must lead to no other; otherwise it need only win.
 */
export function shortenRefName(refs: RefLookup, name: ByteString, strict = true): ByteString {
  for (let rule = expansions.length - 1; rule > 0; rule--) {
    const [before, after] = expansions[rule];
    if (!name.startsWith(before) || !name.endsWith(after)) continue;
    const short = name.slice(before.length, name.length - after.length);
    const rivals = refNameCandidates(short).filter((_, at) => (strict ? at !== rule : at < rule));
    if (short !== '' && !rivals.some((rival) => refs.exists(rival))) return short;
  }
  return name;
}

/** A branch, tag or remote branch as people call it, whether or not that is ambiguous. */
export function plainRefName(name: ByteString): ByteString {
  return name.replace(/^refs\/(heads|tags|remotes)\//, '');
}
