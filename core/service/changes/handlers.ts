import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { ignoreLineFor } from '../../format/patterns/ignore-rules';
import { literalPathspec } from '../../format/patterns/pathspec';
import { counted } from '../../format/text/plural';
import { Mode } from '../../format/tree';
import { cleanFiles, planClean } from '../../operations/changes/clean';
import { discardFiles, stageFiles, unstageFiles } from '../../operations/changes/files';
import { ignoreForEveryone, ignoreHereOnly } from '../../operations/changes/ignore';
import {
  discardLines,
  stageLines,
  unstageLines,
  type FileLines,
} from '../../operations/changes/lines';
import { moveFiles } from '../../operations/changes/move';
import { removeFiles } from '../../operations/changes/remove';
import { commit } from '../../operations/commit/commit';
import { inCommitEncoding } from '../../operations/message';
import { verifyCommit } from '../../operations/signing/verify';
import { editConfig } from '../../store/config/config-writer';
import type { changesCalls } from '../contract/changes';
import type { Handlers } from '../handler';
import { reading } from '../operations/scope';
import { writing } from '../operations/writing';
import { commitSetupOf } from './commit-setup';
import { openInEditor } from './editor';
import { liveStatus, stagingBaseOf } from './live-status';
import { askWorkingDiff, openWorkingDiff } from './working-diffs';

function named(paths: ByteString[], noun = 'files'): string {
  return paths.length === 1
    ? toDisplayText(paths[0])
    : `${paths.length.toLocaleString('en-US')} ${noun}`;
}

function linesNamed({ path, removed, added }: FileLines): string {
  const count = removed.length + added.length;
  return `${counted(count, 'line')} of ${toDisplayText(path)}`;
}

const ignoreLines = {
  path: ignoreLineFor,
  folder: (path: ByteString) => `${ignoreLineFor(path)}/`,
  extension: (extension: ByteString) => `*${ignoreLineFor(extension).slice(1)}`,
  pattern: (pattern: ByteString) => pattern,
};

const cleaning = (ignoredToo: boolean) => ({
  folders: true,
  ignored: ignoredToo ? ('too' as const) : undefined,
});

export const handlers: Handlers<keyof typeof changesCalls> = {
  'changes.status': (input, context) =>
    reading(input, context, ({ worktree }) => liveStatus(worktree, input)),
  'changes.open': (input, context) =>
    reading(input, context, (scope) => openWorkingDiff(scope, input)),
  'changes.ask': (input, context) =>
    reading(input, context, (scope) => askWorkingDiff(scope, input)),

  'changes.stage': (input, context) =>
    writing(input, context, `Stage ${named(input.paths)}`, ({ worktree }) =>
      stageFiles(worktree, input, input.evenWithMarkers),
    ),
  'changes.unstage': (input, context) =>
    writing(input, context, `Unstage ${named(input.paths)}`, ({ repository }) =>
      unstageFiles(repository, input.paths, stagingBaseOf(repository, input.amend)),
    ),
  'changes.discard': (input, context) =>
    writing(input, context, `Discard changes in ${named(input.paths)}`, ({ worktree }) =>
      discardFiles(worktree, input),
    ),
  'changes.stageLines': (input, context) =>
    writing(input, context, `Stage ${linesNamed(input)}`, ({ worktree }) =>
      stageLines(worktree, input),
    ),
  'changes.unstageLines': (input, context) =>
    writing(input, context, `Unstage ${linesNamed(input)}`, ({ repository }) => {
      const tree = stagingBaseOf(repository, input.amend);
      const committed = tree === null ? null : repository.objects.entryAt(tree, input.path);
      unstageLines(
        repository,
        input,
        committed?.mode === Mode.executable ? Mode.executable : Mode.file,
      );
    }),
  'changes.discardLines': (input, context) =>
    writing(input, context, `Discard ${linesNamed(input)}`, ({ worktree }) =>
      discardLines(worktree, input),
    ),

  'changes.ignore': (input, context) => {
    const patterns = input.names.map(ignoreLines[input.kind]);
    return writing(input, context, `Ignore ${named(patterns)}`, ({ worktree, repository }) =>
      input.isPrivate
        ? ignoreHereOnly(repository, patterns)
        : ignoreForEveryone(worktree, patterns),
    );
  },
  'changes.move': (input, context) =>
    writing(
      input,
      context,
      `Move ${named([input.from])} to ${named([input.to])}`,
      ({ worktree }) => {
        moveFiles(worktree, [{ from: input.from, to: input.to }], { isLenient: true });
      },
    ),
  'changes.remove': (input, context) => {
    const { paths, keepFiles } = input;
    return writing(
      input,
      context,
      `${keepFiles ? 'Stop tracking' : 'Delete'} ${named(paths)}`,
      ({ worktree }) => {
        removeFiles(worktree, literalPathspec(paths), { keepFiles, force: true });
      },
    );
  },
  'changes.planClean': (input, context) =>
    reading(input, context, ({ worktree }) => planClean(worktree, cleaning(input.ignoredToo))),
  'changes.clean': (input, context) =>
    writing(
      input,
      context,
      `Clean away ${named(input.paths, 'files and folders')}`,
      ({ worktree }) => {
        cleanFiles(worktree, {
          ...cleaning(input.ignoredToo),
          pathspec: literalPathspec(input.paths),
        });
      },
    ),
  'changes.edit': ({ path, editor }, { repository }) => openInEditor(repository, path, editor),

  'commit.setup': (_, { repository }) => commitSetupOf(repository),
  'commit.setIdentity': (input, context) =>
    writing(input, context, 'Set your name and e-mail', ({ repository }) => {
      editConfig(repository, input.scope, (document) => {
        document.set('user.name', toByteString(input.name));
        document.set('user.email', toByteString(input.email));
      });
    }),
  'commit.create': (input, context) => {
    const { amend, signOff, noVerify } = input;
    const title = amend
      ? 'Amend the last commit'
      : `Commit “${input.message?.trim().split('\n', 1)[0]}”`;
    return writing(input, context, title, ({ worktree, repository, onOutput }) => {
      if (repository.refs.head().id !== input.head) {
        throw new PlaitError(
          'changed-meanwhile',
          'HEAD moved just now, so nothing was committed. Look again and retry.',
        );
      }
      const message =
        input.message === undefined
          ? undefined
          : inCommitEncoding(repository.config, input.message);
      const options = { message, amend, signOff, signsOffLast: true, noVerify, onOutput };
      return { id: commit(worktree, options).id };
    });
  },
  'commit.checkSignature': (input, context) =>
    reading(input, context, (scope) => {
      const verification = verifyCommit(scope, input.id);
      if (!verification) return null;
      const { status, signer, key, output, trust, isAccepted } = verification;
      const isTrusted = isAccepted && trust !== 'undefined' && trust !== 'never';
      return { status, signer, key, output, isTrusted };
    }),
};
