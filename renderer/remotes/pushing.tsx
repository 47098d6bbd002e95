import type { PushChoices, PushedChange, PushReport } from '../../core/service/contract/remotes';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, displayName, displayRefName } from '../../core/service/model/text';
import { thenRun } from '../branches/pickers';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import { Dialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';
import { notify, reportFailure } from '../ui/toasts';
import { fetchFrom } from './fetching';
import { pull } from './pulling';
import { Output, RefChanges } from './ref-changes';
import { transfer } from './transfer';

/** Shows the dialog that the push began in again, as it was left. */
type Reopen = (changes?: { force: boolean }) => Promise<unknown>;

interface Pushed {
  remote: string;
  servers: PushReport['servers'];
  output: string;
  failure?: Failure;
  reopen: Reopen;
  again: (changes: Partial<PushChoices>) => Promise<void>;
}

const isRejected = ({ status }: PushedChange) => status === 'rejected';
const isChanged = (ref: PushedChange) => !isRejected(ref) && ref.status !== 'up-to-date';
const refsOf = ({ servers }: Pick<PushReport, 'servers'>) => servers.flatMap(({ refs }) => refs);

/** Pushes while the window goes on working. Only an outcome that needs reading gets a dialog. */
export async function push(choices: PushChoices, reopen: Reopen): Promise<void> {
  const { remote } = choices;
  const again: Pushed['again'] = (changes) => push({ ...choices, ...changes }, reopen);
  const pushed: Pushed = { remote, servers: [], output: '', reopen, again };
  const showResult = () => showDialog((close) => <PushResult pushed={pushed} close={close} />);
  const controller = new AbortController();
  const label = `Pushing to ${displayName(remote)}`;
  const onOutput = (text: string) => (pushed.output += text);
  try {
    const report = await transfer('remote.push', choices, { label, controller, onOutput });
    const { accepted, servers } = report;
    pushed.servers = servers;
    if (accepted.length > 0)
      await perform('remote.recordPush', { accepted }, { label, done: null }).catch(reportFailure);
  } catch (error) {
    pushed.failure = describeFailure(error);
  }
  if (controller.signal.aborted) {
    const message = 'The push was cancelled. The server may have taken it already; a fetch shows.';
    return notify({ message, tone: 'warning' });
  }
  if (pushed.failure?.code === 'cancelled') return;
  if (pushed.failure || pushed.output.trim() || refsOf(pushed).some(isRejected))
    return showResult();
  notify({
    message: headlineOf(pushed),
    action: { label: 'Details', run: () => void showResult() },
  });
}

function headlineOf(pushed: Pushed): string {
  const remote = displayName(pushed.remote);
  const refs = refsOf(pushed);
  const changed = refs.filter(isChanged);
  const names = new Set(changed.map(({ name }) => name));
  if (pushed.failure) return `The push to ${remote} failed`;
  if (pushed.servers.length === 0) return 'Pushed only the submodules, as the settings say';
  if (refs.some(isRejected))
    return `${names.size > 0 ? 'Part of the' : 'The'} push to ${remote} was rejected`;
  if (names.size === 0) return `${remote} has all of that already`;
  const what = names.size > 1 ? countOf(names.size, 'ref') : displayRefName(changed[0].name);
  return changed.every(({ to }) => to === null)
    ? `Deleted ${what} on ${remote}`
    : `Pushed ${what} to ${remote}`;
}

/** The best first. One that changes the push ends in its dialog, so that what goes out is seen again. */
function nextSteps(pushed: Pushed): [label: string, run: () => Promise<unknown>][] {
  const { remote, reopen, again } = pushed;
  if (pushed.failure?.data?.reason === 'unpushed-submodules') {
    return [
      ['Push Submodules Too', () => again({ submodules: 'on-demand' })],
      ['Push Anyway', () => again({ submodules: 'no' })],
    ];
  }
  const rejected = refsOf(pushed).filter(isRejected);
  const because = (...reasons: PushedChange['reason'][]) =>
    rejected.filter(({ reason }) => reasons.includes(reason));
  const { head, isBare } = useRefs.getState();
  const behind = because('fetch-first', 'non-fast-forward', 'remote-updated');
  const own = behind.find(({ source }) => !isBare && source === (head.branch ?? 'HEAD'));
  const steps: ReturnType<typeof nextSteps> = [];
  if (own) {
    const pullFirst = async () => (await pull({ remote, refspecs: [own.name] })) && reopen();
    steps.push(['Pull, Then Push Again', pullFirst]);
  }
  if (because('fetch-first', 'stale-lease').some(({ from }) => from !== null)) {
    steps.push(['Fetch and Review…', () => fetchFrom([remote]).then(() => reopen())]);
  }
  if (because('non-fast-forward', 'tag-exists', 'needs-force').length > 0) {
    steps.push(['Force Push…', () => reopen({ force: true })]);
  }
  if (steps.length === 0 && (pushed.failure || rejected.length > 0))
    steps.push(['Try Again…', reopen]);
  return steps;
}

export function ServerResults({ servers, isPlan }: Pick<Pushed, 'servers'> & { isPlan?: boolean }) {
  return servers.map(({ url, refs }) => (
    <section key={url} className="forecast-commits">
      <h3 className="truncate muted">{displayLine(url)}</h3>
      {refs.length > 0 ? (
        <RefChanges changes={refs} isPlan={isPlan} />
      ) : (
        <Notice>There is nothing of that kind to push.</Notice>
      )}
    </section>
  ));
}

function PushResult({ pushed, close }: { pushed: Pushed; close: () => void }) {
  const { failure, servers, output } = pushed;
  const steps = nextSteps(pushed);
  const isLead = (label: string) => label === steps[0][0] && !label.startsWith('Force');
  return (
    <Dialog title={headlineOf(pushed)} width={620} onClose={close}>
      <div className="dialog-form">
        {failure && <Notice tone="danger">{failure.message}</Notice>}
        <ServerResults servers={servers} />
        <Output text={output} />
        <div className="dialog-buttons">
          {/* It can appear while the user is typing, so a stray key must do no more than close it. */}
          <Button
            autoFocus
            variant={steps.length > 0 ? 'default' : 'primary'}
            onClick={() => close()}
          >
            {steps.length > 0 ? 'Not Now' : 'Done'}
          </Button>
          {[...steps].reverse().map(([label, run]) => (
            <Button
              key={label}
              variant={isLead(label) ? 'primary' : 'default'}
              onClick={thenRun(close, run)}
            >
              {label}
            </Button>
          ))}
        </div>
      </div>
    </Dialog>
  );
}
