import { toDisplayText, type ByteString } from './bytes';
import { PlaitError } from './errors';
import { quotePath } from './quote';
import { Mode } from './tree';

/** The folder that holds a path, without a final slash; empty at the top. */
export function parentOf(path: ByteString): ByteString {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function baseName(path: ByteString): ByteString {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The folders that lead to a path, outermost first: `a` and `a/b` for `a/b/c`. */
export function leadingFolders(path: ByteString): ByteString[] {
  const folders: ByteString[] = [];
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) {
    folders.push(path.slice(0, end));
  }
  return folders;
}

/** Paths as part of a sentence: the first few, and how many more there are. */
export function describePaths(paths: readonly ByteString[]): string {
  const shown = paths.slice(0, 10).map((path) => `'${toDisplayText(quotePath(path, false))}'`);
  const more = paths.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Joiners, direction marks and the byte order mark, which HFS+ drops from names. */
const ignorableCharacters = /\xe2\x80[\x8c-\x8f\xaa-\xae]|\xe2\x81[\xaa-\xaf]|\xef\xbb\xbf/g;
// NTFS has short names, drops final dots and spaces, and reads `name:stream` as `name`.
const gitFolder = /(?:^|[/\\])(?:\.git|git~1)[. ]*(?:$|[/\\:])/i;
const gitModules = /(?:^|[/\\])(?:\.gitmodules|gitmod~[1-4]|gi7eba~[1-9])[. ]*(?:$|:)/i;
const notAName = /(?:^|\/)\.{0,2}(?:$|\/)|(?:^|[/\\])\.\.(?:$|[/\\])|\0/;
const notForWindows =
  /[\x01-\x1f<>:"|?*\\]|[. ](?:$|\/)|(?:^|\/)(?:con|conin\$|conout\$|prn|aux|nul|com[1-9]|lpt\d) *(?:$|[./])/i;

/** Whether a path stays inside the working tree and out of `.git`, on every file system. */
export function isSafePath(path: ByteString, mode: number = Mode.file): boolean {
  const visible = path.replace(ignorableCharacters, '');
  if (notAName.test(visible) || gitFolder.test(visible)) return false;
  return !(mode === Mode.symlink && gitModules.test(visible));
}

/** Windows reads some names as devices or drives, and cannot hold others. */
export function isValidOnWindows(path: ByteString): boolean {
  return !notForWindows.test(path);
}

export function unsafePath(path: ByteString): PlaitError {
  return new PlaitError(
    'unsafe-path',
    `The path ${describePaths([path])} is not allowed: it could reach outside the working tree or into .git. It must be renamed where it came from.`,
    { paths: [path] },
  );
}

export function assertSafePath(path: ByteString, mode?: number): void {
  if (!isSafePath(path, mode)) throw unsafePath(path);
}

/** A path from the top as seen from the folder `prefix`, which is empty or ends in a slash. */
export function relativeTo(prefix: ByteString, path: ByteString): ByteString {
  let [shared, upwards] = [prefix, ''];
  while (!path.startsWith(shared)) {
    shared = shared.slice(0, shared.lastIndexOf('/', shared.length - 2) + 1);
    upwards += '../';
  }
  return upwards + path.slice(shared.length) || './';
}
