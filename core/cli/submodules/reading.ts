import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { flag, integer, UsageError } from '../../format/options';
import { describePaths, relativeTo } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { readRecodedCommit } from '../../history/commit-encoding';
import { Describer } from '../../history/naming/describe';
import { RelativeNames } from '../../history/naming/relative-names';
import { resolveCommit } from '../../history/revisions/revision';
import { lacking } from '../../operations/submodules/fetching';
import { isActive, listSubmodules, notDeclared } from '../../operations/submodules/gitmodules';
import { commitsOfMove } from '../../operations/submodules/moves';
import { fullPath, inSubmodule, type SubmoduleScope } from '../../operations/submodules/scope';
import { readIndex } from '../../store/index-file';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { pathspecOf } from '../working-tree';
import { submoduleScopeOf, trackedPathspec } from './scope';

export const quiet = flag('-q, --quiet', 'print only errors and warnings');
export const recursive = flag('--recursive', 'also in their own submodules');

const shownPath = (context: Context, scope: SubmoduleScope, path: ByteString) =>
  relativeTo(context.repository.prefix, fullPath(scope, path));

/** By an earlier tag, else by a later one, else by any ref. */
function nameOf(repository: Repository, id: ObjectId): ByteString {
  const abbreviate = abbreviator(repository);
  const after = (source: 'annotated' | 'tags' | 'all') => {
    const describer = new Describer(repository, { source });
    const found = describer.nearest(id);
    return found && describer.spell(id, found, abbreviate);
  };
  const before = () =>
    new RelativeNames(repository, { tagsOnly: true, shortNames: true }, [id]).nameOf(id);
  return after('annotated') ?? after('tags') ?? before() ?? after('all') ?? abbreviate(id);
}

export const status = defineCommand({
  summary: 'List the submodules, with the commit that each is on',
  usage: ['[--cached] [--recursive] [<path>...]'],
  options: { quiet, recursive, cached: flag('--cached', 'the commit that the index records') },
  errorStatus: { 'bad-pathspec': 1 },
  run(context, { options, operands }) {
    const print = (line: ByteString) => void (options.quiet ?? context.stdout.line(line));
    const list = (scope: SubmoduleScope, pathspec?: Pathspec) => {
      const { repository } = scope;
      for (const submodule of listSubmodules(repository, pathspec)) {
        const { path, id, name, isConflicted } = submodule;
        const shown = shownPath(context, scope, path);
        if (name === null) throw notDeclared(fullPath(scope, path));
        const describe = (inner: SubmoduleScope) => {
          const head = inner.repository.refs.head().id ?? id;
          const commit = options.cached ? id : head;
          const isHere = lacking(inner.repository, [commit]).length === 0;
          const label = isHere ? ` (${nameOf(inner.repository, commit)})` : '';
          print(`${head === id ? ' ' : '+'}${commit} ${shown}${label}`);
          if (options.recursive) list(inner);
          return true;
        };
        if (isConflicted) print(`U${repository.hash.nullId} ${shown}`);
        else if (!isActive(repository, submodule) || !inSubmodule(scope, path, describe)) {
          print(`-${id} ${shown}`);
        }
      }
    };
    list(submoduleScopeOf(context), trackedPathspec(context, operands));
  },
});

export const foreach = defineCommand({
  summary: 'Run a shell command in each submodule that is checked out',
  usage: ['[--recursive] <command>'],
  options: { quiet, recursive },
  stopAtOperand: true,
  run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    const { stdout } = context;
    const [first, ...args] = operands.map(toDisplayText);
    // The line break sends even a single word to the shell.
    const command = args.length > 0 ? first : `${first}\n`;
    const program = { name: 'foreach', command, isShellCommand: true, isRepositorys: false };
    const onOutput = (data: Buffer, stream: string) =>
      stream === 'stderr' ? context.writeError(data.toString('latin1')) : stdout.write(data);
    const visit = (scope: SubmoduleScope) => {
      for (const { path, name, id } of listSubmodules(scope.repository)) {
        inSubmodule(scope, path, (inner) => {
          const shown = shownPath(context, scope, path);
          if (!options.quiet) stdout.line(`Entering '${shown}'`);
          const toplevel = toByteString(scope.repository.requireWorkTree());
          const facts = {
            name: name ?? path,
            sm_path: path,
            displaypath: shown,
            sha1: id,
            toplevel,
          };
          const variables = Object.entries(facts).map(
            ([key, it]) => [key, toDisplayText(it)] as const,
          );
          const env = { ...Object.fromEntries(variables), GIT_DIR: undefined };
          const result = inner.programs.run(program, { args, env, onOutput });
          stdout.flush();
          if (result.status !== 0) {
            const message = `The command ended with status ${result.status} in ${describePaths([shown])}, so the rest were left out.`;
            throw new PlaitError('program-failed', message);
          }
          if (options.recursive) visit(inner);
        });
      }
    };
    visit(submoduleScopeOf(context));
  },
});

