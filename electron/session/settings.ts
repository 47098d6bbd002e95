import { renameSync, rmSync, statSync } from 'node:fs';
import { z } from 'zod';
import { toFailure } from '../../core/format/errors';
import { theme } from '../../core/service/contract/app';
import { readFileIfPresent } from '../../core/store/files';
import { withLock, type LockFile } from '../../core/store/lock-file';
import { Debounce } from '../watch/debounce';

const formatVersion = 1;

/** A save takes milliseconds, so a lock this old was left by a crash. */
const lockLifetime = 10_000;

const windowState = z.object({
  x: z.int(),
  y: z.int(),
  width: z.int().positive(),
  height: z.int().positive(),
  maximized: z.boolean(),
});
export type WindowState = z.infer<typeof windowState>;

/** Loose, so that fields added by a later Plait within this format survive our writes. */
const settingsFile = z.looseObject({
  formatVersion: z.literal(formatVersion),
  theme: theme.default('system'),
  window: windowState.optional(),
  recent: z.array(z.object({ path: z.string(), name: z.string() })).default(() => []),
  preferences: z.record(z.string(), z.unknown()).default(() => ({})),
});
export type SettingsValues = z.infer<typeof settingsFile>;

type Change = (values: SettingsValues) => void;
type FileState = 'usable' | 'corrupt' | 'not-ours';

/**
 * The settings file. Trouble with it never stops Plait, and never destroys it: a corrupt file is
 * set aside at the first save, and one that is newer or unreadable is left alone.
 */
export class Settings {
  readonly values: SettingsValues;
  private unsaved: Change[] = [];
  private readonly saving = new Debounce(() => this.save(), 200, 2000);

  constructor(private readonly path: string) {
    this.values = this.read().values;
  }

  change(change: Change): void {
    change(this.values);
    this.unsaved.push(change);
    this.saving.poke();
  }

  flush(): void {
    this.saving.flush();
  }

  /** What cannot be saved now stays in memory, and is tried again with the next change. */
  private save(): void {
    try {
      const lockPath = `${this.path}.lock`;
      const lockedAt = statSync(lockPath, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      if (Date.now() - lockedAt > lockLifetime) rmSync(lockPath, { force: true });
      withLock(this.path, { mode: 0o600, timeoutMs: 200 }, (lock) => this.write(lock));
      this.unsaved = [];
    } catch (error) {
      console.error(`Plait could not save its settings. ${toFailure(error).message}`);
    }
  }

  /** Applies our changes to the file as it is now, since another Plait may have written it. */
  private write(lock: LockFile): void {
    const { values, state } = this.read();
    if (state === 'not-ours') return;
    for (const change of this.unsaved) change(values);
    lock.write(Buffer.from(`${JSON.stringify(values, null, 2)}\n`));
    if (state === 'corrupt') renameSync(this.path, `${this.path}.corrupt-${Date.now()}`);
    lock.commit();
  }

  private read(): { values: SettingsValues; state: FileState } {
    const defaults = settingsFile.parse({ formatVersion });
    try {
      const text = readFileIfPresent(this.path)?.toString();
      if (text === undefined) return { values: defaults, state: 'usable' };
      const data: unknown = JSON.parse(text);
      const parsed = settingsFile.safeParse(data);
      if (parsed.success) return { values: parsed.data, state: 'usable' };
      const newer = z.object({ formatVersion: z.number().gt(formatVersion) }).safeParse(data);
      return { values: defaults, state: newer.success ? 'not-ours' : 'corrupt' };
    } catch (error) {
      return { values: defaults, state: error instanceof SyntaxError ? 'corrupt' : 'not-ours' };
    }
  }
}
