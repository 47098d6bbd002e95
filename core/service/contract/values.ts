import { z } from 'zod';

export type { ErrorCode, Failure } from '../../format/errors';

export const objectId = z.string().regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/);

/** A path or ref name exactly as the repository has it, one byte per code unit. */
export const byteString = z.string().regex(/^[\x01-\xff]*$/);

/** A place on disk, as the system names it. */
export const folder = z.string().regex(/^[^\0]+$/);

export const nothing = z.object({});
