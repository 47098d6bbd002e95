import { resolve } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ObjectType } from '../../format/object';
import {
  flawKinds,
  flawsOf,
  modulesFlaws,
  type FlawKind,
  type Severity,
} from '../../format/object-check';
import { badConfigValue } from '../config/config';
import { readText } from '../disk/text-files';
import type { Repository } from '../repository';
import type { ObjectDatabase } from './object-database';

export interface Flaw {
  id: ObjectId;
  type: ObjectType;
  kind: FlawKind;
  isError: boolean;
  /** Completes "The object is malformed: ...". */
  reason: string;
}

/** Judges the form of objects by the settings under `fsck`, `fetch.fsck` or `receive.fsck`. */
export class ObjectChecker {
  private readonly found = new Map<string, Flaw>();
  private readonly modules = new Set<ObjectId>();
  private readonly skipped: Set<ObjectId>;

  /** Under strict rules a warning is an error. */
  constructor(
    private readonly repository: Repository,
    private readonly section: string,
    private readonly isStrict: boolean,
  ) {
    const path = repository.config.getPath(`${section}.skipList`);
    const list =
      path === undefined ? '' : readText(resolve(repository.workTree ?? repository.gitDir, path));
    if (list === null)
      throw badConfigValue(repository.config.entry(`${section}.skipList`)!, 'a file that exists');
    this.skipped = new Set(list.replace(/#.*/g, '').match(/[0-9a-f]{40,}/g));
  }

  /** Null where the settings ask for no check of what arrives in this way. */
  static forTransfer(repository: Repository, way: 'fetch' | 'receive'): ObjectChecker | null {
    const { config } = repository;
    const isOn =
      config.getBoolean(`${way}.fsckObjects`) ?? config.getBoolean('transfer.fsckObjects');
    return isOn ? new ObjectChecker(repository, `${way}.fsck`, true) : null;
  }

  readonly inspect = (id: ObjectId, type: ObjectType, data: Buffer): void => {
    const kinds = flawsOf(type, data, this.repository.hash, (blob) => this.modules.add(blob));
    for (const kind of kinds) this.note(id, type, kind);
  };

  /** For once all have been inspected, and `objects` has them. */
  finish(objects: ObjectDatabase): Flaw[] {
    for (const id of this.modules) {
      try {
        const object = objects.tryRead(id);
        for (const kind of object?.type === 'blob' ? modulesFlaws(object.data) : [])
          this.note(id, 'blob', kind);
      } catch (error) {
        // Damage is for others to report.
        if (!(error instanceof PlaitError)) throw error;
      }
    }
    return [...this.found.values()];
  }

  assertSound(objects: ObjectDatabase): void {
    const flaw = this.finish(objects).find(({ isError }) => isError);
    if (!flaw) return;
    const { id, type, kind, reason } = flaw;
    throw new PlaitError(
      'corrupt-object',
      `The ${type} ${id} is malformed (${kind}: ${reason}), so nothing was taken. To accept it, set ${this.section}.${kind} to ignore.`,
      { id },
    );
  }

  private note(id: ObjectId, type: ObjectType, kind: FlawKind): void {
    const severity = this.severityOf(kind);
    if (severity === 'ignore' || this.skipped.has(id)) return;
    const flaw = { id, type, kind, isError: severity === 'error', reason: flawKinds[kind][1] };
    this.found.set(`${id} ${kind}`, flaw);
  }

  private severityOf(kind: FlawKind): Severity {
    const entry = this.repository.config.entry(`${this.section}.${kind}`);
    const [usual] = flawKinds[kind];
    if (!entry) return this.isStrict && usual === 'warn' ? 'error' : usual;
    const chosen = (['error', 'warn', 'ignore'] as const).find((it) => it === entry.value);
    if (!chosen) throw badConfigValue(entry, 'error, warn or ignore');
    return chosen;
  }
}
