import type { RefSummary } from '../../core/service/contract/refs';
import type { Downloaded, FetchChoices, RefChange } from '../../core/service/contract/remotes';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { Commits } from '../merge/forecast';
import { perform } from '../operations/perform';
import { Button } from '../ui/controls';
import { Dialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { countOf } from '../ui/format';
import { notify } from '../ui/toasts';
import { Output, RefChanges } from './ref-changes';
import { transfer } from './transfer';

interface Fetched {
  from: string;
  downloaded: Downloaded[];
  changes: RefChange[];
  output: string;
}

/** A remote that fails does not stop the others. All that came is one step of undo. */
export async function fetchFrom(which: string[] | 'all', choices: FetchChoices = {}) {
  const remotes = which === 'all' ? await call('remote.fetchable', {}) : which;
  if (remotes.length === 0)
    return notify({ message: 'Every remote is set to be skipped. Fetch one by its name.' });
  const downloaded: Downloaded[] = [];
  let output = '';
  for (const remote of remotes) {
    const options = {
      label: `Fetching ${displayName(remote)}`,
      onOutput: (text: string) => (output += text),
    };
    try {
      downloaded.push(await transfer('remote.download', { ...choices, remote }, options));
    } catch (error) {
      const { code, message } = describeFailure(error);
      if (code === 'cancelled') throw error;
      notify({ message: `${displayName(remote)} was not fetched. ${message}`, isFailure: true });
    }
  }
  if (downloaded.length === 0) return;
  const downloads = downloaded.map(({ download }) => download);
  const changes = await perform(
    'remote.applyFetch',
    { downloads },
    { label: 'Fetching', done: null },
  );
  const from = downloads.map(({ remote, url }) => displayName(remote ?? url)).join(', ');
  announce({ from, downloaded, changes, output }, !!(choices.deepen ?? choices.unshallow));
}

export async function fastForward({ name, upstream = '' }: RefSummary): Promise<void> {
  const { remote, ref } = await call('remote.branchBehind', { name: upstream });
  await fetchFrom([remote], { refspecs: [`${ref}:${name}`] });
}

function arrivedIn(downloaded: Downloaded[]) {
  const all = downloaded.flatMap(({ arrived }) => arrived.commits);
  const commits = [...new Map(all.map((commit) => [commit.id, commit])).values()];
  const counted = downloaded.reduce((sum, { arrived }) => sum + arrived.commitCount, 0);
  return { commits, commitCount: counted - (all.length - commits.length) };
}

function announce(fetched: Fetched, isDeepened: boolean): void {
  const { from, changes, output } = fetched;
  const count = (isCounted: (change: RefChange) => boolean) => changes.filter(isCounted).length;
  const isTag = ({ name }: RefChange) => name.startsWith('refs/tags/');
  const rejected = count(({ status }) => status === 'rejected');
  const tallies: [number, string, string?][] = [
    [arrivedIn(fetched.downloaded).commitCount, 'new commit'],
    [count((it) => it.status === 'new' && !isTag(it)), 'new branch', 'new branches'],
    [count((it) => it.status === 'new' && isTag(it)), 'new tag'],
    [count(({ status }) => status === 'forced'), 'branch rewritten', 'branches rewritten'],
    [count(({ status }) => status === 'pruned'), 'ref pruned', 'refs pruned'],
    [rejected, 'ref rejected', 'refs rejected'],
  ];
  const news = tallies.filter(([tally]) => tally > 0).map((tally) => countOf(...tally));
  if (isDeepened) news.unshift('older history');
  const otherwise =
    changes.length > 0 ? `${countOf(changes.length, 'ref')} updated` : 'nothing new';
  const showDetails = () => void showDialog((close) => <FetchSummary {...fetched} close={close} />);
  notify({
    message: `Fetched ${from}: ${news.join(', ') || otherwise}`,
    tone: rejected > 0 ? 'warning' : undefined,
    action: changes.length > 0 || output ? { label: 'Details', run: showDetails } : undefined,
  });
}

function FetchSummary({
  from,
  downloaded,
  changes,
  output,
  close,
}: Fetched & { close: () => void }) {
  const arrived = arrivedIn(downloaded);
  return (
    <Dialog title={`Fetched ${from}`} width={620} onClose={close}>
      <div className="dialog-form">
        {changes.length > 0 && <RefChanges changes={changes} />}
        {arrived.commitCount > 0 && (
          <Commits title={countOf(arrived.commitCount, 'new commit')} forecast={arrived} />
        )}
        <Output text={output} />
        <div className="dialog-buttons">
          <Button autoFocus variant="primary" onClick={() => close()}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
