import { copyFileSync, linkSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import type { Index } from '../../format/index-file/index-state';
import { listFolder } from '../../store/disk/files';
import { isUntouchedSince } from '../../store/disk/stat-data';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { isFileArea, type Change, type State, type Step, type Surroundings } from './changes';
import { Claim, listClaims } from './claims';
import {
  entryFolderOf,
  readEntries,
  readStep,
  removeEntry,
  rewriteStep,
  rewriteSummary,
  type Entry,
} from './entries';
import { AreaView, isFolderState, isSameFileState, parseFileState } from './file-states';
import { indexStateOf, readRefState } from './git-states';
import { touchedBy } from './settle';

/** Operations that stop and go on. */
export const isMidway = ({ inProgress }: Surroundings) =>
  inProgress.includes('rebase') || inProgress.includes('am');

/** Files that one such operation writes at its start and never changes, and so tell it from the next. */
const identifyingFile = /(^|\/)rebase-(merge|apply)\/(orig-head|onto|0001)$/;

/** A tag made during a stop, say, is no part of it. */
function touchesCheckout({ changes, before }: Step): boolean {
  return changes.some(([area, name]) =>
    area === 'ref'
      ? name === 'HEAD' || name === before.head.branch
      : area !== 'log' && area !== 'config',
  );
}

/** Nor is a stash, or a commit on another branch: undoing the whole must not take those away. */
function putsWorkAside({ changes, before }: Step): boolean {
  const own = before.inProgress.includes('am') ? before.head.branch : null;
  return changes.some(
    ([area, name]) => area === 'ref' && name !== own && /^refs\/(stash$|heads\/)/.test(name),
  );
}

/** Oldest first; none unless the journal has it from its start. */
function partsOf(repository: Repository, entries: Entry[]): { entry: Entry; step: Step }[] {
  const parts = [];
  for (const entry of entries.filter(({ undoneOrder }) => undoneOrder === null)) {
    if (entry.problem !== null) break;
    const step = readStep(repository, entry.id);
    if (parts.length > 0 && !isMidway(step.after)) break;
    const isAnEnd = parts.length === 0 || !isMidway(step.before);
    if (isAnEnd || (touchesCheckout(step) && !putsWorkAside(step))) parts.unshift({ entry, step });
    if (!isMidway(step.before)) return parts;
  }
  return [];
}

function isOneOperation(first: Step, last: Step): boolean {
  const marks = first.changes.filter(
    ([area, name]) => area === 'git' && identifyingFile.test(name),
  );
  const isEnded = ([, name, , state]: Change) =>
    last.changes.some((it) => it[1] === name && it[2] === state);
  return marks.length > 0 && marks.every(isEnded);
}

/**
 * A working file as the operation leaves it. An edit that was never staged is the user's own, so
 * the staged version counts instead, and undo refuses to overwrite the edit.
 */
function stateLeft(view: AreaView, index: Index, name: ByteString, written: State): State {
  const [stats, entry] = [view.stat(name), index.get(name)];
  const state = view.stateOf(name, stats);
  const file = parseFileState(state);
  if (!stats || !file || isFolderState(state) || state === written) return state;
  if (!entry) return null;
  return file.id === entry.id || isUntouchedSince(entry.stat, stats)
    ? state
    : view.stateOf(name, stats, entry.id);
}

/** From each thing's first state to its present one, which has what was done in an editor meanwhile. */
function combine(repository: Repository, steps: Step[]): Change[] {
  const all = new Map<string, Change>();
  for (const [area, name, before, after] of steps.flatMap(({ changes }) => changes)) {
    const earlier = all.get(`${area}\0${name}`);
    all.set(`${area}\0${name}`, [area, name, earlier ? earlier[2] : before, after]);
  }
  const index = readIndex(repository);
  const views = { work: new AreaView(repository, 'work'), git: new AreaView(repository, 'git') };
  const present = ([area, name, , after]: Change): State => {
    if (area === 'index' || area === 'resolved') return indexStateOf(index, area, name);
    if (area === 'work') return stateLeft(views.work, index, name, after);
    if (area === 'git') return views.git.stateOf(name);
    return area === 'ref' && name === 'HEAD' ? readRefState(repository, name) : after;
  };
  return [...all.values()]
    .map((change): Change => [change[0], change[1], change[2], present(change)])
    .filter(([area, , before, after]) =>
      isFileArea(area) ? !isSameFileState(before, after) : before !== after,
    );
}

function shareKeptData(from: string, to: string): void {
  for (const { name } of listFolder(from).filter((it) => it.name.startsWith('kept-'))) {
    try {
      linkSync(join(from, name), join(to, name));
    } catch {
      // Not every disk has hard links.
      copyFileSync(join(from, name), join(to, name));
    }
  }
}

/**
 * Once the step `id` has completed a rebase or an import of patches, makes it stand for every step
 * since that began, and gives its new title. An abort stays apart, since undoing it is the way back
 * to the conflicts resolved so far.
 */
export function foldOperation(repository: Repository, id: string): string | null {
  const claim = new Claim(repository);
  try {
    if (listClaims(repository).some((it) => it.isAlive && it.folder !== claim.folder)) return null;
    const entries = readEntries(repository);
    const parts = entries[0]?.id === id ? partsOf(repository, entries) : [];
    if (parts.length < 2) return null;
    const [{ step: first, entry: opening }, { step: last, entry: closing }] = [
      parts[0],
      parts.at(-1)!,
    ];
    if (isMidway(last.after) || !isOneOperation(first, last)) return null;
    const changes = combine(
      repository,
      parts.map(({ step }) => step),
    );
    const { branch, id: tip } = last.after.head;
    const isAborted = branch
      ? !changes.some(([area, name]) => area === 'ref' && name === branch)
      : tip === first.before.head.id;
    if (isAborted) return null;
    const earlier = parts.slice(0, -1).map(({ entry }) => entry.id);
    for (const other of earlier)
      shareKeptData(entryFolderOf(repository, other), entryFolderOf(repository, id));
    rewriteStep(repository, id, { ...last, before: first.before, changes });
    const { title } = opening;
    rewriteSummary(repository, id, {
      title,
      time: closing.time,
      outcome: 'finished',
      touched: touchedBy(changes),
    });
    for (const other of earlier) removeEntry(repository, other);
    return title;
  } finally {
    claim.remove();
  }
}
