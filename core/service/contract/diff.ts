import { z } from 'zod';
import type { CommitList } from './remotes';
import type { Failure } from './values';

/** How any list of changed files is shown, whether it comes from commits or the working tree. */

export const diffOptions = z.object({
  ignoreWhitespace: z.boolean().default(false),
  /** Unset, the repository's attributes and config decide. */
  algorithm: z.enum(['myers', 'minimal', 'patience', 'histogram']).optional(),
  /** Otherwise copies are found only where `diff.renames` asks for them. */
  findCopies: z.boolean().default(false),
});
export type DiffOptions = z.infer<typeof diffOptions>;

/** Kept small, since there may be 100,000. Paths are byte strings. */
export interface ChangedFile {
  path: string;
  /** Added, deleted, modified, type changed, renamed, copied, unmerged. */
  status: 'A' | 'D' | 'M' | 'T' | 'R' | 'C' | 'U';
  oldPath?: string;
  similarity?: number;
}

/** Null for a file whose lines are not counted: it is binary, large or unreadable. */
export type FileCounts = { added: number; removed: number } | null;

export interface VersionFacts {
  id: string;
  type: 'file' | 'executable' | 'symlink' | 'submodule';
  size?: number;
  /** Such as `UTF-16LE with BOM`. */
  encoding?: string;
  endings?: 'LF' | 'CRLF' | 'mixed';
  /** For a Git LFS pointer, the file that it stands for. */
  lfs?: { oid: string; size: number };
  /** For a submodule that is checked out, the subject of its commit. */
  subject?: string;
}

/**
 * The lines of a diff are indexed from 0 in unified order, through the whole file, shown or not.
 * A span runs from `start` up to `end`: of such lines, or of code units within one.
 */
const span = z.object({ start: z.int().min(0), end: z.int().min(0) });
export type Span = z.infer<typeof span>;

/** Neighbouring lines of one kind. */
export interface LineRun extends Span {
  kind: 'same' | 'removed' | 'added';
  /** The numbers of its first line, from 1; null on a side that lacks it. */
  oldLine: number | null;
  newLine: number | null;
  /** Which of `versionIds` holds the text. */
  version: number;
  /** In a combined diff, a `+`, `-` or space for each parent. */
  marks?: string;
}

export interface DiffHunk extends Span {
  /** The function or section that it lies in. */
  heading: string;
}

export interface DiffLine {
  /** Without its line ending. */
  text: string;
  /** The changed words, counted from the start of the whole line. */
  words?: Span[];
  /** Set where the ending is part of the story. */
  ending?: 'LF' | 'CRLF' | 'none';
  /** Set where `text` is only an excerpt: where it starts, and the length of the whole line. */
  cut?: { from: number; length: number };
}

export interface LinePage {
  start: number;
  lines: DiffLine[];
}

export interface TextBody {
  kind: 'text';
  /** Blob ids: the old version, or each parent of a merge, and last the new one. */
  versionIds: string[];
  runs: LineRun[];
  hunks: DiffHunk[];
  /** The text of the first hunks. Ask for the rest. */
  pages: LinePage[];
  /** UTF-16 and UTF-32 are compared as text, so these lines are not the ones that Git counts. */
  isTranscoded: boolean;
}

/** The commits that a submodule gains and loses, or why they are not known. */
export type SubmoduleMove = Record<'added' | 'removed', CommitList> | 'absent' | 'unfetched';

export type DiffBody =
  | TextBody
  | { kind: 'identical' | 'binary' | 'lfs' }
  /** One that is added or deleted has no `move`. */
  | { kind: 'submodule'; move?: SubmoduleMove }
  /** Compared only on request: it is big, or its attributes say not to. */
  | { kind: 'withheld'; reason: 'size' | 'attributes' }
  | { kind: 'unreadable'; failure: Failure };

export interface FileDiff {
  before: VersionFacts | null;
  after: VersionFacts | null;
  counts: FileCounts;
  /** It can be shown as a picture. An SVG has a text body as well. */
  isImage: boolean;
  body: DiffBody;
}

/** What comes with a list of files, so that one round trip fills the screen. */
export interface DiffOpening {
  files: ChangedFile[];
  /** Both are for the first files only. */
  diffs: FileDiff[];
  counts: FileCounts[];
}

export interface FindHit {
  file: number;
  line: number;
  column: number;
}

/** Lines of a file's diff. `number` is that of the first, on its own side. */
export interface MoveEnd extends Span {
  file: number;
  number: number;
}

/** Lines that are removed in one place and added in another. */
export interface MovedCode {
  from: MoveEnd;
  to: MoveEnd;
}

/** Files are named by their place in the list. */
const file = z.int().min(0);
const files = z.array(file).min(1).max(2000);
const question = <Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) =>
  z.object({ kind: z.literal(kind), ...shape });

/** Those about many files are answered for as many as take a moment, and at least one. */
export const diffQuestion = z.discriminatedUnion('kind', [
  question('diffs', { files, evenIfWithheld: z.boolean().optional() }),
  question('counts', { files }),
  /** `from` is where excerpts of long lines start; by default, near their first change. */
  question('lines', { file, spans: z.array(span).max(1000), from: z.int().min(0).optional() }),
  /** The first lines of one version, for syntax colour. */
  question('source', { file, version: z.int().min(0), lineCount: z.int().min(0) }),
  /** One side of some lines; `from` and `to` are columns of the first and the last of them. */
  question('copy', {
    file,
    side: z.enum(['old', 'new']),
    spans: z.array(span),
    from: z.int().min(0),
    to: z.int().min(0).nullable(),
  }),
  question('images', { file }),
  question('moves', {}),
  /** Searches hunks, or for a file in `opened` the lines given there. */
  question('find', {
    files,
    text: z.string().min(1).max(1000),
    matchCase: z.boolean(),
    opened: z.array(z.object({ file, spans: z.array(span) })),
  }),
]);
export type DiffQuestion = z.infer<typeof diffQuestion>;
export type QuestionOf<Kind> = Extract<DiffQuestion, { kind: Kind }>;

export interface DiffAnswers {
  diffs: FileDiff[];
  counts: FileCounts[];
  lines: LinePage[];
  source: string;
  copy: string;
  /** Data URLs. */
  images: { before: string | null; after: string | null };
  /** Null while the search goes on: ask again. */
  moves: MovedCode[] | null;
  /** An entry for each file searched; null for one that is withheld. */
  find: (FindHit[] | null)[];
}
export type DiffAnswer = DiffAnswers[keyof DiffAnswers];
