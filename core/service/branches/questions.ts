import { toDisplayText } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { readRecodedCommit } from '../../history/commit-encoding';
import { previousCheckouts } from '../../history/revisions/revision-refs';
import { commitsOnlyIn } from '../../history/walking/walk';
import { flattenTree } from '../../store/index-tree';
import type { Repository } from '../../store/repository';
import type { branchQuestions } from '../contract/branches';
import type { Handlers } from '../handler';

const mostCommitsNamed = 6;
const mostRecent = 30;
const mostPaths = 50;

function tipsBesides({ refs, objects }: Repository, ref?: string): ObjectId[] {
  return ['refs/heads/', 'refs/remotes/', 'refs/tags/']
    .flatMap((prefix) => refs.list(prefix))
    .filter(({ name, target }) => name !== ref && target === undefined)
    .map(({ id, peeled = id }) => peeled)
    .filter((id) => objects.info(id)?.type === 'commit');
}

export const handlers: Handlers<keyof typeof branchQuestions> = {
  'branch.commitsBeyond'({ tip, against, ref }, { repository }) {
    const ids = commitsOnlyIn(repository, tip, against);
    const holders = () => new Set([...against, ...tipsBesides(repository, ref)]);
    return {
      count: ids.length,
      commits: ids.slice(0, mostCommitsNamed).map((id) => {
        const { subject } = splitMessage(readRecodedCommit(repository.objects, id).message);
        return { id, subject: toDisplayText(subject) };
      }),
      strandedCount: ids.length && commitsOnlyIn(repository, tip, holders()).length,
    };
  },

  'branch.recent': (_, { repository }) =>
    [...new Set(previousCheckouts(repository))].slice(0, mostRecent),

  'file.find'({ commit, filter }, { repository: { objects } }) {
    const wanted = filter.toLowerCase();
    return flattenTree(objects, objects.peelTo(commit, 'tree'))
      .entries.map(({ path }) => path)
      .filter((path) => toDisplayText(path).toLowerCase().includes(wanted))
      .slice(0, mostPaths);
  },
};
