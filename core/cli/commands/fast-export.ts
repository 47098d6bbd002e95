import { choice, flag, integer, list, text, UsageError } from '../../format/options';
import { revisionOptions, walkOptionsOf } from '../../history/revisions/revision-arguments';
import { exportStream } from '../../operations/streams/export';
import { signatureModes } from '../../operations/streams/export-request';
import { readMarks, writeMarks, type Marks } from '../../operations/streams/marks';
import { parseRefspec } from '../../store/refs/refspec';
import { defineCommand } from '../command';
import { diffOptions } from '../diff/diff-options';
import { renameOptionsOf } from '../diff/diff-settings';
import { readSelection } from '../log/commit-selection';

export default defineCommand({
  summary: 'Export history as a fast-import stream',
  usage: ['[<options>] <revision>... [[--] <path>...]'],
  options: {
    ...revisionOptions,
    renames: diffOptions.renames,
    signedTags: choice(
      '--signed-tags <mode>',
      'abort (the default), verbatim, strip, or warn- before either',
      signatureModes,
    ),
    signedCommits: choice('--signed-commits <mode>', 'the same; strip by default', signatureModes),
    filteredTags: choice('--tag-of-filtered-object <mode>', 'abort, drop or rewrite', [
      'abort',
      'drop',
      'rewrite',
    ]),
    reencode: choice('--reencode <mode>', 'abort, yes or no, for a commit with an encoding', [
      'abort',
      'yes',
      'no',
    ]),
    progressEvery: integer('--progress <n>', 'add a progress line after so many objects'),
    marksOut: text('--export-marks <file>', 'write the marks of commits here'),
    marksIn: text('--import-marks <file>', 'leave out what has these marks'),
    marksInIfAny: text('--import-marks-if-exists <file>', 'the same, if there is such a file'),
    marksTags: flag('--mark-tags', 'give tags marks too'),
    fakesTagger: flag('--fake-missing-tagger', 'make one up for a tag that has none'),
    usesDone: flag('--use-done-feature', "end the stream with 'done'"),
    omitsData: flag('--no-data', 'name files by id, without their content'),
    listsFullTree: flag('--full-tree', 'list every file in every commit'),
    namesExcludedParents: flag(
      '--reference-excluded-parents',
      'name by id the parents that are left out',
    ),
    showsOriginalIds: flag('--show-original-ids', "add each object's id"),
    refspecs: list('--refspec <refspec>', 'rename refs'),
  },
  run(context, line) {
    const { repository, stdout } = context;
    const { options } = line;
    const { revisions, paths, hasRevisions } = readSelection(context, line);
    if (!hasRevisions) throw new UsageError('Name the branches and tags to export, or give --all.');
    const earlier = options.marksIn ?? options.marksInIfAny;
    const marks: Marks = earlier
      ? readMarks(context.resolvePath(earlier), !options.marksIn)
      : new Map<number, string>();
    const known = marks.size;
    const pieces = exportStream(repository, {
      ...options,
      revisions,
      marks,
      walk: { ...walkOptionsOf(repository, options, paths), rewriteParents: true },
      renames: renameOptionsOf(repository, { renames: options.renames }, { isPorcelain: false }),
      refspecs: options.refspecs?.map((spec) => parseRefspec(spec, 'fetch')),
      onWarning: context.warn,
    });
    for (const piece of pieces) stdout.write(piece);
    stdout.flush();
    if (options.marksOut && marks.size > known) {
      const lasting = [...marks].filter(([, id]) => repository.objects.info(id)?.type !== 'blob');
      writeMarks(context.resolvePath(options.marksOut), lasting);
    }
  },
});
