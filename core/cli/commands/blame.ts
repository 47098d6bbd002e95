import { readFileSync } from 'node:fs';
import { Drivers, parseDiffAlgorithm } from '../../diff/drivers';
import { toDisplayText, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { UsageError } from '../../format/options';
import { Mode } from '../../format/tree';
import { blame } from '../../history/lines/blame';
import { FileAncestry, type UncommittedFile } from '../../history/lines/file-ancestry';
import { configuredIgnoreFiles, readIgnoredRevisions } from '../../history/lines/ignored-revisions';
import { resolveRanges } from '../../history/lines/range-syntax';
import { resolveCommit } from '../../history/revisions/revision';
import { couldBePath, tipsOf } from '../../history/revisions/revision-arguments';
import { expandRange } from '../../history/revisions/revision-range';
import { asUncommitted, requireFileOnDisk } from '../../operations/browsing/working-file';
import { readIndex } from '../../store/index-file';
import { blameOptions, type BlameValues } from '../blame/options';
import { BlameOutput } from '../blame/output';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree, typedPath } from '../working-tree';

/** The file comes last, or else first with one revision after it. */
function readOperands({ repository }: Context, line: CommandLine<typeof blameOptions>) {
  const { operands, beforeDashes, afterDashes } = line;
  expectOperands(afterDashes ?? operands, 1, afterDashes ? 2 : Infinity);
  if (afterDashes)
    return { file: afterDashes[0], revisions: [...beforeDashes, ...afterDashes.slice(1)] };
  const [first, second] = operands;
  if (operands.length === 2 && couldBePath(repository, first) && !couldBePath(repository, second))
    return { file: first, revisions: [second] };
  return { file: operands[operands.length - 1], revisions: operands.slice(0, -1) };
}

function uncommittedFile(context: Context, path: ByteString, contents?: ByteString) {
  const { repository } = context;
  const given = () =>
    contents === '-' ? context.stdin.readAll() : readFileSync(context.resolvePath(contents!));
  const { mode, read } =
    contents === undefined ? requireFileOnDisk(repository, path) : { mode: Mode.file, read: given };
  const index = readIndex(repository);
  const data =
    mode === Mode.symlink || !repository.workTree
      ? read()
      : inWorktree(context, (worktree) => worktree.converter(index).toBlob(path, read()));
  const file = asUncommitted(repository, data, mode);
  const { objects } = repository;
  const isIn = (commit: ObjectId) => objects.entryAt(objects.peelTo(commit, 'tree'), path);
  if (index.has(path) || file.parents.some(isIn)) return file;
  const message = `${toDisplayText(path)} is not tracked, so it has no history. Add it first.`;
  throw new PlaitError('not-found', message, { paths: [path] });
}

function startOf(context: Context, tips: ObjectId[], path: ByteString, { contents }: BlameValues) {
  if (tips.length > 1) throw new UsageError('Blame starts from one commit. Name only one.');
  if (contents !== undefined) {
    const file = uncommittedFile(context, path, contents);
    return (tips.length > 0 ? { ...file, parents: tips } : file) satisfies UncommittedFile;
  }
  const { repository } = context;
  return (
    tips.at(0) ??
    (repository.workTree ? uncommittedFile(context, path) : resolveCommit(repository, 'HEAD'))
  );
}

export default defineCommand({
  summary: 'Show who last changed each line of a file',
  usage: ['[<options>] [<revisions>] [--] <file>'],
  options: blameOptions,
  run(context, line) {
    const { repository, warn } = context;
    const { config } = repository;
    const values = line.options;
    const operands = readOperands(context, line);
    const path = typedPath(context, operands.file);
    const tips = tipsOf(
      repository,
      operands.revisions.flatMap((text) =>
        expandRange(repository, text, { prefer: 'commit', warn }),
      ),
    );
    const idsOf = (isExcluded: boolean) =>
      tips.filter(({ exclude = false }) => exclude === isExcluded).map(({ id }) => id);
    const ancestry = new FileAncestry(repository, {
      firstParent: values.firstParent,
      ignoreWhitespace: values.ignoreWhitespace ? 'all' : undefined,
      algorithm: parseDiffAlgorithm(values.algorithm ?? config.get('diff.algorithm') ?? 'default'),
      indentHeuristic: values.indentHeuristic ?? config.getBoolean('diff.indentHeuristic'),
    });
    const file = ancestry.open(startOf(context, idsOf(false), path, values), path);
    const lines = ancestry.linesOf(file);
    const ignored = readIgnoredRevisions(repository, [
      ...configuredIgnoreFiles(repository),
      ...(values.ignoreFiles ?? []).map(toDisplayText),
    ]);
    for (const text of values.ignoredRevisions ?? []) ignored.add(resolveCommit(repository, text));
    const answers = blame(ancestry, file, {
      ranges:
        values.ranges &&
        resolveRanges(values.ranges, lines, new Drivers(repository).of(file).headingRules),
      moves: values.moves,
      copies: values.copies,
      ignored,
      exclude: idsOf(true),
      since: values.since ? parseHumanDate(values.since, clockOf(context.env)).time : undefined,
    });
    const output = new BlameOutput(context, values, path);
    const { format } = values;
    if (format === 'incremental') for (const blamed of answers) output.writeIncrementally(blamed);
    else if (format) output.writePorcelain([...answers], lines, format === 'line-porcelain');
    else output.writeColumns([...answers], lines);
  },
});
