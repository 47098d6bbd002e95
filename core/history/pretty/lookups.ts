import type { ByteString } from '../../format/bytes';
import { clockOf, type Clock } from '../../format/dates/clock';
import { dateFormatter, type DateFormatter } from '../../format/dates/date-format';
import type { ObjectId } from '../../format/hash';
import type { Mailmap } from '../../format/mailmap';
import type { Person } from '../../format/person';
import { loadMailmap } from '../../store/mailmap';
import { abbreviator, type Abbreviator } from '../../store/objects/abbreviation';
import { shortenRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { readRecodedCommit, type RecodedCommit } from '../commit-encoding';
import { openNotes, type Notes } from '../notes';
import { Decorations } from './decorations';

/** The entry of a reflog that a commit is listed for. */
export interface ReflogPlace {
  /** The ref, as the user named it. */
  label: ByteString;
  position: number;
  /** Unset where the user named no entry, so that `--date` decides. */
  namedBy?: 'position' | 'date';
  who: Person;
  message: ByteString;
}

/** A commit in its place in a listing. `walkCommits` gives these. */
export interface ListedCommit {
  id: ObjectId;
  parents: ObjectId[];
  side?: 'left' | 'right';
  boundary?: boolean;
  hasTwin?: boolean;
  reflog?: ReflogPlace;
}

export interface LookupOptions {
  /** A value of `--date`. */
  dateStyle?: ByteString;
  /** Name reflog entries by their dates, as an explicit `--date` asks. */
  datesReflogs?: boolean;
  /** The least length of short ids; `core.abbrev` by default. */
  abbrev?: number;
  decorate?: 'short' | 'full';
  /** Names and globs. None means that notes are off. */
  notesRefs?: ByteString[];
}

/** What formats draw on. Each part is loaded only if a format asks for it. */
export class Lookups {
  readonly clock: Clock;
  readonly formatDate: DateFormatter;
  readonly abbreviate: Abbreviator;
  private mailmap?: Mailmap;
  private loadedDecorations?: Decorations;
  private notes?: Notes[];
  private last?: { id: ObjectId; commit: RecodedCommit };

  constructor(
    readonly repository: Repository,
    readonly options: LookupOptions,
  ) {
    this.clock = clockOf(repository.env);
    this.formatDate = dateFormatter(options.dateStyle ?? 'default', this.clock);
    this.abbreviate = abbreviator(repository, options.abbrev);
  }

  commit(id: ObjectId): RecodedCommit {
    if (this.last?.id !== id) {
      this.last = { id, commit: readRecodedCommit(this.repository.objects, id) };
    }
    return this.last.commit;
  }

  /** By the mailmap. */
  identify(person: Person): Person {
    return (this.mailmap ??= loadMailmap(this.repository)).resolve(person);
  }

  /** Such as `main@{2}`. */
  reflogSelector({ label, position, namedBy, who }: ReflogPlace, isShort = false): ByteString {
    const isDated = namedBy ? namedBy === 'date' : this.options.datesReflogs;
    const name = isShort ? shortenRefName(this.repository.refs, label, false) : label;
    return `${name}@{${isDated ? this.formatDate(who) : position}}`;
  }

  get decorations(): Decorations {
    this.loadedDecorations ??= new Decorations(this.repository, this.options.decorate ?? 'short');
    return this.loadedDecorations;
  }

  notesOn(id: ObjectId): { ref: ByteString; lines: ByteString[] }[] {
    this.notes ??= openNotes(this.repository, this.options.notesRefs ?? []);
    return this.notes.flatMap((notes) => {
      const text = notes.noteOn(id);
      if (text === null) return [];
      return { ref: notes.ref, lines: text === '' ? [] : text.replace(/\n$/, '').split('\n') };
    });
  }
}

/** What stands before a commit's id; often nothing. */
export function markOf({ boundary, side, hasTwin }: ListedCommit, leftRight = false): string {
  if (boundary || hasTwin) return boundary ? '-' : '=';
  if (leftRight) return side === 'left' ? '<' : '>';
  return hasTwin === false ? '+' : '';
}
