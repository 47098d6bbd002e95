import type { ByteString } from '../bytes';
import { compileGlob, type Glob } from './wildmatch';

/** A pattern as ignore, attributes and sparse-checkout files write it. */
export class PathPattern {
  private readonly foldersOnly: boolean;
  private readonly isAnchored: boolean;
  private readonly glob: Glob;

  /** `base` is the folder of the file it came from: empty, or ending in a slash. */
  constructor(
    text: ByteString,
    private readonly base: ByteString,
    ignoreCase: boolean,
  ) {
    this.foldersOnly = text.endsWith('/');
    const body = this.foldersOnly ? text.slice(0, -1) : text;
    this.isAnchored = body.includes('/');
    this.glob = compileGlob(body.replace(/^\//, ''), { pathname: true, ignoreCase });
  }

  /** `path` must lie under the base; `name` is its last part. */
  matches(path: ByteString, name: ByteString, isFolder: boolean): boolean {
    if (this.foldersOnly && !isFolder) return false;
    return this.glob(this.isAnchored ? path.slice(this.base.length) : name);
  }
}

/** The lines of a file of patterns, without a byte order mark or line ends. */
export function patternLines(data: Buffer): ByteString[] {
  return data
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r?\n|\r$/);
}
