import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { describePaths } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { obtainSubmodule, pathSuggestedBy, recordSubmodule } from '../../operations/submodules/add';
import type { NewSubmodule } from '../../operations/submodules/add';
import { fetchSubmodules } from '../../operations/submodules/fetching';
import { listSubmodules } from '../../operations/submodules/gitmodules';
import { collectFailures, type SubmoduleFailure } from '../../operations/submodules/scope';
import { initSubmodule, isWanted, syncSubmodules } from '../../operations/submodules/setup';
import { updateSubmodules } from '../../operations/submodules/update';
import type { submoduleCalls } from '../contract/submodules';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';
import { transferring } from '../remotes/transferring';

const messagesOf = (failures: SubmoduleFailure[]) => failures.map(({ failure }) => failure.message);
const nounFor = (paths: string[]) => (paths.length === 1 ? toDisplayText(paths[0]) : 'submodules');

function withFolder(request: NewSubmodule): NewSubmodule {
  const path = request.path.replace(/^\.\/|\/+$/g, '') || pathSuggestedBy(request.url);
  if (path === '') throw new PlaitError('bad-argument', 'Give a folder for the submodule.');
  return { ...request, path };
}

export const handlers: Handlers<keyof typeof submoduleCalls> = {
  'submodules.init': (input, context) =>
    writing(input, context, `Initialize ${nounFor(input.paths)}`, (scope) => {
      const { repository } = scope;
      const pathspec = literalPathspec(input.paths);
      const heading = (path: string) => `The submodule ${describePaths([path])} was not set up.`;
      const failures = collectFailures(
        scope,
        listSubmodules(repository, pathspec),
        heading,
        (it) => {
          if (isWanted(repository, it, pathspec)) initSubmodule(scope, it);
          return [];
        },
      );
      return messagesOf(failures);
    }),

  'submodules.sync': (input, context) =>
    writing(input, context, `Sync ${nounFor(input.paths)} with .gitmodules`, (scope) =>
      syncSubmodules(scope, { pathspec: literalPathspec(input.paths), recursive: true }),
    ),

  'submodules.obtain': (input, context) =>
    transferring(input, context, (scope) => {
      obtainSubmodule(scope, withFolder(input));
      return null;
    }),

  'submodules.record'(input, context) {
    const request = withFolder(input);
    const title = `Add the submodule ${toDisplayText(request.path)}`;
    return writing(input, context, title, (scope) => recordSubmodule(scope.worktree, request));
  },

  'submodules.update': (input, context) =>
    transferring(input, context, (scope) => {
      const pathspec = literalPathspec(input.paths);
      const request = { pathspec, remote: input.remote, init: true, recursive: true };
      return messagesOf(updateSubmodules(scope, request));
    }),

  'submodules.fetch': (input, context) =>
    transferring(input, context, (scope) => messagesOf(fetchSubmodules(scope, { refs: [] }, true))),
};
