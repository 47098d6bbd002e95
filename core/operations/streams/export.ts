import { blobReader } from '../../diff/content';
import { detectRenames } from '../../diff/renames';
import { diffTrees } from '../../diff/tree-diff';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { findHeader, parseHeaders, type Header } from '../../format/headers';
import { isSignatureHeader, signatureFormatOf, splitSignedTag } from '../../format/signature';
import { Mode } from '../../format/tree';
import { readRecodedCommit } from '../../history/commit-encoding';
import { tipsOf } from '../../history/revisions/revision-arguments';
import { refsNamedBy } from '../../history/revisions/revision-refs';
import { walkCommits, type WalkedCommit } from '../../history/walking/walk';
import { mapToDestination } from '../../store/refs/refspec';
import type { Repository } from '../../store/repository';
import { changeCommands } from './export-changes';
import type { ExportRequest } from './export-request';
import type { Marks } from './marks';

const dataOf = (bytes: ByteString) => `data ${bytes.length}\n${bytes}`;

class Exporter {
  private readonly marks: Marks;
  private readonly markOf = new Map<ObjectId, number>();
  private lastMark = 0;
  private objectCount = 0;

  constructor(
    private readonly repository: Repository,
    private readonly request: ExportRequest,
  ) {
    this.marks = request.marks ?? new Map<number, ObjectId>();
    for (const [mark, id] of this.marks) {
      this.markOf.set(id, mark);
      this.lastMark = Math.max(this.lastMark, mark);
    }
  }

  *pieces(): Generator<ByteString | Buffer> {
    const { repository, request } = this;
    const refs = this.namedRefs();
    const tips = tipsOf(repository, request.revisions);
    const commits = [
      ...walkCommits(repository, tips, { ...request.walk, order: 'topo', reverse: true }),
    ];
    const sources = this.sourcesOf(refs, commits);
    const ends = new Map<ByteString, ObjectId>();
    if (request.usesDone) yield 'feature done\n';
    for (const [nth, commit] of commits.entries()) {
      request.onCommit?.(nth, commits.length);
      if (this.markOf.has(commit.id)) continue;
      const ref = sources.get(commit.id)!;
      yield* this.commit(commit, ref);
      ends.set(ref, commit.id);
    }
    const listed = [...refs].sort(([a], [b]) => (a < b ? 1 : -1));
    for (const [name, id] of listed) {
      const type = repository.objects.info(id)?.type;
      if (type === 'commit') {
        const kept = this.nearestKept(id);
        if (!kept || ends.get(name) !== kept) yield this.reset(name, kept);
      } else if (type !== 'tag')
        this.warn(`${name} points at a ${type}, which a stream cannot say. It is left out.`);
    }
    for (const [name, id] of listed.reverse()) {
      if (repository.objects.info(id)?.type === 'tag') yield* this.tag(name, id);
    }
    if (request.usesDone) yield 'done\n';
  }

  private namedRefs(): Map<ByteString, ObjectId> {
    const { repository, request } = this;
    const refs = new Map<ByteString, ObjectId>();
    for (const { name, ref, id, exclude } of request.revisions) {
      const found = exclude ? undefined : (ref ?? refsNamedBy(repository, name).at(0));
      const full = found && repository.refs.follow(found).name;
      if (full) refs.set(mapToDestination(request.refspecs ?? [], full) ?? full, id);
    }
    return refs;
  }

  /** The ref on which each commit is made: its own, or else that of its newest child. */
  private sourcesOf(refs: Map<ByteString, ObjectId>, commits: WalkedCommit[]) {
    const { objects } = this.repository;
    const sources = new Map<ObjectId, ByteString>();
    const claim = (id: ObjectId | null, name: ByteString) =>
      id && !sources.has(id) && sources.set(id, name);
    for (const [name, id] of refs) {
      const end = objects.peel(id);
      if (end.type === 'commit') claim(this.firstOnPaths(end.id), name);
    }
    for (const { id, parents } of [...commits].reverse()) {
      const name = sources.get(id) ?? this.nameForUnnamed(refs);
      sources.set(id, name);
      for (const parent of parents) claim(parent, name);
    }
    return sources;
  }

