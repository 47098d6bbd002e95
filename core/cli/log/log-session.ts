import type { ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { choice, constant, either, flag, option, type OptionValues } from '../../format/options';
import { displayedNotesRefs, expandNotesRef } from '../../history/notes';
import { Follower } from '../../history/paths/follower';
import { parsePrettyFormat } from '../../history/pretty/format';
import { CommitPrinter } from '../../history/pretty/printer';
import { followOption, tipsOf, walkOptionsOf } from '../../history/revisions/revision-arguments';
import { expandRange, type NamedRevision } from '../../history/revisions/revision-range';
import { siftByContent } from '../../history/search/content-search';
import { commitTableOf } from '../../history/table/commit-table';
import { walkReflogs } from '../../history/walking/reflog-walk';
import type { WalkedCommit, WalkOptions } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import type { Context } from '../context';
import { diffOptions } from '../diff/diff-options';
import { DiffWriter } from '../diff/diff-writer';
import {
  readSelection,
  reflogWalkOptions,
  selectCommits,
  selectionOptions,
} from './commit-selection';
import { writeGraph } from './log-graph';
import { commitDiffOptions, LogWriter } from './log-writer';
import { prettyOptions, printOptionsOf } from './pretty-options';

/** Stands for the configured notes in a list of refs. */
const usualNotes = '';

/** What `log` and `show` take. */
export const logOptions = {
  ...selectionOptions,
  ...reflogWalkOptions,
  follow: followOption,
  fullDiff: flag('--full-diff', 'paths choose the commits, but do not limit their diffs'),
  ...prettyOptions,
  decorate: either(
    choice('--decorate[=<style>]', 'name the refs at each commit: short, full or no', [
      'short',
      'full',
      'no',
      'auto',
    ]),
    constant('--no-decorate', 'do not', 'no'),
  ),
  notes: either(
    option<ByteString[]>('--notes[=<ref>]', 'show notes', ({ value }, refs = []) => [
      ...refs,
      value ? expandNotesRef(value) : usualNotes,
    ]),
    constant<ByteString[]>('--no-notes', 'do not', []),
  ),
  useMailmap: flag('--[no-]mailmap, --[no-]use-mailmap', 'correct names by the mailmap'),
  ...commitDiffOptions,
  ...diffOptions,
};

export const graphOptions = { graph: flag('--[no-]graph', 'draw the lines of history') };

type LogValues = OptionValues<typeof logOptions & typeof graphOptions>;

function createPrinter(repository: Repository, values: LogValues): CommitPrinter {
  const { config } = repository;
  const format = parsePrettyFormat(
    config,
    values.pretty ?? config.get('format.pretty') ?? 'medium',
  );
  const isRaw = format.layout === 'raw';
  const decorate =
    values.decorate ?? (!isRaw && config.getBooleanOr('log.decorate', 'short', 'full', 'auto'));
  const showsNotes = values.pretty === undefined || /%[-+ ]?N/.test(format.template ?? '');
  const notes = values.notes ?? (showsNotes ? [usualNotes] : []);
  const notesRefs = [
    ...(notes.includes(usualNotes) ? displayedNotesRefs(repository) : []),
    ...notes.filter((ref) => ref !== usualNotes),
  ];
  return new CommitPrinter(repository, format, {
    ...printOptionsOf(values),
    abbrevCommit: values.abbrevCommit ?? (!isRaw && config.getBoolean('log.abbrevCommit')),
    dateStyle: values.dateStyle ?? format.dateStyle ?? config.get('log.date'),
    decorate:
      decorate === 'full'
        ? 'full'
        : decorate === true || decorate === 'short'
          ? 'short'
          : undefined,
    notesRefs: notesRefs.length > 0 ? notesRefs : undefined,
    datesReflogs: values.dateStyle !== undefined,
    leftRight: values.leftRight && !values.graph,
    useMailmap: values.useMailmap ?? config.getBoolean('log.mailmap') ?? true,
  });
}

/** One run of `log` or `show`. They differ only in their defaults. */
export class LogSession {
  /** HEAD, where none was named. */
  readonly revisions: NamedRevision[];
  readonly writer: LogWriter;
  readonly walk: WalkOptions;
  private readonly values: LogValues;

  constructor(
    private readonly context: Context,
    line: CommandLine<typeof logOptions>,
    command: 'log' | 'show',
  ) {
    const { repository } = context;
    const values: LogValues = (this.values = line.options);
    const { revisions, paths, hasRevisions } = readSelection(context, line);
    this.revisions = hasRevisions ? revisions : expandRange(repository, 'HEAD');
    const printer = createPrinter(repository, values);
    const identify = printer.identify.bind(printer);
    const { pathspec, ...walk } = walkOptionsOf(repository, values, paths, identify);
    const followsByDefault = command === 'log' && paths.length === 1;
    const follows =
      values.follow ?? (followsByDefault && repository.config.getBoolean('log.follow'));
    // Which name to look for is known only as the commits are shown, so none can be left out before.
    this.walk = {
      ...walk,
      pathspec: follows ? undefined : pathspec,
      rewriteParents: values.showParents ?? values.graph,
    };

    const patchesFor = command === 'show' ? 'all' : values.mergeDiffs?.impliesPatch;
    const formats = { patch: patchesFor !== undefined };
    const diffs = new DiffWriter(context, values, { isPorcelain: true, formats });
    const usualStyle = command === 'show' ? 'dense-combined' : 'off';
    this.writer = new LogWriter(context, {
      printer,
      diffs,
      header: 'full',
      mergeStyle: values.mergeDiffs?.style ?? (values.firstParent ? 'first-parent' : usualStyle),
      mergesOnly: patchesFor === 'merges' && !values.formats && !values.names,
      showRoot: values.showRoot ?? repository.config.getBoolean('log.showRoot') ?? true,
      always: !diffs.isFiltered && !follows,
      pathspec: values.fullDiff ? undefined : this.walk.pathspec,
      follower: follows
        ? new Follower(repository, commitTableOf(repository), pathspec, { renames: diffs.renames })
        : undefined,
    });
  }

  writeCommits(revisions: NamedRevision[], noWalk: LogValues['noWalk']): void {
    const { repository } = this.context;
    const { walk, writer } = this;
    // A commit that is hidden for its diff does not count.
    const countsHere = !writer.settings.always && !walk.reverse && !walk.boundary && walk.maxCount;
    let remaining = countsHere || Infinity;
    const options = countsHere ? { ...walk, maxCount: undefined } : walk;
    const { values } = this;
    const commits = values.walkReflogs
      ? walkReflogs(repository, revisions, options)
      : selectCommits(repository, tipsOf(repository, revisions), options, { ...values, noWalk });
    for (const commit of this.worthComparing(commits)) {
      if (writer.write(commit) && --remaining === 0) break;
    }
  }

  writeGraph(): void {
    const { repository, stdout } = this.context;
    const { walk, values } = this;
    const options = { ...walk, order: walk.order ?? 'topo', maxCount: undefined };
    const commits = selectCommits(repository, tipsOf(repository, this.revisions), options, values);
    const drawing = { ...walk, leftRight: values.leftRight };
    writeGraph(stdout, this.writer, this.worthComparing(commits), drawing);
  }

  /** Drops, much more quickly than the writer would, commits in which `-S` or `-G` can find nothing. */
  private *worthComparing(commits: Iterable<WalkedCommit>): Generator<WalkedCommit> {
    const { repository } = this.context;
    const { diffs, pathspec, follower } = this.writer.settings;
    const findsCopies = (diffs.renames?.find ?? 'renames') !== 'renames';
    // In these cases a commit is compared with something other than its one real parent.
    if (
      !diffs.pickaxe ||
      follower ||
      findsCopies ||
      (this.walk.pathspec && this.walk.rewriteParents)
    ) {
      yield* commits;
      return;
    }
    const rowOf = ({ id }: WalkedCommit) => commitTableOf(repository).rowOf(id);
    for (const sifted of siftByContent(repository, commits, rowOf, diffs.pickaxe, pathspec)) {
      if (sifted && sifted.verdict !== 'no') yield sifted.item;
    }
  }
}
