import { z } from 'zod';
import { call } from './call';
import { diffOptions, diffQuestion, type DiffAnswer, type DiffOpening, type Span } from './diff';
import { byteString, objectId } from './values';

/** Null stands for the working tree. Lines count from 0 throughout. */
const commit = objectId.nullable();
const file = z.object({ commit, path: byteString });
const line = z.int().min(0);
const lineRange = z.object({ start: line, end: line });

/** Lines of one side of a diff. Which commit has that side is worked out from `blob`. */
const diffLines = file.extend({
  blob: objectId.optional(),
  comparedWith: objectId.optional(),
  lines: lineRange,
});
export type DiffLines = z.infer<typeof diffLines>;

const blameOptions = z.object({
  ignoreWhitespace: z.boolean(),
  follow: z.enum(['renames', 'moves', 'copies']),
  /** Whether `blame.ignoreRevsFile` applies. */
  ignoresListed: z.boolean(),
});
export type BlameChoices = z.infer<typeof blameOptions>;

export interface AuthoredCommit {
  id: string;
  subject: string;
  author: string;
  time: number | null;
}

export interface BlameOrigin {
  /** Null for uncommitted lines. */
  commit: AuthoredCommit | null;
  /** The file's name in that commit. */
  path: string;
  previous?: { commit: string; path: string };
  /** A shallow clone ends here, so the lines may be older. */
  isCutOff?: boolean;
}

export interface BlamedPart {
  origin: BlameOrigin;
  /** `source` is where they stood in the origin. A doubt comes from an ignored commit. */
  stretches: { line: number; source: number; count: number; doubt?: 'guessed' | 'unmatched' }[];
}

export interface BlameSummary {
  ignoredCount: number;
  /** Why the list of commits to ignore was not used. */
  warning?: string;
}

const version = z.object({ path: byteString, id: objectId, isUncommitted: z.boolean().optional() });
const linePatch = z.object({
  before: version.nullable(),
  after: version,
  ranges: z.array(lineRange),
});
export type LinePatch = z.infer<typeof linePatch>;

export interface LineHistoryEntry {
  commit: AuthoredCommit | null;
  isMerge: boolean;
  patch: LinePatch;
}

export interface FoundLine {
  line: number;
  /** An excerpt, within which `marks` count. */
  text: string;
  marks: Span[];
  /** The columns of the first match in the whole line. */
  match: Span;
}

export interface FoundFile {
  path: string;
  lines: FoundLine[];
}

export interface SearchSummary {
  searched: number;
  /** The search stopped at its limit of lines. */
  isCutShort: boolean;
  /** Too large, or unreadable. Binary files are not counted. */
  skipped: number;
}

/** A thread that is replaced begins its calls again, so each update says where in the list it goes. */
export interface Batch<Item> {
  from: number;
  items: Item[];
}

export const fileQuestions = {
  /** The file as a diff in which nothing changed. */
  'files.open': call('detail', file).returns<DiffOpening>(),
  'files.ask': call('detail', file.extend({ question: diffQuestion })).returns<DiffAnswer>(),
  /** Where a line of a file stood, or would have, in an earlier version. */
  'files.lineBefore': call('detail', z.object({ file, earlier: file, line })).returns<number>(),
  'files.askPatches': call(
    'detail',
    z.object({ patches: z.array(linePatch), options: diffOptions, question: diffQuestion }),
  ).returns<DiffAnswer>(),
};

export const fileSearches = {
  /** In Git's order. */
  'files.list': call('search', z.object({ commit })).returns<{
    paths: string[];
    commit: AuthoredCommit | null;
  }>(),
  /** In base64. */
  'files.content': call('search', file).returns<string>(),
  'files.search': call(
    'search',
    z.object({
      commit,
      text: z.string().min(1).max(2000),
      isPattern: z.boolean(),
      matchCase: z.boolean(),
      wholeWords: z.boolean(),
      pathspec: z.array(byteString),
    }),
  ).returns<SearchSummary, Batch<FoundFile>>(),
  'files.blame': call('search', file.extend({ options: blameOptions })).returns<
    BlameSummary,
    Batch<BlamedPart>
  >(),
  /** Of the first of the lines, following moves and copies. */
  'files.lineOrigin': call('search', diffLines).returns<BlameOrigin & { line: number }>(),
  'files.lineHistory': call('search', diffLines.extend({ ignoreWhitespace: z.boolean() })).returns<
    null,
    Batch<LineHistoryEntry>
  >(),
};
