import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { isBadRevision, resolveCommit } from '../../history/revisions/revision';
import type { Repository } from '../../store/repository';
import { worktreesUsingBranch } from '../../store/worktrees';
import { readForReuse } from '../commit/plan';
import { commitOf, isFixup, type CommitLine, type TodoLine } from './todo';

export function subjectOf(repository: Repository, id: ObjectId): ByteString {
  return splitMessage(readForReuse(repository, id).message).subject;
}

/** The commit changes nothing. */
export function startsEmpty({ objects, hash }: Repository, id: ObjectId): boolean {
  const { tree, parents } = objects.readCommit(id);
  const [parent] = parents;
  if (parent && !objects.has(parent)) return false;
  return tree === (parent ? objects.readCommit(parent).tree : hash.emptyTree);
}

/** Follows each commit that another branch points at with the step that moves that branch. */
export function withBranchUpdates(
  repository: Repository,
  todo: readonly TodoLine[],
  rebased: ByteString | null,
): TodoLine[] {
  const commits = new Set(todo.map(commitOf));
  const branches = repository.refs
    .list('refs/heads/')
    .filter(({ name, id, target }) => !target && name !== rebased && commits.has(id))
    .filter(({ name }) => worktreesUsingBranch(repository, name).length === 0)
    .reverse();
  return todo.flatMap((line) => [
    line,
    ...branches
      .filter(({ id }) => id === commitOf(line))
      .map(({ name }): TodoLine => ({ verb: 'update-ref', text: name })),
  ]);
}

const squashMark = /^(fixup|amend|squash)! /;

function commitNamed(repository: Repository, name: ByteString): ObjectId | null {
  try {
    return name.includes(' ') ? null : resolveCommit(repository, name);
  } catch (error) {
    if (!isBadRevision(error)) throw error;
    return null;
  }
}

/** Moves each `fixup!`, `amend!` and `squash!` commit behind the one that it names. */
export function autosquashed(repository: Repository, todo: readonly TodoLine[]): TodoLine[] {
  const earlier: { line: TodoLine; id: ObjectId; subject: ByteString }[] = [];
  const followers = new Map<TodoLine, TodoLine[]>();
  const staying: TodoLine[] = [];
  for (const original of todo) {
    const id = commitOf(original);
    const subject = id ? subjectOf(repository, id) : '';
    const mark = original.verb === 'pick' ? squashMark.exec(subject)?.[1] : undefined;
    const wanted = subject.replace(/^((fixup|amend|squash)! +)+/, '');
    const named = mark && commitNamed(repository, wanted);
    const target = mark
      ? (earlier.find((it) => it.subject === wanted) ??
        earlier.find((it) => it.id === named) ??
        earlier.find((it) => it.subject.startsWith(wanted)))
      : undefined;
    const line: TodoLine = target
      ? {
          ...(original as CommitLine),
          verb: mark === 'squash' ? 'squash' : 'fixup',
          ...(mark === 'amend' && { flag: '-C' }),
        }
      : original;
    if (target) followers.set(target.line, [...(followers.get(target.line) ?? []), line]);
    else staying.push(line);
    if (id) earlier.push({ line, id, subject });
  }
  const withFollowers = (line: TodoLine): TodoLine[] => [
    line,
    ...(followers.get(line) ?? []).flatMap(withFollowers),
  ];
  return staying.flatMap(withFollowers);
}

/** Runs commands after each commit of the new history. */
export function withCommands(todo: readonly TodoLine[], commands: readonly ByteString[]) {
  const added = commands.map((text): TodoLine => ({ verb: 'exec', text }));
  return todo.flatMap((line, at) =>
    commitOf(line) && !isFixup(todo[at + 1]) ? [line, ...added] : [line],
  );
}
