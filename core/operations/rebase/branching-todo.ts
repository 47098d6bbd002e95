import type { ByteString } from '../../format/bytes';
import { shortId, type ObjectId } from '../../format/hash';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { subjectOf } from './arrange';
import type { RangeCommit } from './range';
import { newRoot, type TodoLine } from './todo';

interface BranchingOptions {
  /** The commit that the label `onto` takes the place of. */
  base: ObjectId | null;
  /** Moves side branches that began before the base onto the new one as well. */
  movesCousins: boolean;
  /** Root commits are put on the new base, instead of staying roots. */
  graftsRoots: boolean;
  /** The step for a commit that is no merge; null leaves it out. */
  pickOf: (id: ObjectId) => TodoLine | null;
}

const longestLabel = 200;

/** Labels become ref names, also on disks that ignore case. */
class Labels {
  readonly byCommit = new Map<ObjectId, ByteString>();
  private readonly taken = new Set(['onto']);

  assign(id: ObjectId, wanted: ByteString): ByteString {
    const known = this.byCommit.get(id);
    if (known) return known;
    const stem =
      wanted
        .slice(0, longestLabel)
        .replace(/[^A-Za-z0-9\x80-\xff]+/g, '-')
        .replace(/^-/, '') || `rev-${shortId(id)}`;
    let label = /^[0-9a-f]{40,}$/.test(stem) ? `${stem}-2` : stem;
    for (let nth = 2; this.taken.has(label.toLowerCase()); nth++) label = `${stem}-${nth}`;
    this.taken.add(label.toLowerCase());
    this.byCommit.set(id, label);
    return label;
  }
}

function branchNamedIn(subject: ByteString): ByteString {
  const named = /^Merge [^']*'([^']*)'|^Merge pull request .* from (.*)$/s.exec(subject);
  return named?.[1] ?? named?.[2] ?? subject;
}

/** The steps that rebuild a range with its merges. `commits` has parents first, and the tip last. */
export function branchingTodo(
  repository: Repository,
  commits: readonly RangeCommit[],
  { base, movesCousins, graftsRoots, pickOf }: BranchingOptions,
): TodoLine[] {
  const range = new Map(commits.map((commit) => [commit.id, commit]));
  const shorten = abbreviator(repository);
  const labels = new Labels();
  const outsideName = (id: ObjectId) => (id === base ? 'onto' : shorten(id));
  const steps = new Map<ObjectId, TodoLine | null>();
  const tips: ObjectId[] = [];
  for (const { id, parents } of commits) {
    if (parents.length < 2) {
      steps.set(id, pickOf(id));
      continue;
    }
    const subject = subjectOf(repository, id);
    const merged = parents.slice(1);
    const names = merged.map((it) =>
      range.has(it) ? labels.assign(it, branchNamedIn(subject)) : outsideName(it),
    );
    tips.push(...merged.filter((it) => range.has(it)));
    steps.set(id, { verb: 'merge', flag: '-C', id, text: `${names.join(' ')} # ${subject}` });
  }
  const hasChild = new Set<ObjectId>();
  for (const parent of commits.flatMap(({ parents }) => parents)) {
    if (hasChild.has(parent) && range.has(parent)) labels.assign(parent, 'branch-point');
    hasChild.add(parent);
  }

  const startAt = (id: ObjectId | undefined): ByteString => {
    if (id === undefined) return movesCousins || graftsRoots ? 'onto' : newRoot;
    const name = labels.byCommit.get(id) ?? (movesCousins ? 'onto' : outsideName(id));
    return name === 'onto' ? name : `${name} # ${subjectOf(repository, id)}`;
  };
  const todo: TodoLine[] = [{ verb: 'label', text: 'onto' }];
  const built = new Set<ObjectId>();
  for (const tip of [...tips, ...commits.slice(-1).map(({ id }) => id)]) {
    const line: ObjectId[] = [];
    let next: ObjectId | undefined = tip;
    for (; next && range.has(next) && !built.has(next); next = range.get(next)!.parents.at(0)) {
      line.push(next);
    }
    if (line.length > 0) todo.push({ verb: 'reset', text: startAt(next) });
    for (const id of line.reverse()) {
      const [step, label] = [steps.get(id), labels.byCommit.get(id)];
      if (step) todo.push(step);
      if (label) todo.push({ verb: 'label', text: label });
      built.add(id);
    }
  }
  return todo;
}
