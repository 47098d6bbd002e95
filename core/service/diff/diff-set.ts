import { isMove } from '../../diff/change';
import type { FileDiffer } from '../../diff/file-diff';
import { PlaitError } from '../../format/errors';
import { BoundedCache } from '../../store/bounded-cache';
import type { ChangedFile, DiffAnswer, DiffAnswers, DiffOpening } from '../contract/diff';
import type { DiffOptions, DiffQuestion, FileCounts, FileDiff } from '../contract/diff';
import type { FindHit, MovedCode, QuestionOf } from '../contract/diff';
import { literalPattern, maxFindHits } from '../model/diff-lines';
import { ComparedText } from './compared-text';
import { FileExaminer, type Effort, type ExaminedFile, type ShownChange } from './file-examiner';
import { imageTypeOf } from './file-kinds';
import { findMovedCode } from './moved-code';

export type { ShownChange };

/** More lines than the tallest window shows. */
const screenful = 120;
/** What a file's header and margins take, in lines. */
const fileOverhead = 2;
const mostLinesAtOnce = 2000;
/** Work on many files stops after this long, so that the next click never waits for it. */
const sliceMilliseconds = 15;
const openingCountMilliseconds = 4;
/** Moved code is only an ornament, so it gives way sooner. */
const moveSliceMilliseconds = 3;
const cacheBytes = 32 * 1024 * 1024;

type Cancellation = Effort['throwIfCancelled'];

/**
 * Answers the window's questions about a list of changed files. It knows nothing of commits: the
 * differ's reader decides where content comes from.
 */
export class DiffSet {
  private readonly examiner: FileExaminer;
  private readonly examined = new BoundedCache<ShownChange, ExaminedFile>(cacheBytes, weigh);
  /** The last files shown on request, which may be too large for the cache. */
  private requested: { change: ShownChange; file: ExaminedFile }[] = [];
  private moves?: Generator<void, MovedCode[]> | MovedCode[];

  constructor(
    private changes: ShownChange[],
    differ: FileDiffer,
    options: DiffOptions,
  ) {
    this.examiner = new FileExaminer(differ, options);
  }

  get isEmpty(): boolean {
    return this.changes.length === 0;
  }

  /** Drops the files of a combined diff in which the merge only took one side or the other. */
  dropCleanlyMerged(throwIfCancelled: Cancellation): void {
    this.changes = this.changes.filter((change) => {
      const { before, after, otherParents = [] } = change;
      if ([before, ...otherParents].some(({ mode }) => mode !== after.mode)) return true;
      const { content } = this.examine(change, { throwIfCancelled });
      return !(content instanceof ComparedText) || content.outline.hunks.length > 0;
    });
  }

  /** `screenLines` is how many lines the window has room for. */
  open(throwIfCancelled: Cancellation, screenLines = screenful): DiffOpening {
    const diffs: FileDiff[] = [];
    for (let lines = 0; lines < screenLines && diffs.length < this.changes.length;) {
      const diff = this.diff(diffs.length, { throwIfCancelled }, screenLines);
      const pages = diff.body.kind === 'text' ? diff.body.pages : [];
      lines += pages.reduce((sum, page) => sum + page.lines.length, fileOverhead);
      diffs.push(diff);
    }
    const counts = diffs.map((diff) => diff.counts);
    const deadline = performance.now() + openingCountMilliseconds;
    while (counts.length < this.changes.length && performance.now() < deadline) {
      counts.push(this.counts(counts.length, throwIfCancelled));
    }
    return { files: this.changes.map(listed), diffs, counts };
  }

  answer(question: DiffQuestion, throwIfCancelled: Cancellation): DiffAnswer {
    const textOf = (file: number) => this.text(file, throwIfCancelled);
    switch (question.kind) {
      case 'diffs': {
        const effort = { evenIfWithheld: question.evenIfWithheld, throwIfCancelled };
        return forOneSlice(question.files, (file) => this.diff(file, effort));
      }
      case 'counts':
        return forOneSlice(question.files, (file) => this.counts(file, throwIfCancelled));
      case 'lines':
        return textOf(question.file).pages(question.spans, mostLinesAtOnce, question.from);
      case 'source':
        return textOf(question.file).source(question.version, question.lineCount);
      case 'copy':
        return textOf(question.file).copy(question);
      case 'images':
        return this.images(this.changeAt(question.file));
      case 'moves':
        return this.seekMoves();
      case 'find':
        return forOneSlice(question.files, (file) => this.find(file, question, throwIfCancelled));
    }
  }

