import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parsePathspec, type Pathspec } from '../../format/patterns/pathspec';
import { blame, usualWeights, type Origin } from '../../history/lines/blame';
import { uncommittedRow, type FileAt } from '../../history/lines/file-ancestry';
import { configuredIgnoreFiles, readIgnoredRevisions } from '../../history/lines/ignored-revisions';
import { lineHistory } from '../../history/lines/line-history';
import { filesOfTree, workingFiles } from '../../operations/browsing/file-sets';
import { LinePattern } from '../../operations/browsing/line-search';
import type { Repository } from '../../store/repository';
import { DiskView } from '../../worktree/disk-view';
import type { BlameOrigin, fileSearches, LineHistoryEntry } from '../contract/files';
import { Describer } from '../detail/commit-detail';
import type { Handlers } from '../handler';
import { sendInBatches } from './batches';
import { searchContent } from './content-search';
import { startTracing } from './tracing';
import { browsing, readerOf, versionAt } from './versions';

/** It travels to the window and back as one string. */
const largestSaved = 200_000_000;
const followingCopies = { copies: { weight: usualWeights.copies, effort: 1 } };

function filesAt(
  repository: Repository,
  commit: ObjectId | null,
  options: { pathspec?: Pathspec; throwIfCancelled: () => void },
) {
  if (commit) return filesOfTree(repository, repository.objects.peelTo(commit, 'tree'), options);
  return browsing(repository, (it) => workingFiles(it, { ...options, untracked: 'not-ignored' }));
}

function ignoredCommits(repository: Repository): { ignored?: Set<ObjectId>; warning?: string } {
  try {
    return { ignored: readIgnoredRevisions(repository, configuredIgnoreFiles(repository)) };
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    return { warning: error.message };
  }
}

function describeOrigin(repository: Repository, describer: Describer, origin: Origin): BlameOrigin {
  const { commit, path, previous } = origin;
  const isCutOff = commit !== null && repository.shallow.has(commit);
  return { commit: commit === null ? null : describer.brief(commit), path, previous, isCutOff };
}

export const handlers: Handlers<keyof typeof fileSearches> = {
  'files.list'({ commit }, { repository, throwIfCancelled }) {
    const paths = filesAt(repository, commit, { throwIfCancelled }).map(({ path }) => path);
    if (commit) return { paths, commit: new Describer(repository).brief(commit) };
    const disk = new DiskView(repository.requireWorkTree());
    return { paths: paths.filter((path) => disk.stat(path)), commit: null };
  },

  'files.content'(place, { repository }) {
    const [file, reader] = [versionAt(repository, place), readerOf(repository, 'on-disk')];
    if (reader.size(file) <= largestSaved) return reader.read(file).toString('base64');
    const message = `${toDisplayText(place.path)} is over 200 MB, too large to save from the window. Write it out with plait-git show.`;
    throw new PlaitError('limit-exceeded', message);
  },

  async 'files.search'({ commit, text, isPattern, matchCase, wholeWords, ...input }, context) {
    const { repository, throwIfCancelled } = context;
    const syntax = isPattern ? 'perl' : 'fixed';
    const pattern = new LinePattern(text, { syntax, ignoreCase: !matchCase, wholeWords });
    const pathspec = parsePathspec(input.pathspec, '');
    const files = filesAt(repository, commit, { pathspec, throwIfCancelled });
    const summary = { searched: 0, skipped: 0, isCutShort: false };
    await sendInBatches(searchContent(files, pattern, summary), context);
    return summary;
  },

  async 'files.blame'({ options: { follow, ...options }, ...place }, context) {
    const { repository } = context;
    const { ancestry, file } = startTracing(context, place, options.ignoreWhitespace);
    const { ignored, warning } = options.ignoresListed ? ignoredCommits(repository) : {};
    const following = {
      renames: {},
      moves: { moves: usualWeights.moves },
      copies: followingCopies,
    };
    const describer = new Describer(repository);
    function* parts() {
      for (const { origin, stretches } of blame(ancestry, file, { ...following[follow], ignored }))
        yield { origin: describeOrigin(repository, describer, origin), stretches };
    }
    await sendInBatches(parts(), context);
    return { ignoredCount: ignored?.size ?? 0, warning };
  },

  'files.lineOrigin'({ lines: { start }, ...side }, context) {
    const { repository } = context;
    const { ancestry, file } = startTracing(context, side);
    // One line is often too slight to be known again elsewhere, so its neighbours come along.
    const end = Math.min(start + 4, ancestry.linesOf(file).count);
    const ranges = [{ start: Math.max(0, start - 3), end }];
    const options = { ranges, ...followingCopies, ignored: ignoredCommits(repository).ignored };
    for (const { origin, stretches } of start < end ? blame(ancestry, file, options) : []) {
      const found = stretches.find(({ line, count }) => line <= start && start < line + count);
      if (!found) continue;
      const line = found.source + start - found.line;
      return { ...describeOrigin(repository, new Describer(repository), origin), line };
    }
    throw new PlaitError(
      'changed-meanwhile',
      'The file has become shorter. Select the line again.',
    );
  },

  async 'files.lineHistory'({ lines, ignoreWhitespace, ...side }, context) {
    const { ancestry, file } = startTracing(context, side, ignoreWhitespace);
    const range = { start: lines.start, end: Math.min(lines.end, ancestry.linesOf(file).count) };
    const describer = new Describer(context.repository);
    const versionOf = ({ path, id, commit }: FileAt) => ({
      path,
      id,
      isUncommitted: commit === uncommittedRow && !context.repository.objects.has(id),
    });
    function* entries(): Generator<LineHistoryEntry> {
      const subject = [{ file, ranges: range.start < range.end ? [range] : [] }];
      for (const { commit, changes } of lineHistory(ancestry, [subject])) {
        for (const { earlier, file, ranges } of changes) {
          yield {
            commit: commit && describer.brief(commit.id),
            isMerge: (commit?.parents.length ?? 0) > 1,
            patch: { before: earlier && versionOf(earlier), after: versionOf(file), ranges },
          };
        }
      }
    }
    await sendInBatches(entries(), context);
    return null;
  },
};
