import { toDisplayText, type ByteString } from '../../format/bytes';
import type { IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { choice, flag, text, UsageError, type OptionValues } from '../../format/options';
import { Mode } from '../../format/tree';
import { readIndex, updateIndex } from '../../store/index-file';
import {
  checkOutEntries,
  contentReader,
  copyEntries,
  meetsFolder,
  writeMergeFile,
} from '../../worktree/checkout-index';
import type { Worktree } from '../../worktree/worktree';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { inWorktree, pathPrinter, pathsFromInput, typedPath } from '../working-tree';
import { writing } from '../writing';

const options = {
  all: flag('-a, --all', 'every file in the index'),
  force: flag('-f, --force', 'replace files that are there'),
  updatesIndex: flag('-u, --index', 'record their stat data in the index'),
  quiet: flag('-q, --quiet', 'say nothing of files that are there, or not in the index'),
  noCreate: flag('-n, --no-create', 'only replace files that are there'),
  prefix: text('--prefix <text>', 'write copies, with this before each path'),
  stage: choice('--stage <stage>', 'of a conflict; all implies --temp', ['1', '2', '3', 'all']),
  temp: flag('--temp', 'write temporary files, and list them'),
  includesSparse: flag('--ignore-skip-worktree-bits', 'also files outside a sparse checkout'),
  stdin: flag('--stdin', 'read the paths from standard input'),
  nul: flag('-z', 'paths end in NULs'),
};

type Values = OptionValues<typeof options>;

function writeTemporary(
  context: Context,
  worktree: Worktree,
  index: Index,
  entries: IndexEntry[],
  values: Values,
) {
  const contentOf = contentReader(worktree, index);
  const print = pathPrinter(context, values.nul, context.repository.prefix);
  for (const path of new Set(entries.map((entry) => entry.path))) {
    const stages = values.stage === 'all' ? [1, 2, 3] : [Number(values.stage ?? 0)];
    const names = stages.map((stage) => {
      const entry = index.get(path, stage);
      return entry && entry.mode !== Mode.submodule
        ? writeMergeFile(worktree.root, contentOf(entry))
        : '.';
    });
    context.stdout.write(`${names.join(' ')}\t${print(path)}${values.nul ? '\0' : '\n'}`);
  }
}

export default defineCommand({
  summary: 'Copy files from the index to the working tree',
  usage: ['[<options>] (-a | --stdin | <file>...)'],
  options,
  async run(context, { options: values, operands }) {
    const { repository } = context;
    const { all, stage = '0', prefix } = values;
    if ([all, values.stdin, operands.length > 0].filter(Boolean).length > 1) {
      throw new UsageError('Give -a, --stdin or files, but only one of them.');
    }
    const named = values.stdin ? [...pathsFromInput(context, values.nul)] : operands;
    const isWanted = (entry: IndexEntry) =>
      (stage === 'all' ? entry.stage > 0 : entry.stage === Number(stage)) &&
      (!entry.skipWorktree || !!values.includesSparse);
    const problems: ByteString[] = [];
    const entriesOf = (index: Index) => {
      problems.length = 0;
      return all
        ? index.entries.filter(
            (entry) => entry.path.startsWith(repository.prefix) && isWanted(entry),
          )
        : [...new Set(named.map((name) => typedPath(context, name)))].flatMap((path) => {
            const found = index.entriesAt(path).filter(isWanted);
            if (!index.has(path)) problems.push(`${path} is not in the index.`);
            else if (found.length === 0 && stage !== 'all')
              problems.push(`${path} is not at stage ${stage}, or is sparse.`);
            return found;
          });
    };
    const copy = (worktree: Worktree, index: Index): Index => {
      const entries = entriesOf(index);
      if (values.temp || stage === 'all')
        return (writeTemporary(context, worktree, index, entries, values), index);
      const outcome = prefix
        ? { index, inTheWay: copyEntries(worktree, index, entries, prefix, values) }
        : checkOutEntries(worktree, index, entries, values);
      for (const path of outcome.inTheWay) problems.push(`${path} exists already. -f replaces it.`);
      return outcome.index;
    };
    const work = (worktree: Worktree) =>
      values.updatesIndex
        ? updateIndex(repository, (index) => copy(worktree, index))
        : copy(worktree, readIndex(repository));
    const deletesFolder = (worktree: Worktree) =>
      meetsFolder(worktree, entriesOf(readIndex(repository)), prefix ?? '');
    // Plumbing is as a rule no step of undo, but nothing else would bring such a folder back.
    if (values.force && inWorktree(context, deletesFolder))
      await writing(context, 'Replace folders with files', ({ worktree }) => work(worktree));
    else inWorktree(context, work);
    if (!values.quiet)
      for (const problem of problems) context.report('error', toDisplayText(problem));
    return +(problems.length > 0);
  },
});
