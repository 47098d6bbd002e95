/** Stable names for causes. Callers branch on these, never on the message. */
export type ErrorCode =
  // Opening
  | 'not-a-repository'
  | 'unsupported-repository'
  | 'unsafe-owner'
  | 'bare-repository'
  | 'bad-config'
  // Reading
  | 'missing-object'
  | 'corrupt-object'
  | 'corrupt-pack'
  | 'corrupt-refs'
  | 'corrupt-index'
  | 'corrupt-file'
  | 'wrong-object-type'
  | 'limit-exceeded'
  // What the user asked for
  | 'unknown-revision'
  | 'ambiguous-revision'
  | 'bad-pathspec'
  | 'bad-argument'
  | 'unsupported-option'
  | 'invalid-name'
  | 'not-found'
  | 'already-exists'
  | 'nothing-to-do'
  // Writing
  | 'locked'
  | 'changed-meanwhile'
  | 'would-overwrite'
  | 'unsafe-path'
  | 'unmerged-paths'
  | 'not-merged'
  | 'patch-failed'
  | 'in-use'
  | 'operation-in-progress'
  | 'missing-identity'
  | 'bad-encoding'
  | 'too-large-to-undo'
  // Other programs
  | 'untrusted'
  | 'hook-failed'
  | 'filter-failed'
  | 'signing-failed'
  | 'program-failed'
  // Other repositories
  | 'bad-url'
  | 'network'
  | 'protocol'
  | 'authentication'
  | 'bad-certificate'
  | 'remote-refused'
  // The machinery
  | 'io'
  | 'cancelled'
  | 'engine-crashed'
  | 'disconnected'
  | 'internal';

/** An error as plain data, so that it survives threads, IPC and JSON. */
export interface Failure {
  code: ErrorCode;
  /** A sentence for a person: the cause, and the way out. Display text, not bytes. */
  message: string;
  data?: Record<string, unknown>;
}

export class PlaitError extends Error implements Failure {
  override readonly name = 'PlaitError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly data?: Record<string, unknown>,
  ) {
    super(message);
  }
}

export function hasErrorCode(error: unknown, ...codes: ErrorCode[]): error is PlaitError {
  return error instanceof PlaitError && codes.includes(error.code);
}

/** The operating system's name for a failed call, such as `ENOENT`. */
export function systemErrorCode(error: unknown): string | undefined {
  const isSystemError = error instanceof Error && 'syscall' in error && 'code' in error;
  return isSystemError ? String(error.code) : undefined;
}

const systemCauses: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and try again',
  EDQUOT: 'The disk quota is used up. Free some space and try again',
  EROFS: 'The disk is read-only',
  EACCES: 'Permission was denied',
  EPERM: 'Permission was denied',
  ENOENT: 'A file or folder is gone',
  EMFILE: 'Too many files are open',
  ENAMETOOLONG: 'A name is too long for this file system',
};

export function toFailure(error: unknown): Failure {
  if (error instanceof PlaitError) {
    return { code: error.code, message: error.message, data: error.data };
  }
  const message = error instanceof Error ? error.message : String(error);
  // Some walks of trees run out of stack a little short of their limit on depth.
  if (error instanceof RangeError && message.includes('call stack')) {
    return {
      code: 'limit-exceeded',
      message: 'Something here, most likely folders, is nested too deeply for Plait to follow.',
    };
  }
  const systemCode = systemErrorCode(error);
  if (systemCode === undefined) {
    return { code: 'internal', message: `Plait hit a bug of its own: ${message}` };
  }
  const cause = systemCauses[systemCode] ?? 'The system refused a request';
  return { code: 'io', message: `${cause} (${message}).`, data: { systemCode } };
}
