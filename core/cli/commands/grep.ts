import { readFileSync } from 'node:fs';
import { Drivers } from '../../diff/drivers';
import type { ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import { UsageError } from '../../format/options';
import type { Pathspec } from '../../format/patterns/pathspec';
import { isRegularFile, Mode } from '../../format/tree';
import { isBadRevision, resolveRevision } from '../../history/revisions/revision';
import { couldBePath, requirePath } from '../../history/revisions/revision-arguments';
import { filesOfTree, stagedFiles, workingFiles } from '../../operations/browsing/file-sets';
import type { ListedFile } from '../../operations/browsing/file-sets';
import type { SearchOptions } from '../../operations/browsing/line-search';
import type { Config } from '../../store/config/config';
import { defineCommand } from '../command';
import type { Context } from '../context';
import type { Token } from '../grep/expression';
import { FileReporter } from '../grep/file-report';
import { grepOptions, type GrepValues } from '../grep/options';
import { inWorktree, pathPrinter, pathspecOf } from '../working-tree';

/** Without `-e` or `-f`, the first operand is the pattern. */
function readPatterns(
  context: Context,
  { sequence, afterDashes }: CommandLine<typeof grepOptions>,
) {
  const tokens: Token[] = [];
  const operands: ByteString[] = [];
  const addLines = (text: ByteString) =>
    tokens.push(...text.split('\n').map((pattern) => ({ pattern })));
  for (const item of sequence) {
    if ('operand' in item) {
      if (item.operand === '(' || item.operand === ')') tokens.push(item.operand);
      else operands.push(item.operand);
    } else if (item.key === 'pattern') addLines(item.value!);
    else if (item.key === 'patternFile') {
      const data =
        item.value === '-'
          ? context.stdin.readAll()
          : readFileSync(context.resolvePath(item.value!));
      data.toString('latin1').split(/\r?\n/).filter(Boolean).forEach(addLines);
    } else tokens.push(`--${item.key as 'and' | 'or' | 'not'}`);
  }
  if (tokens.length > 0) return { tokens, operands, paths: afterDashes };
  const rest = operands.length > 0 ? operands : (afterDashes ?? []);
  if (rest.length === 0) throw new PlaitError('bad-argument', 'Give a pattern to search for.');
  addLines(rest[0]);
  return { tokens, operands: rest.slice(1), paths: rest === operands ? afterDashes : null };
}

/** Without `--`, the paths begin at the first operand that is no revision. */
function readPlaces({ repository }: Context, operands: ByteString[], paths: ByteString[] | null) {
  const trees: { name: ByteString; id: string }[] = [];
  for (const name of operands) {
    try {
      trees.push({ name, id: resolveRevision(repository, name) });
    } catch (error) {
      if (paths || !isBadRevision(error) || !couldBePath(repository, name)) throw error;
      break;
    }
  }
  const rest = operands.slice(trees.length).map((path) => requirePath(repository, path));
  return { trees, paths: paths ?? rest };
}

function syntaxOf(config: Config): SearchOptions['syntax'] {
  const named = (['basic', 'extended', 'fixed', 'perl'] as const).find(
    (syntax) => syntax === config.get('grep.patternType'),
  );
  return named ?? (config.getBoolean('grep.extendedRegexp') ? 'extended' : 'basic');
}

function isWithinDepth(path: ByteString, pathspec: Pathspec, maxDepth: number): boolean {
  const folders = (text: ByteString) => text.split('/').length - 1;
  const items = pathspec.items.filter((item) => !item.isExclusion);
  if (items.length === 0) return folders(path) <= maxDepth;
  return items.some(
    (item) =>
      item.matches(path) &&
      (!item.isPlain || folders(path.slice(item.path.length).replace(/^\//, '')) <= maxDepth),
  );
}

export default defineCommand({
  summary: 'Search the content of files',
  usage: ['[<options>] [-e] <pattern> [<tree>...] [[--] <path>...]'],
  options: grepOptions,
  run(context, line) {
    const { repository } = context;
    const { config, objects, prefix } = repository;
    const values: GrepValues = {
      lineNumber: config.getBoolean('grep.lineNumber'),
      column: config.getBoolean('grep.column'),
      fullName: config.getBoolean('grep.fullName'),
      ...line.options,
    };
    const { tokens, ...operands } = readPatterns(context, line);
    const { trees, paths } = readPlaces(context, operands.operands, operands.paths);
    if ([trees.length > 0, values.cached, values.untracked].filter(Boolean).length > 1)
      throw new UsageError('Search either trees, or --cached, or --untracked.');
    const pathspec = pathspecOf(context, paths.length > 0 || prefix === '' ? paths : ['.']);
    const reporter = new FileReporter(context.stdout, values, tokens, {
      syntax: values.syntax ?? syntaxOf(config),
      ignoreCase: values.ignoreCase,
      wholeWords: values.wholeWords,
    });
    const drivers = new Drivers(repository);
    const spell = pathPrinter(context, values.nulTerminated, values.fullName ? '' : prefix);
    const { maxDepth = -1 } = values;
    let isFound = false;
    const search = (files: ListedFile[], label = '') => {
      for (const file of files) {
        if (isFound && values.quiet) return;
        if (!isRegularFile(file.mode)) continue;
        if (maxDepth >= 0 && !isWithinDepth(file.path, pathspec, maxDepth)) continue;
        const data = file.read();
        if (data && reporter.report(label + spell(file.path), data, drivers.of(file)))
          isFound = true;
      }
    };
    for (const { name, id } of trees) {
      const object = objects.peel(id);
      if (object.type === 'blob') {
        const driver = drivers.of({ path: name.replace(/^[^:]*:/, ''), mode: Mode.file });
        if (reporter.report(name, objects.readBlob(object.id), driver)) isFound = true;
      } else search(filesOfTree(repository, objects.peelTo(id, 'tree'), { pathspec }), `${name}:`);
    }
    if (values.cached) search(stagedFiles(repository, pathspec));
    else if (trees.length === 0) {
      const reach = values.excludeStandard === false ? 'all' : 'not-ignored';
      const untracked = values.untracked ? reach : undefined;
      inWorktree(context, (worktree) => search(workingFiles(worktree, { pathspec, untracked })));
    }
    return isFound ? 0 : 1;
  },
});
