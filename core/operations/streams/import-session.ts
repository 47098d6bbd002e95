import { appendFileSync } from 'node:fs';
import { formatMode } from '../../diff/change';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { isObjectId, type ObjectId } from '../../format/hash';
import {
  badStream,
  parseMark,
  parseStreamPath,
  splitWord,
  type ImportStream,
} from '../../format/import-stream';
import { quotePath } from '../../format/quote';
import { objectTypeOfMode } from '../../format/tree';
import { isAncestor } from '../../history/ancestry';
import { resolveRevision } from '../../history/revisions/revision';
import { invalidRefName, isStorableRefName } from '../../store/refs/ref-names';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { ImportSettings } from './import-settings';
import { ImportedObjects } from './imported-objects';
import { readMarks, writeMarks, type Marks } from './marks';
import { TreeDraft } from './tree-draft';

export interface RefMove {
  name: ByteString;
  from: ObjectId | null;
  to: ObjectId | null;
}

export interface ImportHooks {
  /** Is given the answers to `ls`, `cat-blob` and `get-mark`, which the other side waits for. */
  onAnswer?: (bytes: ByteString | Buffer) => void;
  /** Is given each `progress` line. */
  onProgressLine?: (line: ByteString) => void;
  /** Makes the moves, in place of the import. The objects are there by then. */
  moveRefs?: (moves: (RefMove & RefUpdate)[]) => void;
  /** Replaces no tag, deletes no ref and forces no branch, whatever the stream says. */
  onlyAdds?: boolean;
  /** Moves no ref before the end, so that an import is all or nothing. */
  ignoresCheckpoints?: boolean;
}

/** What an import knows so far: marks, branches and objects. */
export class ImportSession {
  readonly objects: ImportedObjects;
  readonly marks: Marks = new Map();
  /** Null for one that has been reset to nothing, and the null id for one to delete. */
  readonly branches = new Map<ByteString, ObjectId | null>();
  readonly tags = new Map<ByteString, ObjectId>();
  /** Commits of submodules, by the ids that they had before a conversion. */
  readonly submoduleCommits = new Map<ObjectId, ObjectId>();
  readonly moved = new Set<ByteString>();
  /** Refs left alone, because moving them would lose something. */
  readonly refused = new Set<ByteString>();
  private lastBlob?: ObjectId;

  constructor(
    readonly repository: Repository,
    readonly stream: ImportStream,
    readonly settings: ImportSettings,
    readonly hooks: ImportHooks,
  ) {
    this.objects = new ImportedObjects(repository, settings, (path) => {
      const tips = [...this.branches.values(), ...this.tags.values()].filter(Boolean);
      if (settings.edgesOut) appendFileSync(settings.edgesOut, `${path}: ${tips.join(' ')}\n`);
    });
  }

  loadMarks(): void {
    for (const { file, mayBeAbsent } of this.settings.marksIn) {
      for (const [mark, id] of readMarks(file, mayBeAbsent)) {
        this.objects.typeOf(id);
        this.marks.set(mark, id);
      }
    }
    for (const [name, { from, to }] of this.settings.submoduleMarks) {
      if (!from || !to) throw badStream(`The submodule ${name} needs marks both from and to.`);
      const converted = readMarks(to);
      for (const [mark, id] of readMarks(from))
        this.submoduleCommits.set(id, converted.get(mark) ?? id);
    }
  }

  /** Reads the `mark` that may come next. Gives what records the object under it. */
  readMark(): (id: ObjectId) => ObjectId {
    const text = this.stream.optional('mark');
    const mark = text === undefined ? 0 : parseMark(text);
    return (id) => (mark && this.marks.set(mark, id), id);
  }

  /** `earlier` is the file that it replaces, where that is known. */
  readBlob(earlier?: ObjectId): ObjectId {
    return (this.lastBlob = this.objects.add('blob', this.stream.data(), earlier ?? this.lastBlob));
  }

  checkedName(name: ByteString): ByteString {
    if (!isStorableRefName(name)) throw invalidRefName(name);
    return name;
  }

