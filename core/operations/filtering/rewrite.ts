import { createHash } from 'node:crypto';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { formatCommit, type Commit } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ObjectType } from '../../format/object';
import { literalPathspec, type Pathspec } from '../../format/patterns/pathspec';
import { isSignatureHeader } from '../../format/signature';
import type { Tag } from '../../format/tag';
import { readRecodedCommit } from '../../history/commit-encoding';
import type { LinkedCommit } from '../../history/walking/simplify-merges';
import { Meter, type PackJob } from '../../store/packing/job';
import type { Repository } from '../../store/repository';
import { PathRemover } from './path-remover';
import { assertUnmoved, planRefMoves, planTagMoves, tagsFolder } from './ref-moves';
import type { RefMove, TagMove } from './ref-moves';
import { folderFrom, pathspecFrom, personRule, textRule, type FilterRules } from './rules';
import { isEmptyCommit, Selection, subtreeOf } from './selection';

export interface FilterRequest extends FilterRules {
  /** Full names, or HEAD. By default every branch, a detached HEAD and, if they move, every tag. */
  refs?: ByteString[];
  prunesEmpty?: boolean;
  movesTags?: boolean;
}

/** Takes new objects. A preview only works out their ids. */
interface ObjectSink {
  write(type: ObjectType, data: Buffer, family?: string): ObjectId;
}

function refsOf({ refs }: Repository, request: FilterRequest): ByteString[] {
  const under = (folder: string) => refs.list(folder).flatMap((it) => (it.target ? [] : it.name));
  if (!request.refs) {
    const detached = refs.currentBranch() === null ? ['HEAD'] : [];
    return [...detached, ...under('refs/heads/'), ...(request.movesTags ? under(tagsFolder) : [])];
  }
  const absent = request.refs.find((name) => !refs.exists(name));
  if (absent === undefined) return [...new Set(request.refs.map((name) => refs.follow(name).name))];
  throw new PlaitError(
    'not-found',
    `There is no ${toDisplayText(absent)}. Choose the branches again.`,
  );
}

/** One pass of the built-in filters. It reads the repository, and gives new objects to a sink. */
export class Rewrite {
  readonly subfolder: ByteString;
  readonly pathspec: Pathspec;
  readonly remover: PathRemover;
  readonly selection: Selection;
  /** Old ids. A commit that would come out the same is left as it is, with its signature. */
  readonly rewritten: ObjectId[] = [];
  readonly dropped: ObjectId[] = [];
  readonly renamed: ObjectId[] = [];
  readonly reworded: ObjectId[] = [];
  signedCount = 0;
  /** The first message that changed. */
  example?: { before: ByteString; after: ByteString };
  readonly moves: RefMove[];
  readonly tagMoves: TagMove[];
  /** The refs that were asked for and stay. */
  readonly unchanged: ByteString[];
  /** Differs as soon as a chosen ref, or a tag that would move, is anywhere else. */
  readonly fingerprint: string;
  private readonly newTrees = new Map<ObjectId, ObjectId>();
  private readonly changePerson;
  private readonly changeText;

  constructor(
    private readonly repository: Repository,
    private readonly request: FilterRequest,
    private readonly sink: ObjectSink,
    job: PackJob = {},
  ) {
    const { refs, objects } = repository;
    this.changePerson = personRule(request.person);
    this.changeText = textRule(request.text);
    this.subfolder = folderFrom(toByteString(request.subfolder ?? ''));
    this.pathspec = pathspecFrom(request.paths ?? []);
    this.remover = this.removerInto(sink, job.throwIfCancelled);
    const names = refsOf(repository, request);
    const found = new Map(names.map((name) => [name, refs.resolve(name)]));
    const tips = names
      .map((it) => objects.peel(found.get(it)!))
      .filter((it) => it.type === 'commit');
    const pathspec = this.subfolder ? literalPathspec([this.subfolder]) : undefined;
    const selection = (this.selection = new Selection(repository, tips, { pathspec }, job));
    const meter = new Meter(job, 'Filtering commits', selection.commits.length);
    for (const commit of selection.commits) {
      selection.results.set(commit.id, this.rewrite(commit));
      meter.step();
    }
    const isFolder = [...this.newTrees.values()].some((tree) => tree !== objects.hash.emptyTree);
    if (this.subfolder && !isFolder && this.remover.removed.size === 0) {
      const message = `No commit has a folder '${toDisplayText(this.subfolder)}'. Give its path from the top.`;
      throw new PlaitError('not-found', message);
    }
    const chosen = new Set(selection.commits.map(({ id }) => id));
    const walked = new Set(selection.walked.map(({ id }) => id));
    for (const id of walked) if (!chosen.has(id)) this.dropped.push(id);
    this.tagMoves = request.movesTags
      ? planTagMoves(repository, {
          resultOf: (commit) => (walked.has(commit) ? selection.nearestResult(commit) : undefined),
          edit: (tag) => this.editTag(tag),
          store: (data) => sink.write('tag', data),
        })
      : [];
    const plan = planRefMoves(repository, selection, names);
    assertUnmoved(repository, found);
    this.moves = [
      ...plan.moves.filter(({ name }) => !name.startsWith(tagsFolder)),
      ...this.tagMoves,
    ];
    this.unchanged = plan.unchanged;
    const basis = JSON.stringify([[...found], this.moves]);
    this.fingerprint = createHash('sha256').update(basis).digest('hex');
  }

