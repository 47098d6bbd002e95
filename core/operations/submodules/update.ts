import { toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { badConfigValue, isRepositoryScope } from '../../store/config/config';
import type { Program } from '../../store/programs/programs';
import { isValidRefName, plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { inNestedRepository } from '../../worktree/nested';
import type { Worktree } from '../../worktree/worktree';
import { assertNoOperation } from '../in-progress';
import { merge } from '../merging/merge';
import { rebase } from '../rebase/start';
import { switchTo } from '../switch';
import { fetchById, fetchHere, lacking } from './fetching';
import { isActive, isBlank, isNamed, listSubmodules, notDeclared, settingOf } from './gitmodules';
import type { NamedSubmodule, Submodule } from './gitmodules';
import { assertNoUncommittedWork, isHeadFetched, keepDetachedCommits } from './local-work';
import { notFromUser, placeRepository, type CloneChoices } from './placing';
import { asStep, collectFailures, fullPath, inSubmodule, tell } from './scope';
import type { SubmoduleFailure, SubmoduleScope } from './scope';
import { declaredMode, initSubmodule, isWanted, updateModes, type UpdateMode } from './setup';
import { resolveUrl, usualRemoteOf } from './urls';

export interface UpdateRequest extends Omit<CloneChoices, 'branch'> {
  pathspec?: Pathspec;
  init?: boolean;
  recursive?: boolean;
  /** Goes to the tip of the remote's branch rather than to the recorded commit. */
  remote?: boolean;
  fetch?: boolean;
  /** By default as `submodule.<name>.update` says. */
  mode?: Exclude<UpdateMode, 'none'>;
  /** Discards uncommitted changes. The submodule's own undo journal keeps them. */
  force?: boolean;
  recommendShallow?: boolean;
  /** Checks out where the settings say to merge or rebase. Those set to `none` are still left. */
  isExact?: boolean;
}

function configuredMode({ config }: Repository, submodule: NamedSubmodule): UpdateMode | Program {
  const declared = declaredMode(submodule);
  const entry = config.entry(`submodule.${submodule.name}.update`);
  if (!entry) return declared ?? 'checkout';
  if (entry.value?.startsWith('!')) {
    const [name, command] = [entry.key, entry.value.slice(1)].map(toDisplayText);
    return { name, command, isShellCommand: true, isRepositorys: isRepositoryScope(entry.scope) };
  }
  const mode = updateModes.find((it) => it === entry.value);
  if (!mode) throw badConfigValue(entry, `${updateModes.join(', ')} or !command`);
  return mode;
}

class Update {
  constructor(
    private readonly outer: SubmoduleScope,
    private readonly inner: SubmoduleScope,
    private readonly submodule: NamedSubmodule,
    private readonly request: UpdateRequest,
  ) {}

  run(asked: Exclude<UpdateMode, 'none'> | Program): void {
    const { inner, request } = this;
    const { repository } = inner;
    const isFresh = isBlank(repository);
    // Before a fetch replaces the evidence.
    const isFetched = isHeadFetched(repository);
    const target = request.remote ? this.remoteTip() : this.submodule.id;
    if (repository.refs.head().id === target && !isFresh && !request.force) return;
    if (!isFresh) assertNoOperation(repository, 'update the submodule', { except: [] });
    this.obtain(target);
    const mode = isFresh ? 'checkout' : asked;
    const discardChanges = isFresh || (request.force && mode === 'checkout');
    asStep(inner, `Update the submodule to ${shortId(target)}`, (worktree) => {
      if (!discardChanges) {
        assertNoUncommittedWork(worktree, { untracked: 'no', ignoreSubmodules: 'all' });
      }
      if (mode === 'merge' || mode === 'rebase') return this.join(worktree, mode, target);
      if (!isFetched) keepDetachedCommits(inner, [target]);
      if (mode !== 'checkout') return this.runCommand(mode, target);
      const options = { discardChanges, onOutput: inner.onOutput };
      try {
        switchTo(worktree, { kind: 'detached', commit: target }, options);
      } catch (error) {
        // git-lfs installs a hook during the first checkout, which is no reason to take that back.
        if (!hasErrorCode(error, 'untrusted') || !isFresh || isBlank(repository)) throw error;
      }
    });
    tell(inner, '', { kind: typeof mode === 'string' ? mode : 'command', id: target });
  }

  private remoteTip(): ObjectId {
    const { outer, inner, request } = this;
    const { refs } = inner.repository;
    let branch = settingOf(outer.repository, this.submodule, 'branch') ?? 'HEAD';
    if (branch === '.') {
      const current = outer.repository.refs.currentBranch();
      const message = "It follows its superproject's branch, and none is checked out there.";
      if (current === null) throw new PlaitError('not-found', message);
      branch = plainRefName(current);
    }
    if (request.fetch !== false) fetchHere(inner, { depth: request.depth });
    const name = `refs/remotes/${usualRemoteOf(inner.repository)}/${branch}`;
    const id = isValidRefName(name) ? refs.resolve(name) : null;
    if (id !== null) return id;
    const message = `It has no ${describePaths([plainRefName(name)])}. Set the branch that it follows.`;
    throw new PlaitError('not-found', message);
  }

  private obtain(target: ObjectId): void {
    const { inner, request } = this;
    if (lacking(inner.repository, [target]).length === 0) return;
    if (request.fetch === false) {
      throw new PlaitError('missing-object', `It lacks the commit ${target}. Let it fetch.`);
    }
    fetchHere(inner, { depth: request.depth });
    fetchById(inner, [target], request.depth);
  }

  private join(worktree: Worktree, mode: 'merge' | 'rebase', target: ObjectId): void {
    const { onOutput } = this.inner;
    const { kind } =
      mode === 'merge'
        ? merge(worktree, { names: [target] }, onOutput)
        : rebase(worktree, { upstream: target }, { onOutput });
    if (kind !== 'stopped' && kind !== 'conflicted' && kind !== 'staged') return;
    throw new PlaitError('not-merged', `Its ${mode} has stopped. Finish or abort it there.`);
  }

  private runCommand(program: Program, target: ObjectId): void {
    const { programs, onOutput, throwIfCancelled } = this.inner;
    // It is the superproject that names the command, and so must be trusted.
    this.outer.programs.assertMayRun(program);
    const call = { args: [target], onOutput, throwIfCancelled };
    const { status } = programs.run({ ...program, isRepositorys: false }, call);
    if (status === 0) return;
    throw new PlaitError('program-failed', `${program.name} ended with status ${status}.`);
  }
}

function updateOne(scope: SubmoduleScope, submodule: Submodule, request: UpdateRequest) {
  const { repository } = scope;
  const { path } = submodule;
  const { pathspec, depth, filter, singleBranch, references, dissociate } = request;
  const pass = (kind: 'skipped' | 'conflicted' | 'inactive') => {
    tell(scope, path, { kind });
    return [];
  };
  if (submodule.isConflicted) return pass('conflicted');
  // Old commits often hold a stray pointer that nothing declares.
  if (request.isExact && !isNamed(submodule)) return [];
  if (request.init && isWanted(repository, submodule, pathspec)) {
    // In the outermost repository, that is the caller's step.
    if (scope.prefix) asStep(scope, 'Set up a submodule', () => initSubmodule(scope, submodule));
    else initSubmodule(scope, submodule);
  }
  if (!isNamed(submodule) || !isActive(repository, submodule)) {
    return pathspec?.isEmpty === false ? pass('inactive') : [];
  }
  const configured = configuredMode(repository, submodule);
  const mode = request.mode ?? (request.isExact && configured !== 'none' ? 'checkout' : configured);
  if (mode === 'none') return pass('skipped');
  const url = () => {
    const registered = repository.config.get(`submodule.${submodule.name}.url`);
    const declared = submodule.declared('url');
    if (!registered && !declared) throw notDeclared(fullPath(scope, path));
    return registered ?? resolveUrl(repository, declared!);
  };
  const isShallow =
    request.recommendShallow !== false && parseConfigBoolean(submodule.declared('shallow') ?? '0');
  const limited = { ...request, depth: depth ?? (isShallow ? 1 : undefined) };
  const choices = { depth: limited.depth, filter, singleBranch, references, dissociate };
  placeRepository(scope, submodule, url, choices);
  const update = (inner: SubmoduleScope) => {
    const isLimited = depth !== undefined || inner.repository.shallow.size > 0;
    new Update(scope, inner, submodule, isLimited ? limited : request).run(mode);
    return request.recursive ? updateSubmodules(inner, { ...request, pathspec: undefined }) : [];
  };
  return inSubmodule(scope, path, update, notFromUser) ?? [];
}

/**
 * As `git submodule update`. What changes inside a submodule is a step of its own journal; only
 * `init` writes to this repository, in its config.
 */
export function updateSubmodules(
  scope: SubmoduleScope,
  request: UpdateRequest = {},
): SubmoduleFailure[] {
  const heading = (path: ByteString) => `The submodule ${describePaths([path])} was not updated.`;
  return collectFailures(scope, listSubmodules(scope.repository, request.pathspec), heading, (it) =>
    updateOne(scope, it, request),
  );
}

/** Whether an exact, recursive update that sets up what is new has nothing to do. */
export function areSubmodulesCurrent(repository: Repository): boolean {
  const isCurrent = ({ path, id }: Submodule) =>
    inNestedRepository(
      repository,
      path,
      (nested) => nested.refs.head().id === id && !isBlank(nested) && areSubmodulesCurrent(nested),
    );
  try {
    return listSubmodules(repository)
      .filter(isNamed)
      .filter((it) => isWanted(repository, it) && settingOf(repository, it, 'update') !== 'none')
      .every(isCurrent);
  } catch (error) {
    // The update will say what is wrong.
    if (error instanceof PlaitError) return false;
    throw error;
  }
}