  /** Filters can cut a commit off from every ref. It then borrows one, which is put right at the end. */
  private nameForUnnamed(refs: Map<ByteString, ObjectId>): ByteString {
    const isWhole = this.request.revisions.every(
      ({ name, exclude }) => exclude || refsNamedBy(this.repository, name).length > 0,
    );
    if (isWhole) return [...refs.keys()][0];
    throw new PlaitError(
      'bad-argument',
      'A stream puts every commit on a ref. Name branches or tags, not ids.',
    );
  }

  private firstOnPaths(id: ObjectId): ObjectId | null {
    const { pathspec } = this.request.walk ?? {};
    if (!pathspec || pathspec.isEmpty) return id;
    const tips = tipsOf(this.repository, [{ name: id, id, exclude: false }]);
    for (const commit of walkCommits(this.repository, tips, { pathspec, maxCount: 1 }))
      return commit.id;
    return null;
  }

  /** The commit that stands for this one in the stream, if any does. */
  private nearestKept(id: ObjectId): ObjectId | null {
    const kept = this.markOf.has(id) ? id : this.firstOnPaths(id);
    return kept && (this.markOf.has(kept) || this.request.namesExcludedParents) ? kept : null;
  }

  private reset(name: ByteString, to: ObjectId | null): ByteString {
    return `reset ${name}\nfrom ${to ? this.nameOf(to) : this.repository.hash.nullId}\n\n`;
  }

  private nameOf(id: ObjectId): string {
    return this.markOf.has(id) ? `:${this.markOf.get(id)}` : id;
  }

  private newMark(id: ObjectId): string {
    this.markOf.set(id, ++this.lastMark);
    this.marks.set(this.lastMark, id);
    return `mark :${this.lastMark}\n`;
  }

  private origin(id: ObjectId): string {
    return this.request.showsOriginalIds ? `original-oid ${id}\n` : '';
  }

  private progress(): string {
    const isDue = ++this.objectCount % (this.request.progressEvery ?? 0) === 0;
    return isDue ? `progress ${this.objectCount} objects\n` : '';
  }

  private warn(message: ByteString): void {
    this.request.onWarning?.(toDisplayText(message));
  }

  private keepsSignature(
    mode: ExportRequest['signedTags'],
    what: ByteString,
    flag: string,
  ): boolean {
    if (mode === 'abort') {
      throw new PlaitError(
        'bad-argument',
        `${toDisplayText(what)} is signed. Say what to do with ${flag}.`,
      );
    }
    const isKept = !mode?.endsWith('strip');
    if (mode?.startsWith('warn'))
      this.warn(`${what} is exported ${isKept ? 'with' : 'without'} its signature.`);
    return isKept;
  }

  private *blob(id: ObjectId): Generator<ByteString | Buffer> {
    if (this.markOf.has(id) || this.request.omitsData) return;
    const data = this.repository.objects.readBlob(id);
    yield* [
      `blob\n${this.newMark(id)}${this.origin(id)}data ${data.length}\n`,
      data,
      `\n${this.progress()}`,
    ];
  }

  private signatures(id: ObjectId, headers: Header[]): ByteString {
    const { signedCommits = 'strip' } = this.request;
    const found = headers.filter(([name]) => isSignatureHeader(name));
    if (
      found.length === 0 ||
      !this.keepsSignature(signedCommits, `Commit ${id}`, '--signed-commits')
    )
      return '';
    const spell = ([name, text]: Header) =>
      `gpgsig ${name === 'gpgsig' ? 'sha1' : 'sha256'} ${signatureFormatOf(text) ?? 'unknown'}\n${dataOf(`${text}\n`)}\n`;
    return found.map(spell).join('');
  }

