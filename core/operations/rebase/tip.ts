import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parentsOf } from '../../history/ancestry';
import { identityOf } from '../../store/identity';
import { writeCommit, type CommitDraft } from '../../store/objects/commit-writer';
import type { Repository } from '../../store/repository';
import { readForReuse } from '../commit/plan';
import type { RebaseState } from './state';

export interface NewCommit {
  /** For the reflog. */
  verb: string;
  tree: ObjectId;
  message: ByteString;
  /** The commit whose author it has; the user by default. */
  source?: ObjectId | null;
  /** Takes the place of the tip, with its parents and its author. */
  amends?: boolean;
  mergeHeads?: ObjectId[];
  /** The message goes through the editor. */
  edits?: boolean;
  /** And through the commit-msg hook. */
  verifies?: boolean;
  /** The next step replaces it, and reads its comments. */
  isInterim?: boolean;
}

/** Settles the message and stores the commit. It throws where a hook, editor or signer refuses. */
export type CommitMaker = (draft: CommitDraft, commit: NewCommit) => ObjectId;

export type HeadMove = [id: ObjectId, message: ByteString];

export function writeRootStandIn(repository: Repository): ObjectId {
  const tree = repository.objects.write('tree', Buffer.alloc(0));
  return writeCommit(repository, { tree, parents: [], message: '' });
}

export function assertLeavesCommit({ isBeforeRoot }: Tip): void {
  if (!isBeforeRoot) return;
  const message = 'That would leave the branch without any commit. Keep one, or delete the branch.';
  throw new PlaitError('nothing-to-do', message);
}

/** Where HEAD would be, had every step been made on disk. */
export class Tip {
  tree: ObjectId;
  /** For HEAD's log: the moves that it has not heard of yet. */
  moves: HeadMove[] = [];
  private isAtStart = false;

  constructor(
    private readonly repository: Repository,
    private readonly state: RebaseState,
    public id: ObjectId,
    private readonly setup: { maker: CommitMaker; action: ByteString },
  ) {
    this.tree = repository.objects.readCommit(id).tree;
  }

  get message(): ByteString {
    return readForReuse(this.repository, this.id).message.replace(/^\n+/, '');
  }

  /** What the tip's changes are measured from; null for a merge. */
  get baseTree(): ObjectId | null {
    const { objects, hash } = this.repository;
    const parents = parentsOf(this.repository, this.id);
    return parents.length > 1 ? null : objects.peelTo(parents[0] ?? hash.emptyTree, 'tree');
  }

  get isBeforeRoot(): boolean {
    return this.id === this.state.rootStandIn;
  }

  /** What to move to for the next commit to be a root. */
  noParent(): ObjectId {
    return (this.state.rootStandIn ??= writeRootStandIn(this.repository));
  }

  /** A commit with these parents needs no copy. */
  canStay(parents: ObjectId[], mergeHeads: ObjectId[] = []): boolean {
    return (
      !this.state.options.force && parents.join() === [...this.asParents(), ...mergeHeads].join()
    );
  }

  start(ontoName: ByteString): void {
    this.moves.push([this.id, `${this.setup.action} (start): checkout ${ontoName}`]);
    this.isAtStart = true;
  }

  /** Makes a commit that stays the starting point, if nothing has happened yet. */
  startAt(id: ObjectId): boolean {
    if (!this.isAtStart || this.isBeforeRoot || this.moves.length === 0) return false;
    this.place(id);
    this.moves[0][0] = id;
    return true;
  }

  fastForward(id: ObjectId): void {
    this.log(id, `${this.setup.action}: fast-forward`);
  }

  moveTo(id: ObjectId, verb: string, what: ByteString): void {
    this.log(id, `${this.setup.action} (${verb}): ${what}`);
  }

  commit(commit: NewCommit): void {
    const { repository } = this;
    const { ignoresDate, copiesAuthorDate } = this.state.options;
    const { tree, message, amends, mergeHeads = [] } = commit;
    const source = amends ? this.id : commit.source;
    const parents = amends ? parentsOf(repository, this.id) : [...this.asParents(), ...mergeHeads];
    const written = source
      ? readForReuse(repository, source).author
      : identityOf(repository, 'author');
    const { config, env } = repository;
    const { time, zone } = ignoresDate
      ? identityOf({ config, env: { ...env, GIT_COMMITTER_DATE: undefined } }, 'committer')
      : written;
    const author = { ...written, time, zone };
    const committer = {
      ...identityOf(repository, 'committer'),
      ...(copiesAuthorDate && { time, zone }),
    };
    const id = this.setup.maker({ tree, parents, message, author, committer }, commit);
    this.moveTo(id, commit.verb, repository.objects.readCommit(id).message.split('\n', 1)[0]);
  }

  private asParents(): ObjectId[] {
    return this.isBeforeRoot ? [] : [this.id];
  }

  private log(id: ObjectId, message: ByteString): void {
    this.isAtStart = false;
    if (id !== this.id) this.moves.push([id, message]);
    this.place(id);
  }

  private place(id: ObjectId): void {
    this.id = id;
    this.tree = this.repository.objects.readCommit(id).tree;
  }
}
