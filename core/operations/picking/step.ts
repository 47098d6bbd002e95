import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { appendTrailer, type CleanupMode } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { parentsOf } from '../../history/ancestry';
import { parseStrategyOptions, type MergeSetup } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import { mergeTrees } from '../../merge/trees';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { readForReuse } from '../commit/plan';
import { signedOffIf } from '../merging/default-message';
import type { Signing } from '../signing/sign';

export interface Step {
  kind: 'cherry-pick' | 'revert';
  id: ObjectId;
}

export interface PickOptions {
  /** For a merge, the parent to compare it with, from 1. */
  mainline?: number;
  noCommit?: boolean;
  edit?: boolean;
  /** Adds "(cherry picked from commit ...)". */
  recordsOrigin?: boolean;
  signOff?: boolean;
  /** Moves to a commit whose parent is HEAD, instead of copying it. */
  fastForwards?: boolean;
  /** Copies commits that never changed anything. */
  allowEmpty?: boolean;
  allowEmptyMessage?: boolean;
  /** What becomes of a commit whose changes are here already. With neither, the series stops. */
  dropsRedundant?: boolean;
  keepsRedundant?: boolean;
  strategy?: ByteString;
  strategyOptions?: ByteString[];
  autoUpdate?: boolean;
  cleanup?: CleanupMode | 'default';
  sign?: Signing;
  /** For one commit, in place of its own message or Git's default. In `i18n.commitEncoding`. */
  message?: ByteString;
}

/** The parent that a commit's changes are measured from; null for a root. */
export function parentFor(
  repository: Repository,
  id: ObjectId,
  mainline?: number,
): ObjectId | null {
  const parents = parentsOf(repository, id);
  const refuse = (text: string) => new PlaitError('bad-argument', `${shortId(id)} ${text}`);
  if (parents.length > 1 && mainline === undefined) {
    throw refuse('is a merge. Choose the parent to compare it with, as in -m 1.');
  }
  const number = mainline ?? 1;
  if (number < 1 || number > Math.max(parents.length, 1)) throw refuse(`has no parent ${number}.`);
  return parents.at(number - 1) ?? null;
}

function subjectOf(repository: Repository, id: ObjectId): ByteString {
  return readForReuse(repository, id).message.replace(/^\n+/, '').split('\n', 1)[0];
}

/** Applies a commit's changes, or their opposite, to the tree `ours`. */
export function computeStep(
  repository: Repository,
  { kind, id }: Step,
  ours: ObjectId,
  { mainline, strategy = 'ort', strategyOptions = [] }: PickOptions,
  setup: MergeSetup,
): MergeResult {
  if (!['ort', 'recursive', 'resolve'].includes(strategy)) {
    const message = `Commits cannot be applied with the ${strategy} strategy. Use ort or resolve.`;
    throw new PlaitError('unsupported-option', message);
  }
  const { objects, hash } = repository;
  const parent = parentFor(repository, id, mainline);
  const label = `${abbreviator(repository)(id)} (${subjectOf(repository, id)})`;
  const after = { tree: objects.peelTo(id, 'tree'), label };
  const before = parent
    ? { tree: objects.peelTo(parent, 'tree'), label: `parent of ${label}` }
    : { tree: hash.emptyTree, label: '(empty tree)' };
  const [base, theirs] = kind === 'revert' ? [after, before] : [before, after];
  return mergeTrees(
    repository,
    { base: base.tree, ours, theirs: theirs.tree },
    {
      ...setup,
      ...(strategy === 'resolve' && { findRenames: false }),
      ...parseStrategyOptions(strategyOptions),
      labels: { base: base.label, ours: 'HEAD', theirs: theirs.label },
    },
  );
}

function revertMessage(repository: Repository, id: ObjectId, mainline?: number): ByteString {
  const { subject } = splitMessage(subjectOf(repository, id));
  const undone = /^Revert "(?!Revert ")(.*)$/s.exec(subject);
  const isMerge = parentsOf(repository, id).length > 1;
  const side = isMerge ? `, reversing\nchanges made to ${parentFor(repository, id, mainline)}` : '';
  const title = undone ? `Reapply "${undone[1]}` : `Revert "${subject}"`;
  return `${title}\n\nThis reverts commit ${id}${side}.\n`;
}

export function stepMessage(repository: Repository, { kind, id }: Step, options: PickOptions) {
  const isRevert = kind === 'revert';
  const text =
    options.message ??
    (isRevert
      ? revertMessage(repository, id, options.mainline)
      : readForReuse(repository, id).message.replace(/^\n+/, ''));
  const origin = `(cherry picked from commit ${id})`;
  // No line of a message that is already committed counts as a comment.
  const traced = options.recordsOrigin && !isRevert ? appendTrailer(text, origin, '\0') : text;
  return signedOffIf(options.signOff, repository, traced);
}
