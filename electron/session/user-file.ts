import { readFileSync, renameSync } from 'node:fs';
import { z } from 'zod';
import { systemErrorCode } from '../../core/format/errors';
import { unlessAbsent } from '../../core/store/disk/files';

export type FileState = 'usable' | 'corrupt' | 'newer' | 'unreadable';

/** Reads one of the user's JSON files, and never throws. An absent one is usable, with no values. */
export function readUserFile<Values>(
  path: string,
  schema: z.ZodType<Values>,
  formatVersion: number,
): { state: FileState; values?: Values; data?: unknown } {
  try {
    const text = unlessAbsent(() => readFileSync(path, 'utf8'));
    if (text === null) return { state: 'usable' };
    // Some editors begin a file with a byte order mark.
    const data: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    const values = schema.safeParse(data).data;
    if (values) return { state: 'usable', values };
    const newer = z.object({ formatVersion: z.number().gt(formatVersion) }).safeParse(data);
    return { state: newer.success ? 'newer' : 'corrupt', data };
  } catch (error) {
    const isCorrupt = error instanceof SyntaxError || systemErrorCode(error) === 'EISDIR';
    return { state: isCorrupt ? 'corrupt' : 'unreadable' };
  }
}

export function setAside(path: string): void {
  renameSync(path, `${path}.corrupt-${Date.now()}`);
}