  /** The objects that held what was taken out. */
  get purged(): ObjectId[] {
    const blobs = [...this.remover.removed.values()].flatMap((versions) => [...versions]);
    const commits = this.subfolder
      ? [...this.rewritten, ...this.dropped]
      : [...this.renamed, ...this.reworded];
    const tags = this.tagMoves.flatMap(({ edited }) => edited ?? []);
    return [...blobs.filter((id) => id !== this.repository.hash.emptyBlob), ...commits, ...tags];
  }

  /** Of an old or a new commit. */
  readonly treeOf = (commit: ObjectId): ObjectId =>
    this.newTrees.get(commit) ?? this.repository.objects.readCommit(commit).tree;

  /** Makes what one tree becomes once more, for a sink from which it can be read. */
  copyTreeInto(sink: ObjectSink, tree: ObjectId): ObjectId {
    return this.filterTree(tree, this.removerInto(sink));
  }

  private removerInto(sink: ObjectSink, throwIfCancelled?: () => void): PathRemover {
    const store = (data: Buffer, folder: ByteString) => sink.write('tree', data, folder);
    return new PathRemover(this.repository.objects, this.pathspec, store, throwIfCancelled);
  }

  private filterTree(tree: ObjectId, remover: PathRemover): ObjectId {
    const root = this.subfolder ? subtreeOf(this.repository.objects, tree, this.subfolder) : tree;
    return this.pathspec.isEmpty ? root : remover.filter(root);
  }

  private editTag(tag: Tag): Tag {
    const tagger = tag.tagger && this.changePerson(tag.tagger);
    const message = this.changeText(tag.message);
    return tagger === tag.tagger && message === tag.message ? tag : { ...tag, tagger, message };
  }

  private rewrite(linked: LinkedCommit): ObjectId[] {
    const { repository, sink } = this;
    const { id } = linked;
    const old = readRecodedCommit(repository.objects, id);
    const commit: Commit = {
      tree: this.filterTree(old.tree, this.remover),
      parents: this.selection.newParentsOf(linked),
      author: this.changePerson(old.author),
      committer: this.changePerson(old.committer),
      extraHeaders: old.extraHeaders.filter(([name]) => name === 'encoding'),
      message: this.changeText(old.message),
    };
    const { tree, parents, message } = commit;
    const isRenamed = commit.author !== old.author || commit.committer !== old.committer;
    if (isRenamed) this.renamed.push(id);
    if (message !== old.message) {
      this.reworded.push(id);
      this.example ??= { before: old.message, after: message };
    }
    if (this.request.prunesEmpty && isEmptyCommit(repository, tree, parents, this.treeOf)) {
      this.dropped.push(id);
      return parents;
    }
    const keepsParents = parents.join() === (repository.grafts.get(id) ?? old.parents).join();
    let result = id;
    if (isRenamed || message !== old.message || tree !== old.tree || !keepsParents) {
      // Plait always finds the empty tree, but other programs need it stored.
      if (tree === repository.hash.emptyTree) sink.write('tree', Buffer.alloc(0));
      if (old.extraHeaders.some(([name]) => isSignatureHeader(name))) this.signedCount++;
      this.rewritten.push(id);
      result = sink.write('commit', formatCommit(commit));
    }
    this.newTrees.set(result, tree);
    return [result];
  }
}
