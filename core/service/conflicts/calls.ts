import { assertSafePath, describePaths } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { runMergeTool } from '../../operations/conflicts/external-tool';
import {
  chooseForFiles,
  markResolved,
  resetConflict,
  saveResolution,
} from '../../operations/conflicts/resolve';
import { readWorkingFile, versionOf } from '../../operations/conflicts/working-file';
import { foldRepeatedStep } from '../../operations/journal/fold';
import { forgetResolutions } from '../../operations/rerere/rerere';
import type { EngineCallName } from '../contract';
import type { conflictsCalls } from '../contract/conflicts';
import type { Handlers } from '../handler';
import { reading } from '../operations/scope';
import { writing } from '../operations/writing';
import { conflictFilesOf, findOrigins, listConflicts, openConflict } from './reading';
import { bytesOf } from './saved-content';

type ConflictCallName = Extract<keyof typeof conflictsCalls, EngineCallName>;

const named = (path: string) => describePaths([path]);

export const handlers: Handlers<ConflictCallName> = {
  'conflicts.list': (input, context) =>
    reading(input, context, ({ worktree }) => listConflicts(worktree)),
  'conflicts.open': (input, context) =>
    reading(input, context, ({ worktree }) => openConflict(worktree, input.path)),
  'conflicts.version': ({ path }, { repository }) => {
    assertSafePath(path);
    return versionOf(readWorkingFile(repository.requireWorkTree(), path).content);
  },
  'conflicts.origins': (input, { repository, throwIfCancelled }) =>
    findOrigins(repository, input, throwIfCancelled),

  async 'conflicts.save'(input, context) {
    const { path, content, follows } = input;
    const version = follows ? versionOf(bytesOf(follows)) : input.version;
    const written = await writing(
      input,
      context,
      `Edit the conflicts of ${named(path)}`,
      ({ worktree }) => saveResolution(worktree, path, bytesOf(content), version),
    );
    if (written.entry) foldRepeatedStep(context.repository, written.entry.id);
    return { ...written, entry: null };
  },
  'conflicts.markResolved': (input, context) =>
    writing(input, context, `Mark ${named(input.path)} resolved`, ({ worktree }) =>
      markResolved(worktree, input.path, input),
    ),
  'conflicts.choose': (input, context) =>
    writing(input, context, `Resolve ${describePaths(input.paths)}`, ({ worktree }) =>
      chooseForFiles(worktree, input.paths, input.choice),
    ),
  'conflicts.reset': (input, context) =>
    writing(input, context, `Reset ${named(input.path)} to its conflicts`, ({ worktree }) =>
      resetConflict(worktree, input.path),
    ),
  'conflicts.forget': (input, context) =>
    writing(input, context, `Forget the resolution of ${named(input.path)}`, ({ worktree }) => {
      forgetResolutions(worktree, literalPathspec([input.path]));
    }),
  'conflicts.runTool': (input, context) =>
    reading(input, context, ({ worktree }) => {
      const files = conflictFilesOf(worktree);
      const merged = runMergeTool(files, files.survey.find(input.path));
      return merged && { base64: merged.toString('base64') };
    }),
};
