import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { singleQuoted } from '../../format/shell';
import type { Program } from '../../store/programs/programs';
import type { Worktree } from '../../worktree/worktree';
import type { ConflictFiles } from './conflict-files';
import type { Conflict } from './survey';
import { readWorkingFile } from './working-file';

const jetBrains = 'merge $LOCAL $REMOTE $BASE $MERGED';
const codeEditor = '--wait --merge $REMOTE $LOCAL $BASE $MERGED';
const beyondCompare = '$LOCAL $REMOTE $BASE -mergeoutput=$MERGED';

/** Tools with a window of their own: the program, and the arguments that its manual gives. */
const knownTools = new Map<string, [program: string, args: string]>([
  ['meld', ['meld', '--output=$MERGED $LOCAL $BASE $REMOTE']],
  ['kdiff3', ['kdiff3', '$BASE $LOCAL $REMOTE -o $MERGED']],
  ['p4merge', ['p4merge', '$BASE $REMOTE $LOCAL $MERGED']],
  ['opendiff', ['opendiff', '$LOCAL $REMOTE -ancestor $BASE -merge $MERGED | cat']],
  ['bc', ['bcompare', beyondCompare]],
  ['bc3', ['bcompare', beyondCompare]],
  ['bc4', ['bcompare', beyondCompare]],
  ['diffmerge', ['diffmerge', '--merge --result=$MERGED $LOCAL $BASE $REMOTE']],
  ['smerge', ['smerge', 'mergetool $BASE $LOCAL $REMOTE -o $MERGED']],
  ['winmerge', ['WinMergeU', '-u -e $LOCAL $BASE $REMOTE -o $MERGED']],
  ['gvimdiff', ['gvim', '-f -d $LOCAL $MERGED $REMOTE']],
  ['vscode', ['code', codeEditor]],
  ['idea', ['idea', jetBrains]],
]);

/**
 * Waits for the configured tool and gives what it made; null if it gave up or changed nothing. It
 * works on copies, so that the working file changes only by a write that can be undone.
 */
export function runMergeTool(files: ConflictFiles, conflict: Conflict): Buffer | null {
  const { worktree } = files;
  const { program, trustsExitCode } = configuredTool(worktree);
  worktree.programs.assertMayRun(program);
  const { path } = conflict;
  const before = readWorkingFile(worktree.root, path).content ?? Buffer.alloc(0);
  const contents = {
    BASE: files.checkedOut(path, conflict.base),
    LOCAL: files.checkedOut(path, conflict.ours),
    REMOTE: files.checkedOut(path, conflict.theirs),
    MERGED: before,
  };
  const { name, ext } = parse(toDisplayText(path));
  const folder = mkdtempSync(join(tmpdir(), 'plait-merge-'));
  try {
    const env: Record<string, string> = {};
    for (const [role, content] of Object.entries(contents)) {
      env[role] = join(folder, role === 'MERGED' ? name + ext : `${name}_${role}${ext}`);
      writeFileSync(env[role], content);
    }
    const { throwIfCancelled } = worktree.options;
    const { status, stderr } = worktree.programs.run(program, { env, throwIfCancelled });
    if (status === 126 || status === 127) {
      const message = `The merge tool did not start (${stderr.toString().trim()}). Check ${program.name} in Git's config.`;
      throw new PlaitError('program-failed', message);
    }
    const after = readFileSync(env.MERGED);
    return (trustsExitCode ? status === 0 : !after.equals(before)) ? after : null;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function configuredTool({ repository: { config }, programs }: Worktree) {
  const name = config.get('merge.guitool') ?? config.get('merge.tool');
  if (!name) {
    const message =
      'No merge tool is configured. Name one in Git’s config, as in merge.tool = meld.';
    throw new PlaitError('not-found', message);
  }
  const trustsExitCode = config.getBoolean(`mergetool.${name}.trustExitCode`) ?? false;
  const custom = programs.configured(`mergetool.${name}.cmd`);
  if (custom) return { program: custom, trustsExitCode };
  const known = knownTools.get(name);
  if (!known) {
    const shown = toDisplayText(name);
    const message = `Plait cannot start the merge tool ${shown} by its name. Set mergetool.${shown}.cmd to a command that opens a window.`;
    throw new PlaitError('not-found', message);
  }
  const location = programs.configured(`mergetool.${name}.path`);
  const program: Program = {
    name: location?.name ?? 'merge.tool',
    command: `${singleQuoted(location?.command ?? known[0])} ${known[1].replace(/\$[A-Z]+/g, '"$&"')}`,
    isShellCommand: true,
    isRepositorys: location?.isRepositorys ?? false,
  };
  return { program, trustsExitCode };
}