  /** A mark or a whole id. */
  dataRef(text: ByteString): ObjectId {
    const id = text.startsWith(':') ? this.marks.get(parseMark(text)) : text.toLowerCase();
    if (id === undefined) throw badStream(`The mark ${text} has not been set.`);
    if (!isObjectId(id, this.repository.hash))
      throw badStream(`'${text}' is neither a mark nor a whole id.`);
    return id;
  }

  /** A branch of this import, a mark, or any revision. */
  resolve(text: ByteString): ObjectId {
    const tip = this.branches.get(text);
    if (tip === null) throw badStream(`${text} has no commit yet.`);
    if (tip) return tip;
    const isDirect = text.startsWith(':') || isObjectId(text, this.repository.hash);
    return isDirect ? this.dataRef(text) : resolveRevision(this.repository, text);
  }

  commit(text: ByteString): ObjectId {
    return this.objects.peel(this.resolve(text), 'commit');
  }

  /** Answers the next command if it is a question. `active` is the tree of an unfinished commit. */
  answerQuestion(active?: TreeDraft): boolean {
    const { stream, objects } = this;
    const word = /^(ls|cat-blob|get-mark) /.exec(stream.peek() ?? '')?.[1];
    if (!word) return false;
    const rest = stream.required(word);
    const answer = this.hooks.onAnswer ?? (() => {});
    if (word === 'get-mark') answer(`${this.dataRef(`:${parseMark(rest)}`)}\n`);
    else if (word === 'cat-blob') {
      const id = objects.expect(this.dataRef(rest), 'blob');
      const data = objects.read(id);
      for (const part of [`${id} blob ${data.length}\n`, data, '\n']) answer(part);
    } else {
      const [source, spelling] = rest.startsWith('"') ? [null, rest] : splitWord(rest);
      const tree =
        source === null
          ? active
          : new TreeDraft(objects, objects.peel(this.dataRef(source), 'tree'));
      if (!tree) throw badStream('Outside a commit, ls needs a tree to look in.');
      const path = parseStreamPath(spelling);
      const found = tree.get(path);
      const facts =
        found && `${formatMode(found.mode)} ${objectTypeOfMode(found.mode)} ${found.id}\t`;
      answer(`${facts ?? 'missing '}${quotePath(path)}\n`);
    }
    return true;
  }

  /** Keeps the objects, then moves the refs together, then writes the marks. */
  publish(): void {
    const { repository, settings, objects } = this;
    objects.keep();
    const moves: RefMove[] = [];
    for (const [name, tip] of new Map([...this.branches, ...this.tags])) {
      const [from, to] = [
        repository.refs.resolve(name),
        tip === repository.hash.nullId ? null : tip,
      ];
      this.refused.delete(name);
      if (tip === null || from === to) continue;
      if (from && !this.mayReplace(name, from, to)) this.refused.add(name);
      else moves.push({ name, from, to });
    }
    const updates = moves.map((move) => ({ ...move, message: 'fast-import' }));
    if (this.hooks.moveRefs) this.hooks.moveRefs(updates);
    else updateRefs(repository, updates);
    for (const { name } of moves) this.moved.add(name);
    if (settings.marksOut) writeMarks(settings.marksOut, this.marks);
  }

  private mayReplace(name: ByteString, from: ObjectId, to: ObjectId | null): boolean {
    const { repository, settings, hooks } = this;
    if (to === null || this.tags.has(name)) return !hooks.onlyAdds;
    if (hooks.onlyAdds ? name.startsWith('refs/tags/') : settings.isForced) return !hooks.onlyAdds;
    const before = repository.objects.peel(from);
    return before.type === 'commit' && isAncestor(repository, before.id, to);
  }

  get warnings(): string[] {
    return [...this.refused].map(
      (name) =>
        `${toDisplayText(name)} was not moved, since ${name.startsWith('refs/tags/') ? 'the imported tag is another one' : 'it has commits that the imported history lacks'}.`,
    );
  }
}
