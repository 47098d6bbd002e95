import type { ByteString } from '../../format/bytes';
import { clockOf, type Clock } from '../../format/clock';
import { dateFormatter, type DateFormatter } from '../../format/date-format';
import type { ObjectId } from '../../format/hash';
import type { Mailmap } from '../../format/mailmap';
import type { Person } from '../../format/person';
import { abbreviator, type Abbreviator } from '../../store/abbreviation';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import { readRecodedCommit, type RecodedCommit } from '../commit-encoding';
import { openNotes, type Notes } from '../notes';
import { Decorations } from './decorations';

/** A commit in its place in a listing. `walkCommits` gives these. */
export interface ListedCommit {
  id: ObjectId;
  parents: ObjectId[];
  side?: 'left' | 'right';
  boundary?: boolean;
}

export interface LookupOptions {
  /** A value of `--date`. */
  dateStyle?: ByteString;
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
    private readonly repository: Repository,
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

export function sideMark({ boundary, side }: ListedCommit): '-' | '<' | '>' {
  return boundary ? '-' : side === 'left' ? '<' : '>';
}
