import { existsSync, rmdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { clockOf, secondsPerDay } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { isObjectId } from '../../format/hash';
import { listFolder, readFileIfPresent } from '../../store/disk/files';
import { replaceFile } from '../../store/disk/lock-file';
import { makeFolders, sharingOf } from '../../store/disk/permissions';
import { announceChange } from '../../store/disk/write-observer';
import type { Repository } from '../../store/repository';

/** The same conflicts can stand in different surroundings. Each of those is a variant. */
export interface Variant {
  id: string;
  number: number;
}

/** The conflicted file, its resolution, and a scratch file that Git leaves behind. */
const images = ['preimage', 'postimage', 'thisimage'] as const;
type Image = (typeof images)[number];

/** Git's `rr-cache` folder. */
export class ResolutionCache {
  private readonly folder: string;

  constructor(private readonly repository: Repository) {
    this.folder = join(repository.commonDir, 'rr-cache');
  }

  /** Unless config says, rerere is on where it has been used before. */
  get isEnabled(): boolean {
    return this.repository.config.getBoolean('rerere.enabled') ?? existsSync(this.folder);
  }

  variantsOf(id: string): Variant[] {
    const numbers = listFolder(join(this.folder, id))
      .map(({ name }) => /^(?:pre|post)image(?:\.(\d{1,9}))?$/.exec(name))
      .flatMap((match) => (match ? [Number(match[1] ?? 0)] : []));
    return [...new Set(numbers)].sort((a, b) => a - b).map((number) => ({ id, number }));
  }

  unusedVariant(id: string): Variant {
    const used = this.variantsOf(id);
    const gap = used.findIndex(({ number }, at) => number !== at);
    return { id, number: gap < 0 ? used.length : gap };
  }

  read(variant: Variant, image: Image): Buffer | null {
    return readFileIfPresent(this.fileOf(variant, image));
  }

  write(variant: Variant, image: Image, content: Buffer): void {
    const sharing = sharingOf(this.repository.config);
    makeFolders(this.aboutToChange(variant), sharing);
    replaceFile(this.fileOf(variant, image), content, { sharing });
  }

  /** Puts off the day on which it is pruned. */
  markUsed(variant: Variant): void {
    const now = new Date();
    try {
      utimesSync(this.fileOf(variant, 'postimage'), now, now);
    } catch {
      // In a shared repository only its owner may, and the resolution is good all the same.
    }
  }

  remove(variant: Variant, which: readonly Image[] = images): void {
    const folder = this.aboutToChange(variant);
    for (const image of which) rmSync(this.fileOf(variant, image), { force: true });
    if (existsSync(folder) && listFolder(folder).length === 0) rmdirSync(folder);
  }

  /** Removes resolutions that have long gone unused, and conflicts that were never resolved. */
  prune(): void {
    const resolvedCutoff = this.cutoff('gc.rerereResolved', 60);
    const unresolvedCutoff = this.cutoff('gc.rerereUnresolved', 15);
    const ids = listFolder(this.folder)
      .map(({ name }) => name)
      .filter((name) => isObjectId(name, this.repository.hash));
    for (const variant of ids.flatMap((id) => this.variantsOf(id))) {
      const used = this.timeOf(variant, 'postimage');
      const time = used ?? this.timeOf(variant, 'preimage') ?? Infinity;
      if (time < (used === null ? unresolvedCutoff : resolvedCutoff)) this.remove(variant);
    }
  }

  /** The setting is a number of days, or a date. */
  private cutoff(key: string, defaultDays: number): number {
    const clock = clockOf(this.repository.env);
    const setting = this.repository.config.get(key) ?? String(defaultDays);
    if (/^-?\d+$/.test(setting)) return clock.now - Number(setting) * secondsPerDay;
    if (setting === 'now' || setting === 'all') return Infinity;
    return setting === 'false' ? 0 : parseHumanDate(setting, clock).time;
  }

  private timeOf(variant: Variant, image: Image): number | null {
    const stats = statSync(this.fileOf(variant, image), { throwIfNoEntry: false });
    return stats ? stats.mtimeMs / 1000 : null;
  }

  private aboutToChange({ id }: Variant): string {
    const folder = join(this.folder, id);
    announceChange(this.repository, [folder]);
    return folder;
  }

  private fileOf({ id, number }: Variant, image: Image): string {
    return join(this.folder, id, number === 0 ? image : `${image}.${number}`);
  }
}
