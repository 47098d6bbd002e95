import { rmSync, statSync } from 'node:fs';
import { z } from 'zod';
import { toFailure } from '../../core/format/errors';
import { theme } from '../../core/service/contract/app';
import { withLock, type LockFile } from '../../core/store/disk/lock-file';
import { Debounce } from '../watch/debounce';
import { readUserFile, setAside, type FileState } from './user-file';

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
type SettingsValues = z.infer<typeof settingsFile>;

/** One bad field must not cost the others, among which are half-written messages. */
function salvage(data: unknown): SettingsValues {
  const fields = Object.entries(z.looseObject({}).safeParse(data).data ?? {});
  const isSound = ([name, value]: [string, unknown]) =>
    settingsFile.safeParse({ formatVersion, [name]: value }).success;
  return settingsFile.parse({ formatVersion, ...Object.fromEntries(fields.filter(isSound)) });
}

type Change = (values: SettingsValues) => void;

const troubles = {
  corrupt: 'is damaged, so some settings were reset. The old file is kept beside it.',
  newer: 'is from a newer Plait. It is left alone, and changes last only until you quit.',
  unreadable: 'cannot be read. It is left alone, and changes last only until you quit.',
};

/**
 * The settings file. Trouble with it never stops Plait, and never destroys it: a corrupt file is
 * set aside, and one that is newer or unreadable is left alone.
 */
export class Settings {
  readonly values: SettingsValues;
  /** For the first page that starts. */
  readonly notices: string[] = [];
  private unsaved: Change[] = [];
  private readonly saving = new Debounce(() => this.save(), 200, 2000);

  constructor(private readonly path: string) {
    const { values, state } = this.read();
    this.values = values;
    if (state !== 'usable') this.notices.push(`The settings file ${path} ${troubles[state]}`);
    if (state === 'corrupt') this.saving.poke();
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
    if (state === 'newer' || state === 'unreadable') return;
    for (const change of this.unsaved) change(values);
    lock.write(Buffer.from(`${JSON.stringify(values, null, 2)}\n`));
    if (state === 'corrupt') setAside(this.path);
    lock.commit();
  }

  private read(): { values: SettingsValues; state: FileState } {
    const { state, values, data } = readUserFile(this.path, settingsFile, formatVersion);
    return { state, values: values ?? salvage(state === 'corrupt' ? data : null) };
  }
}
