import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { relativeTo } from '../format/path';
import { parsePathspec, resolveTypedPath, type Pathspec } from '../format/patterns/pathspec';
import { quotePath, unquotePath } from '../format/quote';
import { withWorktree, type Worktree } from '../worktree/worktree';
import type { Context } from './context';

/** Trusts the repository as Git does, and prints warnings. */
export function inWorktree<T>(context: Context, work: (worktree: Worktree) => T): T {
  const onWarning = (message: string) => context.report('warning', message);
  return withWorktree(context.repository, { onWarning }, work);
}

export function pathspecOf({ repository }: Context, args: ByteString[]): Pathspec {
  return parsePathspec(args, repository.prefix, repository);
}

/** One path as typed, from the top of the working tree. A final slash is kept. */
export function typedPath({ repository }: Context, argument: ByteString): ByteString {
  return resolveTypedPath(argument, repository.prefix, repository.workTree).path;
}

/** Prints paths relative to `prefix`, and quoted unless they end in NULs. */
export function pathPrinter({ repository }: Context, isNulTerminated = false, prefix = '') {
  const quotesHighBytes = repository.config.getBoolean('core.quotePath') ?? true;
  return (path: ByteString): ByteString => {
    const relative = prefix === '' ? path : relativeTo(prefix, path);
    return isNulTerminated ? relative : quotePath(relative, quotesHighBytes);
  };
}

export function unquotedPath(text: ByteString): ByteString {
  const path = text.startsWith('"') ? unquotePath(text)?.path : text;
  if (path !== undefined) return path;
  throw new PlaitError('bad-argument', 'A path on standard input is badly quoted.');
}

export function* pathsFromInput(context: Context, isNulTerminated = false): Generator<ByteString> {
  for (const line of context.stdin.lines(isNulTerminated ? '\0' : '\n')) {
    yield isNulTerminated ? line : unquotedPath(line.replace(/\r$/, ''));
  }
}