  private *commit({ id, parents }: WalkedCommit, ref: ByteString): Generator<ByteString | Buffer> {
    const { request } = this;
    const { objects } = this.repository;
    let { headers, message } = parseHeaders(objects.readAs(id, 'commit'));
    if (findHeader(headers, 'encoding') && request.reencode !== 'no') {
      if (request.reencode !== 'yes') {
        throw new PlaitError(
          'bad-encoding',
          `Commit ${id} declares an encoding. Give --reencode=yes or no.`,
        );
      }
      ({ headers, message } = parseHeaders(readRecodedCommit(objects, id).data));
    }
    const kept = parents.filter(
      (parent) => this.markOf.has(parent) || request.namesExcludedParents,
    );
    const base = kept.length > 0 && !request.listsFullTree ? objects.peelTo(kept[0], 'tree') : null;
    const found = diffTrees(objects, base, objects.peelTo(id, 'tree'), {
      pathspec: request.walk?.pathspec,
    });
    const oldFiles = () => diffTrees(objects, base, null).map(({ before }) => before);
    const changes = request.renames
      ? detectRenames(found, blobReader(objects), request.renames, oldFiles).changes
      : found;
    for (const { after } of changes) {
      if (after.mode !== Mode.absent && after.mode !== Mode.submodule) yield* this.blob(after.id);
    }
    const header = (name: string) =>
      findHeader(headers, name) ? `${name} ${findHeader(headers, name)}\n` : '';
    yield [
      kept.length === 0 ? `reset ${ref}\n` : '',
      `commit ${ref}\n${this.newMark(id)}${this.origin(id)}${header('author')}${header('committer')}`,
      this.signatures(id, headers),
      header('encoding'),
      dataOf(message),
      ...kept.map((parent, nth) => `${nth === 0 ? 'from' : 'merge'} ${this.nameOf(parent)}\n`),
      request.listsFullTree ? 'deleteall\n' : '',
      changeCommands(changes, (file, mode) => (mode === Mode.submodule ? file : this.nameOf(file))),
      `\n${this.progress()}`,
    ].join('');
  }

  private *tag(ref: ByteString, id: ObjectId): Generator<ByteString | Buffer> {
    const { request } = this;
    const { objects } = this.repository;
    const { signedTags = 'abort', filteredTags = 'abort' } = request;
    if (this.markOf.has(id) && objects.readTag(id).name === ref.replace('refs/tags/', '')) return;
    if (objects.peel(id).type === 'tree')
      return this.warn(`${ref} is a tag of a tree, which a stream cannot say. It is left out.`);
    const data = objects.readAs(id, 'tag');
    const unsigned = splitSignedTag(data)?.payload;
    const isWhole = !unsigned || this.keepsSignature(signedTags, `Tag ${ref}`, '--signed-tags');
    const { headers, message } = parseHeaders(isWhole ? data : unsigned);
    const { object, type, name: ownName } = objects.readTag(id);
    let target: ObjectId | null = object;
    if (type === 'blob') yield* this.blob(object);
    else if (type === 'tag') {
      if (!request.marksTags) {
        throw new PlaitError(
          'bad-argument',
          `${toDisplayText(ref)} is a tag of a tag, which needs --mark-tags.`,
        );
      }
      // The inner tag keeps its name, and so its id. It gets a ref only if it had one.
      const inner = `refs/tags/${objects.readTag(object).name}`;
      const isNew = !this.markOf.has(object);
      yield* this.tag(inner, object);
      if (isNew && !this.repository.refs.exists(inner)) yield this.reset(inner, null);
      if (!this.markOf.has(object)) return;
    } else if (this.nearestKept(object) !== object) {
      if (filteredTags === 'drop') return;
      if (filteredTags === 'abort') {
        const reason = `${toDisplayText(ref)} is on a commit that is left out. Give --tag-of-filtered-object=drop or rewrite.`;
        throw new PlaitError('bad-argument', reason);
      }
      target = this.nearestKept(object);
    }
    if (!target) {
      yield this.reset(ref, null);
      return;
    }
    const faked = request.fakesTagger
      ? 'Unspecified Tagger <unspecified-tagger> 0 +0000'
      : undefined;
    const tagger = findHeader(headers, 'tagger') ?? faked;
    const name = ref.startsWith('refs/tags/') ? ref.slice('refs/tags/'.length) : ownName;
    yield `tag ${name}\n${request.marksTags ? this.newMark(id) : ''}from ${this.nameOf(target)}\n`;
    yield `${this.origin(id)}${tagger ? `tagger ${tagger}\n` : ''}${dataOf(message)}\n`;
  }
}

/** History as a fast-import stream, made as it is pulled. */
export function* exportStream(repository: Repository, request: ExportRequest): Generator<Buffer> {
  for (const piece of new Exporter(repository, request).pieces()) {
    yield typeof piece === 'string' ? toBuffer(piece) : piece;
  }
}
