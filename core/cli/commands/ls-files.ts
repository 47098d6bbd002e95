import { formatMode } from '../../diff/change';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { conflictEntries, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { flag, integer, list, type OptionValues } from '../../format/options';
import { literalPathspec, type Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { readIndex } from '../../store/index-file';
import { abbreviator } from '../../store/objects/abbreviation';
import { IgnoreRules } from '../../worktree/ignore';
import { Inspector } from '../../worktree/inspector';
import { reportLineEndings } from '../../worktree/line-ending-report';
import { findUntracked } from '../../worktree/untracked';
import { findWorkingChanges } from '../../worktree/working-changes';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { inWorktree, pathPrinter, pathspecOf } from '../working-tree';

const options = {
  cached: flag('-c, --cached', 'list tracked files (the default)'),
  deleted: flag('-d, --deleted', 'list deleted files'),
  modified: flag('-m, --modified', 'list modified and deleted files'),
  others: flag('-o, --others', 'list untracked files'),
  ignored: flag('-i, --ignored', 'with -o or -c, list only ignored files'),
  stage: flag('-s, --stage', 'show the mode, id and stage'),
  unmerged: flag('-u, --unmerged', 'list the stages of conflicts'),
  resolveUndo: flag('--resolve-undo', 'list the stages that resolved conflicts had'),
  directory: flag('--directory', 'list an untracked folder as one path'),
  emptyDirectory: flag('--[no-]empty-directory', 'with --directory, list empty folders too'),
  standard: flag('--exclude-standard', 'apply the usual ignore rules'),
  exclude: list('-x, --exclude <pattern>', 'ignore what matches this pattern'),
  tags: flag('-t', 'show the kind of each path as a letter'),
  assumedTags: flag('-v', 'as -t, in lower case for files assumed unchanged'),
  eol: flag('--eol', 'show line ends'),
  abbrev: integer('--abbrev[=<n>]', 'shorten ids'),
  fullName: flag('--full-name', 'show paths from the top of the working tree'),
  deduplicate: flag('--deduplicate', 'list each name once'),
  errorUnmatch: flag('--error-unmatch', 'fail if a path selects nothing'),
  nul: flag('-z', 'end lines with NULs'),
};

type Values = OptionValues<typeof options>;

interface Row {
  tag: string;
  path: ByteString;
  entry?: IndexEntry;
}

function untrackedRows(
  inspector: Inspector,
  rules: IgnoreRules,
  pathspec: Pathspec,
  values: Values,
) {
  const found = findUntracked(inspector, {
    pathspec,
    rules,
    collapseFolders: values.directory,
    emptyFolders: values.emptyDirectory ?? true,
    ignored: values.ignored ? 'traditional' : 'no',
  });
  return (values.ignored ? found.ignored : found.untracked).map((path): Row => ({
    tag: '?',
    path,
  }));
}

/** The rows that -d and -m add for an entry. */
function changeRows(inspector: Inspector, pathspec: Pathspec, values: Values) {
  const { unstaged } = findWorkingChanges(inspector, {
    pathspec,
    ignoreSubmodules: 'dirty',
    sizeDecides: true,
  });
  const changed = new Set(unstaged.map(({ after }) => after.path));
  return (entry: IndexEntry): Row[] => {
    const { path } = entry;
    if (inspector.isSkipped(entry) || !(entry.stage || entry.assumeUnchanged || changed.has(path)))
      return [];
    const stats = inspector.disk.stat(path);
    const isModified =
      !stats || (entry.stage ? !inspector.matches(entry, stats) : changed.has(path));
    const tags = [values.deleted && !stats ? 'R' : '', values.modified && isModified ? 'C' : ''];
    return tags.filter(Boolean).map((tag) => ({ tag, path, entry }));
  };
}

function findRows(index: Index, pathspec: Pathspec, values: Values, inspector?: Inspector): Row[] {
  const { deleted, modified, others, unmerged, resolveUndo, standard = false } = values;
  const listsIndex =
    values.cached || values.stage || unmerged || !(deleted || modified || others || resolveUndo);
  const rules =
    inspector &&
    new IgnoreRules(inspector.repository, index, { standard, patterns: values.exclude });
  const changesOf = inspector && (deleted || modified) && changeRows(inspector, pathspec, values);
  const tracked = index.matching(pathspec).flatMap((entry) => {
    const { path, stage, skipWorktree, mode } = entry;
    if (values.ignored && !rules?.isIgnored(path, mode === Mode.submodule)) return [];
    const tag = stage ? 'M' : skipWorktree ? 'S' : 'H';
    const own = listsIndex && (stage || !unmerged) ? [{ tag, path, entry }] : [];
    return changesOf ? [...own, ...changesOf(entry)] : own;
  });
  const resolved = [...(resolveUndo ? index.details.resolveUndo : [])]
    .filter(([path]) => pathspec.matches(path))
    .flatMap(([path, stages]) => conflictEntries(path, stages))
    .map((entry) => ({ tag: 'U', path: entry.path, entry }));
  const untracked = others && rules ? untrackedRows(inspector, rules, pathspec, values) : [];
  return [...untracked, ...tracked, ...resolved];
}

function printRows(context: Context, rows: Row[], values: Values, inspector?: Inspector): void {
  const { repository, stdout } = context;
  const show = pathPrinter(context, values.nul, values.fullName ? '' : repository.prefix);
  const shorten = abbreviator(
    repository,
    values.abbrev === undefined ? Infinity : values.abbrev || undefined,
  );
  const [showsTag, showsStage] = [
    values.tags ?? values.assumedTags,
    values.stage ?? values.unmerged,
  ];
  rows.forEach(({ tag, path, entry }, at) => {
    if (values.deduplicate && !showsTag && !showsStage && rows[at - 1]?.path === path) return;
    if (showsTag)
      stdout.write(`${values.assumedTags && entry?.assumeUnchanged ? tag.toLowerCase() : tag} `);
    if (entry && (showsStage || tag === 'U')) {
      stdout.write(`${formatMode(entry.mode)} ${shorten(entry.id)} ${entry.stage}\t`);
    }
    if (values.eol && inspector) {
      const { staged, working, attributes } = reportLineEndings(inspector, path);
      stdout.write(`i/${staged.padEnd(5)} w/${working.padEnd(5)} attr/${attributes.padEnd(17)}\t`);
    }
    stdout.write(show(path) + (values.nul ? '\0' : '\n'));
  });
}

export default defineCommand({
  summary: 'List files in the index and the working tree',
  usage: ['[<options>] [--] [<path>...]'],
  options,
  run(context, { options: values, operands }) {
    const { repository } = context;
    if (
      values.ignored &&
      !((values.others ?? values.cached) && (values.standard ?? values.exclude))
    ) {
      throw new PlaitError(
        'bad-argument',
        '-i needs -o or -c, and --exclude-standard or --exclude.',
      );
    }
    const here = literalPathspec(repository.prefix === '' ? [] : [repository.prefix]);
    const pathspec = operands.length > 0 ? pathspecOf(context, operands) : here;
    const index = readIndex(repository);
    const listWith = (inspector?: Inspector) => {
      const rows = findRows(index, pathspec, values, inspector);
      printRows(context, rows, values, inspector);
      const isChecked = values.errorUnmatch && operands.length > 0;
      const unmatched = isChecked ? pathspec.unmatched(rows.map(({ path }) => path)) : [];
      for (const { original } of unmatched) {
        context.report('error', `The path '${toDisplayText(original)}' matches no such file.`);
      }
      return +(unmatched.length > 0);
    };
    const readsFiles =
      values.others ?? values.deleted ?? values.modified ?? values.ignored ?? values.eol;
    return readsFiles
      ? inWorktree(context, (it) => listWith(new Inspector(it, index)))
      : listWith();
  },
});
