import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { StatData } from '../../format/index-file/index-entry';
import { readFileIfPresent } from '../../store/disk/files';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import type { Repository } from '../../store/repository';
import type { Area, State, Surroundings } from './changes';
import { formatVersion } from './entries';
import type { Place } from './file-states';

interface Beginning {
  title: string;
  /** In seconds. */
  time: number;
  surroundings: Surroundings;
  linkedGitDirs: ByteString[];
}

/** A thing about to be written: how it was found and, for refs and the index, what it is to be. */
export type Intent = readonly [area: Area, name: ByteString, found: State, intended?: State];

interface IntentLine {
  formatVersion?: number;
  beginning?: Beginning;
  intents?: readonly Intent[];
  places?: readonly Place[];
}

export interface Note {
  /** Before the operation's first write to it. */
  before: State;
  intended: State[];
}

export const intentsFileName = 'intents';

/** All that an operation has said that it would write. */
export class Intents {
  readonly notes = new Map<Area, Map<ByteString, Note>>();
  readonly places: Place[] = [];
  /** Working files whose content the operation knows, as it left them. In memory only. */
  readonly written = new Map<ByteString, { id: ObjectId; stat: StatData }>();

  constructor(readonly beginning: Beginning) {}

  /** Null when the operation never began. `newer` when a later Plait must read it. */
  static read(folder: string): Intents | 'newer' | 'damaged' | null {
    const text = readFileIfPresent(join(folder, intentsFileName))?.toString() ?? '';
    const lines = text.split('\n').slice(0, -1).flatMap(parseLine);
    if ((lines[0]?.formatVersion ?? 0) > formatVersion) return 'newer';
    if (!text.includes('\n')) return null;
    if (!lines[0]?.beginning || !lines.every(isWellFormed)) return 'damaged';
    const intents = new Intents(lines[0].beginning);
    for (const line of lines) intents.absorb(line);
    return intents;
  }

  has(area: Area, name: ByteString): boolean {
    return this.notes.get(area)?.has(name) ?? false;
  }

  absorb({ intents = [], places = [] }: IntentLine): void {
    this.places.push(...places);
    for (const [area, name, before, intended] of intents) {
      const notes = this.notes.get(area) ?? new Map<ByteString, Note>();
      const note = notes.get(name) ?? { before, intended: [] };
      if (intended !== undefined) note.intended.push(intended);
      this.notes.set(area, notes.set(name, note));
    }
  }
}

function isWellFormed({ beginning, intents = [], places = [] }: IntentLine): boolean {
  const isNamed = (it: unknown) =>
    Array.isArray(it) && typeof it[0] === 'string' && typeof it[1] === 'string';
  if (beginning && !Array.isArray(beginning.linkedGitDirs)) return false;
  return [intents, places].every((list: unknown) => Array.isArray(list) && list.every(isNamed));
}

/** A line that a power cut tore announced a write that never began. */
function parseLine(line: string): IntentLine[] {
  try {
    return [(JSON.parse(line) ?? {}) as IntentLine];
  } catch {
    return [];
  }
}

/** Intents that are also written down, a JSON line at a time, to outlive their process. */
export class IntentLog extends Intents {
  private file: number | null;

  constructor(repository: Repository, folder: string, beginning: Beginning, found: Intent[]) {
    super(beginning);
    const path = join(folder, intentsFileName);
    this.file = openSync(path, 'wx', 0o600);
    try {
      applySharing(path, sharingOf(repository.config));
      this.append({ formatVersion, beginning, intents: found }, false);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  append(line: IntentLine, mustSync: boolean): void {
    if (this.file === null) throw new Error('an intent was logged after its operation ended');
    writeFileSync(this.file, `${JSON.stringify(line)}\n`);
    if (mustSync) fsyncSync(this.file);
    this.absorb(line);
  }

  close(): void {
    if (this.file !== null) closeSync(this.file);
    this.file = null;
  }
}
