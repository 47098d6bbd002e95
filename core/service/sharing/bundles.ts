import { lstatSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { resolveRevision } from '../../history/revision';
import type { NamedRevision } from '../../history/revision-range';
import { expandHome } from '../../store/config';
import { unlessAbsent } from '../../store/files';
import type { Repository } from '../../store/repository';
import { bundleBytes, planBundle, saveBundle } from '../../transport/bundles/create-bundle';
import type { bundleCalls } from '../contract/sharing';
import type { Handlers } from '../handler';

function revisionsOf(
  repository: Repository,
  { only, without }: { only?: ByteString; without?: ByteString },
) {
  const { refs } = repository;
  const named = (name: ByteString, exclude: boolean): NamedRevision => ({
    name,
    id: resolveRevision(repository, name),
    exclude,
  });
  const included =
    only === undefined
      ? [...refs.list('refs/heads/'), ...refs.list('refs/tags/')].map(({ name, id }) => ({
          name,
          id,
          exclude: false,
        }))
      : [named(only, false)];
  // A clone checks out HEAD, or else nothing.
  const { id, branch } = refs.head();
  const head = id && (only === undefined || only === branch) ? [named('HEAD', false)] : [];
  return [...included, ...head, ...(without === undefined ? [] : [named(without, true)])];
}

function checkedPath({ env }: Repository, typed: string, replace: boolean): string {
  const path = expandHome(typed, env) ?? typed;
  if (!isAbsolute(path)) throw new PlaitError('bad-argument', 'Give the full path of the file.');
  if (!unlessAbsent(() => statSync(dirname(path)))?.isDirectory()) {
    throw new PlaitError('not-found', `There is no folder ${dirname(path)}. Choose another.`);
  }
  const there = unlessAbsent(() => lstatSync(path));
  if (there && !there.isFile()) {
    throw new PlaitError('bad-argument', `${path} is a folder or a link. Name a file.`);
  }
  if (there && !replace)
    throw new PlaitError('already-exists', `${basename(path)} exists already.`);
  return resolve(path);
}

export const handlers: Handlers<keyof typeof bundleCalls> = {
  'bundle.forecast'(content, { repository, throwIfCancelled }) {
    const revisions = revisionsOf(repository, content);
    const { commitCount, refs, prerequisites } = planBundle(repository, {
      revisions,
      throwIfCancelled,
    });
    const refCount = refs.filter(({ name }) => name !== 'HEAD').length;
    return { commitCount, refCount, prerequisiteCount: prerequisites.length };
  },

  'bundle.save'(input, { repository, report, throwIfCancelled }) {
    const path = checkedPath(repository, input.path, input.replace);
    const job = { throwIfCancelled, onProgress: report };
    const plan = planBundle(repository, { ...job, revisions: revisionsOf(repository, input) });
    saveBundle(path, bundleBytes(repository, plan, job));
    return path;
  },
};
