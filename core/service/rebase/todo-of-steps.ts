import { diffTrees } from '../../diff/tree-diff';
import { toByteString, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Mode } from '../../format/tree';
import { parentsOf } from '../../history/ancestry';
import { editTree } from '../../merge/tree/edit';
import { readForReuse } from '../../operations/commit/plan';
import { subjectOf } from '../../operations/rebase/arrange';
import { parseTodoLine, type TodoLine } from '../../operations/rebase/todo';
import { writeCommit, type CommitDraft } from '../../store/objects/commit-writer';
import type { Repository } from '../../store/repository';
import type { RebaseStep } from '../contract/rebase';
import { groupSteps, joinsAnother, makesCommit } from '../model/rebase-steps';

/** How what the user typed becomes commits: for good, or only to look ahead. */
interface Materials {
  repository: Repository;
  settle: (message: string) => ByteString;
  /** For a commit that may end up in history as it is. */
  store: (draft: CommitDraft) => ObjectId;
  /** The commit that holds the staged changes. */
  staged?: ObjectId;
}

/** `key` is that of the step behind the line, and `group` that of the step whose commit it makes. */
export interface KeyedLine {
  line: TodoLine;
  key: number;
  group: number;
  isFirstPart?: boolean;
}

const refusal = (message: string) => new PlaitError('bad-argument', message);

export function changesOf(repository: Repository, id: ObjectId) {
  const { objects } = repository;
  const parent = parentsOf(repository, id).at(0);
  const base = parent ? objects.peelTo(parent, 'tree') : null;
  return { base, changes: diffTrees(objects, base, objects.peelTo(id, 'tree')) };
}

function idOf({ id, verb }: RebaseStep, { staged }: Materials): ObjectId {
  const found = verb === 'staged' ? staged : id;
  if (found) return found;
  throw refusal(`A ${verb} step needs a commit.`);
}

function splitInTwo(
  materials: Materials,
  id: ObjectId,
  firstPart: NonNullable<RebaseStep['firstPart']>,
) {
  const { repository, settle, store } = materials;
  const { base, changes } = changesOf(repository, id);
  const paths = new Set(firstPart.paths);
  const first = changes.filter(({ after }) => paths.has(after.path));
  if (first.length === 0 || first.length === changes.length)
    throw refusal('Each of the two commits needs a file.');
  const { objects } = repository;
  const edits = first.map(({ after }): Parameters<typeof editTree>[2][number] => [
    after.path,
    after.mode === Mode.absent ? null : after,
  ]);
  const partial = editTree(objects, base, edits) ?? objects.write('tree', Buffer.alloc(0));
  const { author, message, tree } = readForReuse(repository, id);
  const earlier = store({
    tree: partial,
    parents: parentsOf(repository, id),
    author,
    message: settle(firstPart.message),
  });
  return [earlier, store({ tree, parents: [earlier], author, message })];
}

/** A new message travels as an empty commit to `fixup -C`, so that Git could carry on with the list too. */
function messageLine({ repository, settle }: Materials, id: ObjectId, text: string): TodoLine {
  const tree = repository.objects.peelTo(id, 'tree');
  const carrier = writeCommit(repository, { tree, parents: [id], message: settle(text) });
  return { verb: 'fixup', flag: '-C', id: carrier, text: subjectOf(repository, carrier) };
}

function groupLines(materials: Materials, head: RebaseStep, joined: RebaseStep[]): KeyedLine[] {
  const id = idOf(head, materials);
  const keyed = (line: TodoLine, key = head.key): KeyedLine => ({ line, key, group: head.key });
  const about = (verb: 'pick' | 'edit' | 'fixup', commit: ObjectId): TodoLine => ({
    verb,
    id: commit,
    text: subjectOf(materials.repository, commit),
  });
  const opening = (): KeyedLine[] => {
    if (head.isMerge && head.verb === 'split') throw refusal('A merge cannot be split.');
    if (head.isMerge) return [keyed({ verb: 'merge', flag: '-C', id, text: head.text })];
    if (head.verb !== 'split') return [keyed(about(head.verb === 'edit' ? 'edit' : 'pick', id))];
    if (!head.firstPart) {
      if (parentsOf(materials.repository, id).length > 0) return [keyed(about('edit', id))];
      throw refusal('The first commit can be split only by files.');
    }
    const [earlier, later] = splitInTwo(materials, id, head.firstPart);
    return [{ ...keyed(about('pick', earlier)), isFirstPart: true }, keyed(about('pick', later))];
  };
  return [
    ...opening(),
    ...joined.map((step) => keyed(about('fixup', idOf(step, materials)), step.key)),
    ...(head.message === undefined ? [] : [keyed(messageLine(materials, id, head.message))]),
  ];
}

/** Git's list for the window's steps. What joins a commit comes straight after it, before any branch moves there. */
export function todoOfSteps(materials: Materials, steps: readonly RebaseStep[]): KeyedLine[] {
  const { groups, strays } = groupSteps(steps);
  if (strays.some(({ isMerge }) => isMerge))
    throw refusal('A merge cannot be joined to another commit.');
  if (strays.length > 0)
    throw refusal('The oldest commit has none before it to join. Move it up, or pick it.');
  return steps.flatMap((step): KeyedLine[] => {
    const { key, verb, text } = step;
    if (makesCommit(step)) return groupLines(materials, step, groups.get(key) ?? []);
    if (joinsAnother(step)) return [];
    if (verb === 'exec' && text.trim() === '')
      throw refusal('A command is still empty. Type it, or remove that step.');
    const argument =
      verb === 'drop' ? idOf(step, materials) : verb === 'exec' ? toByteString(text.trim()) : text;
    return [
      { line: parseTodoLine(materials.repository, `${verb} ${argument}`.trim()), key, group: key },
    ];
  });
}