  private diff(file: number, effort: Effort, lineLimit = screenful): FileDiff {
    const change = this.changeAt(file);
    const { content, ...facts } = this.examine(change, effort);
    const counts = countsOf(content);
    if (!(content instanceof ComparedText)) return { ...facts, counts, body: content };
    const { before, otherParents = [], after } = change;
    const { runs, hunks } = content.outline;
    const body = {
      kind: 'text' as const,
      versionIds: [before, ...otherParents, after].map(({ id }) => id),
      runs,
      hunks: content.hunks(),
      pages: content.pages(hunks, lineLimit),
      isTranscoded: content.texts.some((text) => text.isTranscoded),
    };
    return { ...facts, counts, body };
  }

  private counts(file: number, throwIfCancelled: Cancellation): FileCounts {
    return countsOf(this.examine(this.changeAt(file), { throwIfCancelled }).content);
  }

  private seekMoves(): DiffAnswers['moves'] {
    this.moves ??= findMovedCode(this.outlines());
    const deadline = performance.now() + moveSliceMilliseconds;
    while (!Array.isArray(this.moves)) {
      const step = this.moves.next();
      if (step.done) this.moves = step.value;
      else if (performance.now() > deadline) return null;
    }
    return this.moves;
  }

  /** It outlives any one call, so none may cancel it. */
  private *outlines() {
    for (const change of this.changes) {
      const file = change.shown
        ? null
        : this.examine(change, { throwIfCancelled: () => undefined });
      yield file?.content instanceof ComparedText ? file.content.outline : null;
    }
  }

  private images({ before, after }: ShownChange): DiffAnswers['images'] {
    const type = imageTypeOf(after.path);
    return {
      before: this.examiner.imageUrl(before, imageTypeOf(before.path) ?? type),
      after: this.examiner.imageUrl(after, type),
    };
  }

  private find(file: number, question: QuestionOf<'find'>, throwIfCancelled: Cancellation) {
    const spans = question.opened.find((opened) => opened.file === file)?.spans;
    const effort = { evenIfWithheld: spans !== undefined, throwIfCancelled };
    const { content } = this.examine(this.changeAt(file), effort);
    if (!(content instanceof ComparedText)) return content.kind === 'withheld' ? null : [];
    const pattern = literalPattern(question.text, question.matchCase);
    const hits: FindHit[] = [];
    for (const hit of content.find(pattern, spans ?? content.outline.hunks, throwIfCancelled)) {
      if (hits.push({ file, ...hit }) === maxFindHits) break;
    }
    return hits;
  }

  private text(file: number, throwIfCancelled: Cancellation): ComparedText {
    const effort = { evenIfWithheld: true, throwIfCancelled };
    const { content } = this.examine(this.changeAt(file), effort);
    if (content instanceof ComparedText) return content;
    if (content.kind !== 'unreadable')
      throw new PlaitError('bad-argument', 'This is no text file.');
    throw new PlaitError(content.failure.code, content.failure.message);
  }

  private examine(change: ShownChange, { evenIfWithheld, throwIfCancelled }: Effort): ExaminedFile {
    throwIfCancelled();
    let file = this.examined.get(change);
    if (!file) {
      file = this.examiner.examine(change, { throwIfCancelled });
      this.examined.set(change, file);
    }
    const isWithheld = !(file.content instanceof ComparedText) && file.content.kind === 'withheld';
    if (!isWithheld || !evenIfWithheld) return file;
    const known = this.requested.find((entry) => entry.change === change);
    if (known) return known.file;
    file = this.examiner.examine(change, { evenIfWithheld, throwIfCancelled });
    this.requested = [...this.requested.slice(-1), { change, file }];
    return file;
  }

  private changeAt(file: number): ShownChange {
    if (file < this.changes.length) return this.changes[file];
    throw new PlaitError('bad-argument', `There is no file ${file} among these changes.`);
  }
}

function forOneSlice<T>(files: number[], answerFor: (file: number) => T): T[] {
  const deadline = performance.now() + sliceMilliseconds;
  const answers: T[] = [];
  do answers.push(answerFor(files[answers.length]));
  while (answers.length < files.length && performance.now() < deadline);
  return answers;
}

function listed(change: ShownChange): ChangedFile {
  const { status, before, after, similarity } = change;
  const file = { path: after.path, status };
  return isMove(change) ? { ...file, oldPath: before.path, similarity } : file;
}

function countsOf(content: ExaminedFile['content']): FileCounts {
  if (content instanceof ComparedText) {
    return { added: content.count('added'), removed: content.count('removed') };
  }
  return content.kind === 'identical' ? { added: 0, removed: 0 } : null;
}

function weigh({ content }: ExaminedFile): number {
  const texts = content instanceof ComparedText ? content.texts : [];
  return texts.reduce((sum, { data }) => sum + data.length, 4096);
}
