import { toDisplayText } from '../../format/bytes';
import { readRecodedCommit } from '../../history/commit-encoding';
import { publishedAmong } from '../../history/published';
import { autosquashed, withBranchUpdates } from '../../operations/rebase/arrange';
import { planRebase } from '../../operations/rebase/plan';
import { commitOf, isFixup, type TodoLine } from '../../operations/rebase/todo';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { PlannedStep, RebaseOutline } from '../contract/rebase';
import { briefOf } from '../merging/status';
import { requestFor, type Range } from './range';

function stepOf(
  repository: Repository,
  line: TodoLine,
  key: number,
  published: Set<string>,
): PlannedStep[] {
  const { verb, text } = line;
  if (verb === 'noop' || verb === 'invalid') return [];
  const id = commitOf(line);
  if (!id) return verb === 'merge' ? [] : [{ key, verb, text }];
  const {
    message: bytes,
    parents: [parent],
  } = readRecodedCommit(repository.objects, id);
  const message = toDisplayText(bytes).trimEnd();
  const commit = { ...briefOf(repository, id), message, parent, isPublished: published.has(id) };
  return verb === 'merge'
    ? [{ key, verb: 'pick', id, text, isMerge: true, commit }]
    : [{ key, verb, id, text: '', commit, amends: 'flag' in line }];
}

export function outlineRebase(
  repository: Repository,
  range: Range,
  throwIfCancelled: () => void,
): RebaseOutline {
  const plan = planRebase(repository, requestFor(repository, range), throwIfCancelled);
  const { request, branch, tip, onto, commits, todo } = plan;
  const published = new Set(
    publishedAmong(
      repository,
      commits.map(({ id }) => id),
      throwIfCancelled,
    ).ids,
  );
  const isUpdate = ({ verb }: TodoLine) => verb === 'update-ref';
  const updates = request.updateRefs ? todo : withBranchUpdates(repository, todo, branch);
  const squashed = request.autosquash ? todo : autosquashed(repository, todo);
  return {
    branch: branch ? toDisplayText(plainRefName(branch)) : 'HEAD',
    tip,
    base: onto && {
      ...briefOf(repository, onto.id),
      name: onto.name === onto.id ? null : toDisplayText(onto.name),
    },
    steps: todo.flatMap((line, key) => stepOf(repository, line, key, published)),
    alreadyUpstream: plan.alreadyUpstream.map((id) => briefOf(repository, id)),
    options: {
      keepsMerges: {
        count: commits.filter(({ parents }) => parents.length > 1).length,
        isOn: !!request.keepsMerges,
      },
      updateRefs: { count: updates.filter(isUpdate).length, isOn: !!request.updateRefs },
      autosquash: { count: squashed.filter(isFixup).length, isOn: !!request.autosquash },
    },
  };
}