type Ends = [from: ObjectId | null, to: ObjectId | null];

/** What follows the two ids: the count, and a line for each commit. */
function moveText(repository: Repository, shown: ByteString, [from, to]: Ends, limit: number) {
  const [missing] = lacking(repository, [from ?? [], to ?? []].flat());
  if (missing) return `:\n  Warn: ${shown} doesn't contain commit ${missing}\n`;
  const { added, removed } = commitsOfMove(repository, from, to, { firstParent: true });
  const marked = (mark: string) => (id: ObjectId) => ({
    mark,
    ...readRecodedCommit(repository.objects, id),
  });
  const commits = [...removed.map(marked('<')), ...added.map(marked('>'))];
  const lines = commits
    .sort((a, b) => (b.committer.time ?? 0) - (a.committer.time ?? 0))
    .slice(0, !from || !to ? 1 : limit < 0 ? undefined : limit)
    .map(({ mark, message }) => `  ${mark} ${splitMessage(message).subject}\n`);
  return ` (${commits.length}):\n${lines.join('')}`;
}

function baseOf({ repository }: Context, operands: ByteString[]) {
  try {
    if (operands.length > 0) {
      return { base: resolveCommit(repository, operands[0]), paths: operands.slice(1) };
    }
  } catch (error) {
    if (!hasErrorCode(error, 'unknown-revision')) throw error;
  }
  return { base: repository.refs.head().id, paths: operands };
}

export const summary = defineCommand({
  summary: 'List the commits by which each submodule has moved',
  usage: ['[--cached | --files] [-n <n>] [<commit>] [--] [<path>...]'],
  options: {
    quiet,
    cached: flag('--cached', 'up to the index, not to what is checked out'),
    files: flag('--files', 'from the index, not from a commit'),
    limit: integer('-n, --summary-limit <n>', 'at most this many commits of each'),
  },
  run(context, { options: { cached, files, limit = -1 }, operands }) {
    if (cached && files) throw new UsageError('Choose --cached or --files.');
    const scope = submoduleScopeOf(context);
    const { repository } = scope;
    const { objects, hash } = repository;
    const { base, paths } = baseOf(context, operands);
    const [pathspec, index] = [pathspecOf(context, paths), readIndex(repository)];
    const moves = new Map<ByteString, Ends>();
    for (const { path, id } of listSubmodules(repository, pathspec, index)) {
      const head = cached ? id : inSubmodule(scope, path, (it) => it.repository.refs.head().id);
      moves.set(path, [id, head ?? id]);
    }
    const tree = base && objects.peelTo(base, 'tree');
    for (const { before, after } of files ? [] : diffTreeToIndex(objects, tree, index, pathspec)) {
      const from = before.mode === Mode.submodule ? before.id : null;
      moves.set(after.path, [from, moves.get(after.path)?.[1] ?? null]);
    }
    for (const path of limit === 0 ? [] : [...moves.keys()].sort()) {
      const ends = moves.get(path)!;
      if (ends[0] === ends[1]) continue;
      const shown = shownPath(context, scope, path);
      const text = inSubmodule(scope, path, (it) => moveText(it.repository, shown, ends, limit));
      const range = ends.map((id) => shortId(id ?? hash.nullId)).join('...');
      context.stdout.line(`* ${shown} ${range}${text ?? ':\n'}`);
    }
  },
});
