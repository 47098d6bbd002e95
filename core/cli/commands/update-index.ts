import { compareBytes, toDisplayText, type ByteString } from '../../format/bytes';
import type { SequenceItem } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import { isObjectId } from '../../format/hash';
import { indexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { choice, flag, inOrder, UsageError } from '../../format/options';
import { isSafePath, unsafePath } from '../../format/path';
import { canonicalMode, Mode } from '../../format/tree';
import { updateIndex } from '../../store/index-file';
import { IndexUpdate } from '../../worktree/index-update';
import { Inspector } from '../../worktree/inspector';
import { refreshIndex } from '../../worktree/staging';
import { findWorkingChanges } from '../../worktree/working-changes';
import { Worktree } from '../../worktree/worktree';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { inWorktree, pathsFromInput, typedPath, unquotedPath } from '../working-tree';

const options = {
  add: inOrder('--add', 'add files that are not in the index'),
  remove: inOrder('--remove', 'remove files that are gone'),
  forceRemove: inOrder('--force-remove', 'remove files even if they exist'),
  replace: inOrder('--replace', 'let a file replace a folder, or the reverse'),
  infoOnly: inOrder('--info-only', 'record ids without storing the files'),
  chmod: inOrder('--chmod <(+|-)x>', 'set or clear the executable bit'),
  assumeUnchanged: inOrder('--[no-]assume-unchanged', 'do not look for changes to these files'),
  skipWorktree: inOrder('--[no-]skip-worktree', 'do without these files in the working tree'),
  cacheInfo: inOrder('--cacheinfo <mode>,<id>,<path>', 'add this entry'),
  indexInfo: inOrder('--index-info', 'read entries from standard input'),
  refresh: inOrder('--refresh', 'record the stat data of unchanged files'),
  quiet: inOrder('-q', 'let --refresh pass over changed files'),
  ignoreMissing: inOrder('--ignore-missing', 'let --refresh pass over missing files'),
  unmerged: inOrder('--unmerged', 'let --refresh pass over conflicts'),
  ignoreSubmodules: inOrder('--ignore-submodules', 'let --refresh pass over submodules'),
  nul: inOrder('-z', 'input ends with NULs'),
  stdin: flag('--stdin', 'read the paths from standard input'),
  version: choice('--index-version <n>', 'write this version of the format', ['2', '3', '4']),
};

/** Each option applies to the paths after it. */
class Session {
  status = 0;
  private update: IndexUpdate;
  private readonly given = new Set<string>();
  private readonly marks: { assumeUnchanged?: boolean; skipWorktree?: boolean } = {};
  private isExecutable: boolean | undefined;
  private inspector: Inspector | undefined;

  /** A bare repository has no `worktree`, and can still take entries by id. */
  constructor(
    private readonly context: Context,
    private readonly start: Index,
    private readonly worktree?: Worktree,
  ) {
    this.update = new IndexUpdate(start);
  }

  run(sequence: SequenceItem[], readsInput = false): Index {
    const items = [...sequence].reverse();
    const nextOperand = () => {
      const item = items.pop();
      if (item && 'operand' in item) return item.operand;
      throw new UsageError('--cacheinfo takes <mode>,<id>,<path>.');
    };
    for (let item = items.pop(); item; item = items.pop()) {
      if ('operand' in item) this.takePath(item.operand);
      else if (item.key !== 'cacheInfo') this.takeOption(item);
      else this.takeCacheInfo(item.value ?? '', nextOperand);
    }
    const input = readsInput ? pathsFromInput(this.context, this.given.has('nul')) : [];
    for (const path of input) this.takePath(path);
    return this.update.index;
  }

  private takeOption({ key, value, negated }: Extract<SequenceItem, { key: string }>): void {
    this.given.add(key);
    if (key === 'add' || key === 'remove' || key === 'replace' || key === 'infoOnly') {
      this.update.allowed[key] = true;
    }
    if (key === 'assumeUnchanged' || key === 'skipWorktree') this.marks[key] = !negated;
    if (key === 'chmod') {
      if (value !== '+x' && value !== '-x') throw new UsageError('--chmod takes +x or -x.');
      this.isExecutable = value === '+x';
    }
    if (key === 'indexInfo') this.takeIndexInfo();
    if (key === 'refresh') this.refresh();
  }

  private takePath(typed: ByteString): void {
    const path = typedPath(this.context, typed);
    if (!isSafePath(path)) return this.context.report('warning', unsafePath(path).message);
    if (Object.keys(this.marks).length > 0) this.update.mark(path, this.marks);
    else if (this.given.has('forceRemove')) this.update.remove(path);
    else this.update.recordFile((this.inspector ??= this.inspect(this.start)), path);
    if (this.isExecutable !== undefined) this.update.setExecutable(path, this.isExecutable);
  }

  private takeCacheInfo(value: ByteString, nextOperand: () => ByteString): void {
    const fields = /^([^,]*),([^,]*),([^]*)$/.exec(value)?.slice(1);
    const [mode, id, path] = fields ?? [value, nextOperand(), nextOperand()];
    this.update.record(indexEntry(path, this.parseVersion(mode, id)));
  }

  private takeIndexInfo(): void {
    const isNul = this.given.has('nul');
    for (const line of this.context.stdin.lines(isNul ? '\0' : '\n')) {
      const [, mode = '', id = '', stage = '0', name = ''] =
        /^(\d+) (?:[a-z]+ )?(\w+)(?: ([0-3]))?\t([^]*)$/.exec(line) ?? [];
      const version = this.parseVersion(mode, id);
      const path = isNul ? name : unquotedPath(name);
      if (!isSafePath(path, version.mode)) this.context.report('warning', unsafePath(path).message);
      else if (Number(mode) === 0) this.update.remove(path);
      else
        this.update.record(indexEntry(path, version, Number(stage)), { add: true, replace: true });
    }
  }

  private parseVersion(digits: ByteString, id: ByteString) {
    const mode = canonicalMode(parseInt(digits, 8));
    const isValid = /^[0-7]+$/.test(digits) && mode !== Mode.tree;
    if (isValid && isObjectId(id, this.context.repository.hash)) return { mode, id };
    const given = toDisplayText(`${digits} ${id}`);
    throw new PlaitError('bad-argument', `'${given}' is not the mode and full id of a file.`);
  }

  private refresh(): void {
    const { given, context } = this;
    const index = refreshIndex(this.inspect(this.start).worktree, this.update.index);
    this.update = new IndexUpdate(index, this.update.allowed);
    const ignoreSubmodules = given.has('ignoreSubmodules') ? 'all' : 'dirty';
    const { unstaged, conflicts, unjudged } = findWorkingChanges(this.inspect(index), {
      ignoreSubmodules,
    });
    const stale = unstaged.filter(({ status }) => status !== 'D' || !given.has('ignoreMissing'));
    const lines = [
      ...(given.has('unmerged') ? [] : conflicts).map(({ path }) => [path, 'merge']),
      ...(given.has('quiet') ? [] : [...stale.map(({ after }) => after), ...unjudged]).map(
        ({ path }) => [path, 'update'],
      ),
    ];
    for (const [path, need] of lines.sort(([a], [b]) => compareBytes(a, b)))
      context.stdout.line(`${path}: needs ${need}`);
    if (lines.length > 0) this.status = 1;
  }

  private inspect(index: Index): Inspector {
    return new Inspector(this.worktree ?? new Worktree(this.context.repository), index);
  }
}

export default defineCommand({
  summary: 'Change single entries of the index',
  usage: ['[<options>] [--] [<file>...]'],
  options,
  run(context, { options: { stdin, version }, sequence, afterDashes }) {
    const items = [...sequence, ...(afterDashes ?? []).map((operand) => ({ operand }))];
    const runIn = (worktree?: Worktree) => {
      let status = 0;
      updateIndex(context.repository, (before) => {
        const session = new Session(context, before, worktree);
        const index = session.run(items, stdin);
        status = session.status;
        return version ? index.withDetails({ version: Number(version) }) : index;
      });
      return status;
    };
    return context.repository.workTree === null ? runIn() : inWorktree(context, runIn);
  },
});
