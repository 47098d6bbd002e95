import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { namesLfsFilter } from '../../format/lfs-pointer';
import { literalPathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { folderOf, gitmodules, isActive, isNamed } from '../../operations/submodules/gitmodules';
import { isBlank, listSubmodules, type Submodule } from '../../operations/submodules/gitmodules';
import { readRulesFile } from '../../store/attributes';
import { readIndex } from '../../store/index-file';
import { lfsStateOf } from '../../store/lfs';
import { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import { withoutSecret } from '../../transport/address';
import { inNestedRepository } from '../../worktree/nested';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import type { submoduleQuestions, SubmoduleStanding } from '../contract/submodules';
import type { SubmoduleSummary } from '../contract/submodules';
import type { Handlers } from '../handler';
import { WindowPolicy } from '../operations/trust';
import { commitsBeyond } from './moves';

function standingIn(nested: Repository, { id, isConflicted }: Submodule): SubmoduleStanding {
  const head = nested.refs.head().id;
  if (isConflicted) return { kind: 'conflicted' };
  if (isBlank(nested)) return { kind: 'absent' };
  if (head === id) return { kind: 'current' };
  if (head === null || !nested.objects.has(id)) return { kind: 'unfetched' };
  const [ahead, behind] = [commitsBeyond(nested, head, id), commitsBeyond(nested, id, head)];
  return { kind: 'moved', ahead: ahead.length, behind: behind.length };
}

function whereabouts(repository: Repository, submodule: Submodule) {
  type Found = Pick<SubmoduleSummary, 'folder' | 'standing'>;
  try {
    const folder = folderOf(repository, submodule.path);
    const standing = inNestedRepository(repository, submodule.path, (it) =>
      standingIn(it, submodule),
    );
    const kind = submodule.isConflicted ? 'conflicted' : 'absent';
    return (standing ? { folder, standing } : { folder: null, standing: { kind } }) satisfies Found;
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    return { folder: null, standing: { kind: 'broken', problem: error.message } } satisfies Found;
  }
}

function summarize(repository: Repository): SubmoduleSummary[] {
  const { objects, refs } = repository;
  const index = readIndex(repository);
  const submodules = listSubmodules(repository, undefined, index).filter(isNamed);
  if (submodules.length === 0) return [];
  const head = refs.head().id;
  const pathspec = literalPathspec(submodules.map(({ path }) => path));
  const staged = diffTreeToIndex(objects, head && objects.peelTo(head, 'tree'), index, pathspec);
  return submodules.map((submodule) => {
    const { path, id } = submodule;
    const committed = staged.find(({ after }) => after.path === path)?.before;
    return {
      ...{ path, id, ...whereabouts(repository, submodule) },
      committedId: !committed ? id : committed.mode === Mode.submodule ? committed.id : null,
      url: withoutSecret(toDisplayText(submodule.declared('url') ?? '')),
      isActive: isActive(repository, submodule),
    };
  });
}

export const handlers: Handlers<keyof typeof submoduleQuestions> = {
  'submodules.list'(_, { repository }) {
    // Every window asks after every change, so most are answered without reading the index.
    const fileAtTop = (name: string) =>
      repository.workTree && readRulesFile(repository.workTree, name);
    const attributes = fileAtTop('.gitattributes');
    const usesLfs = attributes && namesLfsFilter(attributes);
    return {
      submodules: fileAtTop(gitmodules) ? summarize(repository) : [],
      lfs: usesLfs ? lfsStateOf(new Programs(repository, new WindowPolicy([]))) : null,
    };
  },
};
