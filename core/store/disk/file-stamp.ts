import { statSync } from 'node:fs';
import { unlessAbsent } from './files';

/** Changes whenever the file is written, replaced, made or removed. Take it before reading. */
export function fileStamp(path: string): string {
  const stats = unlessAbsent(() => statSync(path, { throwIfNoEntry: false }));
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'absent';
}
