import { PlaitError } from '../../format/errors';
import type { Mailmap } from '../../format/mailmap';
import type { Person } from '../../format/person';
import { decodeCommitText } from '../../format/text/text';
import type { Repository } from '../../store/repository';
import { readRecodedCommit } from '../commit-encoding';
import { lengthened } from '../table/commit-columns';
import type { CommitTable } from '../table/commit-table';

export type Role = 'author' | 'committer';
type Identity = Pick<Person, 'name' | 'email'>;

/** Beyond this many characters, messages are read again for each search. */
const maxKeptLength = 256 << 20;
const byTable = new WeakMap<CommitTable, CommitTexts>();

/** The messages and people of the commits searched so far, by row of the commit table. */
export class CommitTexts {
  /** Each once, so that a search of people tries a few thousand names and not every commit. */
  private readonly people: Identity[] = [{ name: '', email: '' }];
  private readonly numbers = new Map<string, number>();
  /** Places in `people`; 0 until the commit is read. */
  private readonly roles = { author: new Int32Array(0), committer: new Int32Array(0) };
  private readonly messages: (string | undefined)[] = [];
  private keptLength = 0;

  private constructor(
    private readonly repository: Repository,
    private readonly table: CommitTable,
  ) {}

  static of(repository: Repository, table: CommitTable): CommitTexts {
    if (!byTable.has(table)) byTable.set(table, new CommitTexts(repository, table));
    return byTable.get(table)!;
  }

  /** As display text. */
  messageOf(commit: number): string {
    return this.messages[commit] ?? this.read(commit);
  }

  /** A number that stands for the person. */
  personOf(commit: number, role: Role): number {
    if (!this.roles[role][commit]) this.read(commit);
    return this.roles[role][commit] ?? 0;
  }

  /** As display text, corrected by the mailmap. */
  identityOf(person: number, mailmap: Mailmap): Identity {
    const { name, email } = mailmap.resolve(this.people[person]);
    return { name: decodeCommitText(name), email: decodeCommitText(email) };
  }

  private read(row: number): string {
    const { roles, messages, table } = this;
    let commit;
    try {
      commit = readRecodedCommit(this.repository.objects, table.idOf(row));
    } catch (error) {
      // The graph already says that it cannot be read.
      if (error instanceof PlaitError && table.unreadable.has(row)) return '';
      throw error;
    }
    for (const role of ['author', 'committer'] as const) {
      if (row >= roles[role].length) roles[role] = lengthened(roles[role], table.columns.capacity);
      roles[role][row] = this.numberOf(commit[role]);
    }
    // Decoded afresh, since a slice of the commit's text would keep all of it alive.
    let message = commit.data.toString('utf8', commit.data.length - commit.message.length);
    if (message.includes('\ufffd')) message = decodeCommitText(commit.message);
    if (this.keptLength < maxKeptLength) {
      this.keptLength += message.length;
      // An array with a wide gap would become a slow dictionary.
      while (messages.length < row) messages.push(undefined);
      messages[row] = message;
    }
    return message;
  }

  private numberOf({ name, email }: Person): number {
    const key = `${name}<${email}`;
    let number = this.numbers.get(key);
    if (number === undefined)
      this.numbers.set(key, (number = this.people.push({ name, email }) - 1));
    return number;
  }
}
