import type { BisectSummary } from '../../core/service/contract/bisect';
import { isShellRefusal } from '../../core/service/model/bisect';
import { call, CallError } from '../api/client';
import { describeFailure } from '../ui/failure';
import { shortId } from '../ui/format';
import { runJob } from '../ui/jobs';
import { answer, visit } from './commands';
import { runStep, type Run } from './run-step';
import { runSettings, useRun } from './run-store';
import { currentBisect, useBisect, wordOf } from './store';

type Tested = Awaited<ReturnType<typeof runStep>>;

let stopper: AbortController | undefined;
let ending: Promise<unknown> = Promise.resolve();
/** The settings that passed on both ends, so that resuming does not check them again. */
let checkedSettings = '';

const stopped = (message: string) => new CallError({ code: 'program-failed', message });

/** In a temporary worktree the test checks its commit out for itself. */
async function goTo({ bisect }: Run, id: string): Promise<void> {
  if (bisect.place === 'worktree') return;
  await visit(id);
  const { blocked } = useBisect.getState();
  if (blocked) throw new CallError(blocked);
}

function assertAnswered({ id, status, verdict }: Tested): void {
  if (verdict) return;
  throw stopped(
    `The command ended with status ${status} on ${shortId(id)}. A status above 127 stops the run, so that commit was not marked.`,
  );
}

function faultOf(good: Tested, bad: Tested, bisect: BisectSummary): string | null {
  const [before, after] = [wordOf('good', bisect), wordOf('bad', bisect)];
  const says = ({ id, status }: Tested, known: string, said: string) =>
    `The command calls the ${known} commit, ${shortId(id)}, ${said} (${status === null ? 'out of time' : `status ${status}`}).`;
  if (good.verdict === 'bad' && bad.verdict === 'good') {
    return `The command calls the ${before} commit ${after} and the ${after} commit ${before}. Either the ends are swapped, or its exit status is the wrong way round.`;
  }
  if (good.verdict === 'bad')
    return `${says(good, before, after)} Either it fails for another reason, or the change is older.`;
  if (bad.verdict === 'good')
    return `${says(bad, after, before)} It does not show what you are looking for.`;
  return null;
}

/** A command that cannot tell the known ends apart would blame some innocent commit. */
async function checkEnds(run: Run): Promise<void> {
  const { bisect } = run;
  const test = async (end: 'good' | 'bad', id: string) => {
    await goTo(run, id);
    const tested = await runStep(run, id, 0, end);
    assertAnswered(tested);
    if (end === 'good' && isShellRefusal(tested.status)) {
      const cause = tested.status === 127 ? 'was not found' : 'could not be run';
      throw stopped(
        `The command ${cause} on the ${wordOf(end, bisect)} commit, ${shortId(id)}. Check its spelling; a script that old commits lack must live outside the repository. Nothing was marked.`,
      );
    }
    return tested;
  };
  const lastGood = bisect.answers.filter(({ verdict }) => verdict === 'good').at(-1);
  try {
    const good = await test('good', lastGood?.commit.id ?? bisect.good[0]);
    const fault = faultOf(good, await test('bad', bisect.bad!), bisect);
    if (fault) throw stopped(`${fault} Nothing was marked.`);
  } finally {
    if (bisect.place !== 'worktree' && currentBisect()) await visit(bisect.test!.id);
  }
}

/** Tests side by side, and waits for all of them even if one fails. */
async function testAll(run: Run, ids: string[]): Promise<Tested[]> {
  const tests = ids.map((id, lane) => runStep(run, id, lane));
  await Promise.allSettled(tests);
  return Promise.all(tests);
}

async function takeRound(run: Run, { test, stage }: BisectSummary): Promise<void> {
  const { bisect, settings } = run;
  const count = bisect.place === 'worktree' && stage === 'testing' ? settings.lanes : 1;
  if (!test!.isCurrent) await goTo(run, test!.id);
  const results = await testAll(
    run,
    count > 1 ? await call('bisect.choose', { count }) : [test!.id],
  );
  const changes = results.flatMap(({ id, verdict }) => (verdict ? { id, verdict } : []));
  if (changes.length > 0) await answer(changes);
  results.forEach(assertAnswered);
}

async function search(run: Run): Promise<void> {
  const { settings, bisect } = run;
  const checked = JSON.stringify([settings, useRun.getState().isInverted, bisect.answers[0]?.ids]);
  if (settings.checksEnds && checked !== checkedSettings) await checkEnds(run);
  checkedSettings = checked;
  for (
    let now = currentBisect();
    now?.test && useRun.getState().phase === 'running';
    now = currentBisect()
  ) {
    run.signal.throwIfAborted();
    await takeRound(run, now);
    // What the store holds is then out of date, and would be tested for ever.
    const { failure } = useBisect.getState();
    if (failure) throw new CallError(failure);
  }
}

/** Lets the command answer until the culprit is found, or the run is paused or stopped. */
export function startRun(): void {
  const bisect = currentBisect()!;
  const controller = (stopper = new AbortController());
  if (useRun.getState().phase !== 'paused') checkedSettings = '';
  useRun.setState({ phase: 'running', problem: null });
  ending = runJob(
    'Bisecting automatically',
    ({ signal }) => search({ bisect, settings: runSettings(), signal }),
    controller,
  ).then(
    () => useRun.setState({ phase: currentBisect()?.test ? 'paused' : 'idle' }),
    (error: unknown) => {
      const failure = controller.signal.aborted ? null : describeFailure(error);
      useRun.setState({
        phase: 'idle',
        problem: failure && failure.code !== 'cancelled' ? failure.message : null,
      });
    },
  );
}

/** The test under way goes on to its answer. */
export function pauseRun(): void {
  useRun.setState({ phase: 'pausing' });
}

export async function stopRun(): Promise<void> {
  stopper?.abort();
  await ending;
  useRun.setState({ phase: 'idle' });
}
