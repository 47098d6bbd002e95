import type { ByteString } from '../../format/bytes';
import { isObjectId, type ObjectId } from '../../format/hash';
import { flag, shorthand, UsageError, type OptionValues } from '../../format/options';
import { parsePathspec, type Pathspec } from '../../format/patterns/pathspec';
import { parentsOf } from '../../history/ancestry';
import { parsePrettyFormat } from '../../history/pretty/format';
import { CommitPrinter } from '../../history/pretty/printer';
import { readRevisionOperands } from '../../history/revisions/revision-arguments';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { diffOptions, diffStatusOptions } from '../diff/diff-options';
import { DiffWriter } from '../diff/diff-writer';
import { commitDiffOptions, LogWriter } from '../log/log-writer';
import { prettyOptions, printOptionsOf } from '../log/pretty-options';

const options = {
  stdin: flag('--stdin', 'read commits, or pairs of trees, from standard input'),
  noCommitId: flag('--no-commit-id', 'do not name the commit before its diff'),
  always: flag('--always', 'name it even if its diff is empty'),
  verbose: shorthand('-v', ['--pretty=medium']),
  ...commitDiffOptions,
  ...prettyOptions,
  ...diffOptions,
  ...diffStatusOptions,
};

function createWriter(context: Context, values: OptionValues<typeof options>, pathspec: Pathspec) {
  const { repository } = context;
  const format = parsePrettyFormat(repository.config, values.pretty ?? 'medium');
  const printOptions = printOptionsOf({ ...values, abbrev: values.abbrev ?? false });
  const mergeStyle = values.mergeDiffs?.style ?? 'off';
  const formats = mergeStyle === 'dense-combined' ? { patch: true } : { list: 'raw' as const };
  return new LogWriter(context, {
    printer: new CommitPrinter(repository, format, printOptions),
    diffs: new DiffWriter(context, values, { isPorcelain: false, formats }),
    header: values.noCommitId ? 'none' : values.pretty === undefined ? 'headline' : 'full',
    mergeStyle,
    showRoot: values.showRoot ?? false,
    always: values.always ?? false,
    pathspec,
  });
}

function writeTrees({ repository }: Context, { settings }: LogWriter, ids: ObjectId[]): void {
  const [before, after] = ids.map((id) => repository.objects.peelTo(id, 'tree'));
  settings.diffs.write(settings.diffs.compareTrees(before, after, settings.pathspec));
}

/** A commit with any parents to use in place of its own, or two trees. Anything else is echoed. */
function writeRequest(context: Context, writer: LogWriter, request: ByteString): void {
  const { repository } = context;
  const [id, ...others] = request
    .split(/[ \t]/)
    .filter((word) => isObjectId(word, repository.hash));
  if (id === undefined || !request.startsWith(id)) return context.stdout.line(request);
  if (others.length === 1 && repository.objects.info(id)?.type === 'tree') {
    context.stdout.line(request);
    return writeTrees(context, writer, [id, ...others]);
  }
  writer.write({ id, parents: others.length > 0 ? others : parentsOf(repository, id) });
}

export default defineCommand({
  summary: 'Compare two trees, or a commit with its parents',
  usage: ['[<options>] <tree> <tree> [<path>...]', '[<options>] (<commit> | --stdin) [<path>...]'],
  options,
  run(context, line) {
    const { repository } = context;
    const { revisions, paths } = readRevisionOperands(repository, line, context.warn);
    if (revisions.length > 2 || (revisions.length === 0 && !line.options.stdin)) {
      throw new UsageError('Name one commit or two trees.');
    }
    const writer = createWriter(
      context,
      line.options,
      parsePathspec(paths, repository.prefix, repository),
    );
    const ids = revisions.map(({ id }) => id);
    if (ids.length === 2) writeTrees(context, writer, revisions[1].exclude ? ids.reverse() : ids);
    if (ids.length === 1)
      writeRequest(context, writer, repository.objects.peelTo(ids[0], 'commit'));
    if (line.options.stdin) {
      for (const request of context.stdin.lines()) writeRequest(context, writer, request);
    }
    return writer.settings.diffs.finish();
  },
});
