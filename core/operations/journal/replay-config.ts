import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, toDisplayText } from '../../format/bytes';
import { realPathFrom } from '../../store/discovery';
import { LockFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { lstatIfPresent } from '../../store/disk/stat-data';
import { readText } from '../../store/disk/text-files';
import type { Repository } from '../../store/repository';
import type { Change, State } from './changes';
import { repeatConfigEdit } from './config-changes';
import type { KeptData } from './kept-data';

/** The part of a step that lies in one config file. It holds that file's lock until `release`. */
export class ConfigReplay {
  readonly obstacles: string[];
  private readonly lock: LockFile;
  private readonly removesFile: boolean;

  constructor(repository: Repository, [, name, before, after]: Change, kept: KeptData) {
    const textOf = (state: State) => (state === null ? '' : kept.read(state).toString('latin1'));
    const named = join(repository.commonDir, toDisplayText(name));
    const path = realPathFrom(named, named) ?? named;
    const stats = lstatIfPresent(path);
    const mode = stats && stats.mode & 0o7777;
    this.lock = new LockFile(path, { sharing: sharingOf(repository.config), mode });
    try {
      const { text, clashes } = repeatConfigEdit(
        textOf(before),
        textOf(after),
        readText(path) ?? '',
      );
      this.obstacles = clashes.map((key) => `The setting ${toDisplayText(key)} has changed.`);
      this.removesFile = after === null && text === '';
      this.lock.write(toBuffer(text));
    } catch (error) {
      this.release();
      throw error;
    }
  }

  commit(): void {
    if (this.removesFile) rmSync(this.lock.path, { force: true });
    else this.lock.commit();
  }

  release(): void {
    this.lock.release();
  }
}
