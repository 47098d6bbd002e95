import type { Repository } from '../../store/repository';
import { Claim, listClaims } from './claims';
import { readEntries, readStep, removeEntry, rewriteStep } from './entries';

/**
 * Makes the newest step part of the one before it, where both have one title and the later only
 * rewrote a working file just as the earlier left it. So an editor's autosaves are one step. What a
 * step wrote is kept only once it is undone, so nothing else needs to move.
 */
export function foldRepeatedStep(repository: Repository, id: string): void {
  const claim = new Claim(repository);
  try {
    if (listClaims(repository).some((it) => it.isAlive && it.folder !== claim.folder)) return;
    const [later, earlier] = readEntries(repository);
    const pair = [later, earlier].filter(
      (it) => it?.outcome === 'finished' && it.undoneOrder === null,
    );
    if (pair.length < 2 || later.id !== id || later.title !== earlier.title) return;
    const [{ changes, after }, step] = pair.map((entry) => readStep(repository, entry.id));
    const [area, name, from, to] = changes[0];
    const at = step.changes.findIndex((it) => it[0] === area && it[1] === name && it[3] === from);
    const isSameMoment = JSON.stringify(after) === JSON.stringify(step.after);
    if (changes.length > 1 || area !== 'work' || at < 0 || !isSameMoment) return;
    step.changes[at] = [area, name, step.changes[at][2], to];
    rewriteStep(repository, earlier.id, step);
    removeEntry(repository, later.id);
  } finally {
    claim.remove();
  }
}
