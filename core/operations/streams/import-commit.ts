import { toBuffer, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import {
  badStream,
  parseStreamPath,
  parseStreamPaths,
  splitWord,
} from '../../format/import-stream';
import type { StoredFile } from '../../format/index-file/index-entry';
import { assertSafePath } from '../../format/path';
import { Mode, objectTypeOfMode } from '../../format/tree';
import type { ImportSession } from './import-session';
import { NoteDraft } from './note-draft';
import { TreeDraft } from './tree-draft';

interface Draft {
  tree: TreeDraft;
  notes?: NoteDraft;
}

const modes = new Map<number, number>([
  [0o644, Mode.file],
  [0o755, Mode.executable],
  ...[Mode.file, Mode.executable, Mode.symlink, Mode.submodule, Mode.tree].map(
    (it) => [it, it] as const,
  ),
]);

/** Reads `commit` commands. The trees of the latest few stay in memory for their children. */
export class CommitImporter {
  private readonly drafts = new Map<ObjectId, Draft>();

  constructor(private readonly session: ImportSession) {}

  /** The `from` that may come next: undefined without one, and the null id for a deletion. */
  readStart(ref: ByteString): ObjectId | undefined {
    const { session } = this;
    const from = session.stream.optional('from');
    if (from === ref)
      throw badStream(`A branch cannot start from itself. Write ${ref}^0 to continue it.`);
    return from === undefined || from === session.repository.hash.nullId
      ? from
      : session.commit(from);
  }

  read(ref: ByteString): void {
    const { session, drafts } = this;
    const { stream, settings, objects, repository } = session;
    const mark = session.readMark();
    stream.optional('original-oid');
    const authorLine = stream.optional('author');
    const author = authorLine === undefined ? undefined : settings.person(authorLine);
    const committer = settings.person(stream.required('committer'));
    const signatures = this.readSignatures();
    const encoding = stream.optional('encoding');
    const message = stream.data();
    const start = this.readStart(ref) ?? session.branches.get(ref);
    const parents = start && start !== repository.hash.nullId ? [start] : [];
    const draft = this.draftFrom(parents.at(0));
    for (let other; (other = stream.optional('merge')) !== undefined;)
      parents.push(session.commit(other));
    while (session.answerQuestion(draft.tree) || this.readChange(draft));
    draft.notes?.rebalance();
    const headers = [
      `tree ${draft.tree.save()}`,
      ...parents.map((parent) => `parent ${parent}`),
      `author ${author ?? committer}`,
      `committer ${committer}`,
      ...(encoding ? [`encoding ${encoding}`] : []),
      ...signatures,
    ];
    const id = objects.add(
      'commit',
      Buffer.concat([toBuffer(`${headers.join('\n')}\n\n`), message]),
    );
    session.branches.set(ref, mark(id));
    drafts.set(id, draft);
    if (drafts.size > settings.activeBranches) drafts.delete([...drafts.keys()][0]);
  }

  private readSignatures(): ByteString[] {
    const { stream } = this.session;
    const headers: ByteString[] = [];
    for (let kind; (kind = stream.optional('gpgsig')) !== undefined;) {
      if (!/^sha(1|256)( |$)/.test(kind))
        throw badStream(`A signature is for sha1 or sha256, not '${kind}'.`);
      const text = stream.data().toString('latin1').replace(/\n$/, '').replaceAll('\n', '\n ');
      headers.push(`${kind.startsWith('sha1') ? 'gpgsig' : 'gpgsig-sha256'} ${text}`);
    }
    return headers;
  }

  private draftFrom(parent?: ObjectId): Draft {
    const { objects } = this.session;
    const kept = parent && this.drafts.get(parent);
    if (parent) this.drafts.delete(parent);
    return kept || { tree: new TreeDraft(objects, parent ? objects.peel(parent, 'tree') : null) };
  }

  private readChange(draft: Draft): boolean {
    const { session } = this;
    const { tree } = draft;
    if (!/^([MDCRN] |deleteall$)/.test(session.stream.peek() ?? '')) return false;
    const line = session.stream.next()!;
    const [letter, rest] = [line[0], line.slice(2)];
    if (letter !== 'N') draft.notes = undefined;
    if (letter === 'd') tree.remove('');
    else if (letter === 'D') tree.remove(parseStreamPath(rest));
    else if (letter === 'M') this.modify(tree, rest);
    else if (letter === 'N') {
      const [source, annotated] = splitWord(rest);
      const commit = session.commit(annotated);
      const { hash } = session.repository;
      const blob = source === hash.nullId ? null : this.content(tree, source, Mode.file);
      (draft.notes ??= new NoteDraft(tree, hash)).set(commit, blob);
    } else {
      const [from, to] = parseStreamPaths(rest);
      const found = tree.get(from);
      if (!found)
        throw badStream(`There is no '${from}' to ${letter === 'R' ? 'rename' : 'copy'}.`);
      if (letter === 'R') tree.remove(from);
      this.place(tree, to, found);
    }
    return true;
  }

  private modify(tree: TreeDraft, text: ByteString): void {
    const [digits, rest] = splitWord(text);
    const [source, spelling] = splitWord(rest);
    const mode = /^[0-7]+$/.test(digits) ? modes.get(parseInt(digits, 8)) : undefined;
    if (!mode) throw badStream(`'${digits}' is not the mode of a file, link, folder or submodule.`);
    const path = parseStreamPath(spelling);
    if (path) assertSafePath(path, mode);
    this.place(tree, path, { mode, id: this.content(tree, source, mode, path) });
  }

  private place(tree: TreeDraft, path: ByteString, file: StoredFile): void {
    if (path) assertSafePath(path, file.mode);
    if (file.id === this.session.repository.hash.emptyTree) tree.remove(path);
    else tree.set(path, file);
  }

  private content(tree: TreeDraft, source: ByteString, mode: number, path?: ByteString): ObjectId {
    const { session } = this;
    const type = objectTypeOfMode(mode);
    if (source === 'inline') {
      if (type !== 'blob') throw badStream('A folder or a submodule cannot be given inline.');
      while (session.answerQuestion(tree));
      return session.readBlob(path ? tree.get(path)?.id : undefined);
    }
    const id = session.dataRef(
      (type === 'commit' && session.submoduleCommits.get(source)) || source,
    );
    const isForeign = type === 'commit' && !source.startsWith(':');
    const isEmptyFolder = type === 'tree' && id === session.repository.hash.emptyTree;
    return isForeign || isEmptyFolder ? id : session.objects.expect(id, type);
  }
}
