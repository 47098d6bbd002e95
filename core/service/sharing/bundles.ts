import type { ByteString } from '../../format/bytes';
import { resolveRevision } from '../../history/revisions/revision';
import type { NamedRevision } from '../../history/revisions/revision-range';
import { saveWhole } from '../../store/disk/save-whole';
import type { Repository } from '../../store/repository';
import { bundleBytes, planBundle } from '../../transport/bundles/create-bundle';
import type { bundleCalls } from '../contract/sharing';
import type { Handlers } from '../handler';
import { checkedPath } from '../target-file';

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
    saveWhole(path, bundleBytes(repository, plan, job));
    return path;
  },
};
