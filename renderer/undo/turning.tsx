import type { Refusal } from '../../core/service/contract/undo';
import { displayLine, displayName } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { askingAsNeeded } from '../operations/questions';
import { announceWritten } from '../operations/written';
import { showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { runJob } from '../ui/jobs';
import { notify, reportFailure } from '../ui/toasts';
import { RefusalDialog } from './refusal-dialog';
import { nextStep, refreshUndo, type Direction } from './store';

interface Step {
  id: string;
  title: string;
}

const words = {
  undo: { doing: 'Undoing', done: 'Undid', opposite: 'redo', back: 'Redo' },
  redo: { doing: 'Redoing', done: 'Redid', opposite: 'undo', back: 'Undo' },
} as const;

let lastTurn: Promise<unknown> = Promise.resolve();

/** Quick presses of the key each wait for the one before, and then see what it left. */
function inTurn(work: () => Promise<void>): Promise<void> {
  const turn = lastTurn.then(work).catch(reportFailure);
  lastTurn = turn;
  return turn;
}

export function turnNext(direction: Direction): Promise<void> {
  return inTurn(async () => {
    await refreshUndo();
    const step = nextStep(direction);
    if (step) await turnInOrder(direction, [step]);
  });
}

/** Undoes or redoes steps in the order given, as far as the first that refuses. */
export function turnSteps(direction: Direction, steps: readonly Step[]): Promise<void> {
  return inTurn(() => turnInOrder(direction, steps));
}

async function turnInOrder(direction: Direction, steps: readonly Step[]): Promise<void> {
  const turned: Step[] = [];
  let refusal: Refusal | undefined;
  try {
    for (const step of steps) {
      await askingAsNeeded((evenIfTooLarge) =>
        runJob(words[direction].doing, (options) =>
          call(`undo.${direction}`, { id: step.id, evenIfTooLarge }, options),
        ),
      );
      turned.push(step);
    }
  } catch (error) {
    if (!(error instanceof CallError && error.data?.obstacles)) throw error;
    refusal = error.data as unknown as Refusal;
  } finally {
    await announceWritten();
    if (turned.length > 0) offerWayBack(direction, turned);
  }
  if (refusal) await explain(refusal, direction, steps[turned.length]);
}

async function explain(refusal: Refusal, direction: Direction, { id }: Step): Promise<void> {
  const wantsFiles = await showDialog<true>((close) => (
    <RefusalDialog {...refusal} direction={direction} onClose={close} />
  ));
  if (!wantsFiles) return;
  const { result } = await call('undo.saveEarlierFiles', { id }).finally(announceWritten);
  const saved =
    result.length === 1
      ? displayName(result[0])
      : `${countOf(result.length, 'file')} with “.earlier” in their names`;
  notify({ message: `Saved ${saved}` });
}

function offerWayBack(direction: Direction, turned: Step[]): void {
  const { done, opposite, back } = words[direction];
  const what =
    turned.length === 1 ? `“${displayLine(turned[0].title)}”` : countOf(turned.length, 'operation');
  const run = () => void turnSteps(opposite, [...turned].reverse());
  notify({ message: `${done} ${what}`, action: { label: back, run } });
}
