import { displayName, revealControls } from '../../core/service/model/text';
import { call } from '../api/client';
import { reloadDiff } from '../changes/shown-diff';
import { perform } from '../operations/perform';
import { announceWritten } from '../operations/written';
import { useSubmodules } from '../refs/submodules';
import { transfer } from '../remotes/transfer';
import { Button } from '../ui/controls';
import { Dialog, showDialog } from '../ui/dialog';
import { Notice } from '../ui/states';
import { notify, reportFailure } from '../ui/toasts';
import './submodules.css';

const nounFor = (paths: string[]) => (paths.length === 1 ? displayName(paths[0]) : 'submodules');

function Problem({ message, onOpen }: { message: string; onOpen: () => void }) {
  const folder = useSubmodules(
    ({ submodules }) =>
      submodules.find(({ path }) => message.includes(`'${displayName(path)}'`))?.folder,
  );
  const open = (path: string) => () => {
    onOpen();
    call('app.openRepository', { path }).catch(reportFailure);
  };
  const button = folder && (
    <Button size="small" onClick={open(folder)}>
      Open
    </Button>
  );
  return (
    <Notice tone="warning" actions={button}>
      {revealControls(message)}
    </Notice>
  );
}

/** Says `done`, unless there is something to explain. */
async function conclude(problems: string[], title: string, done: string): Promise<void> {
  if (problems.length === 0) return notify({ message: done });
  await showDialog((close) => (
    <Dialog title={title} width={540} onClose={() => close()}>
      <div className="dialog-form">
        <div className="submodule-problems selectable">
          {problems.map((message) => (
            <Problem key={message} message={message} onOpen={() => close()} />
          ))}
        </div>
        <div className="dialog-buttons">
          <Button variant="primary" autoFocus onClick={() => close()}>
            OK
          </Button>
        </div>
      </div>
    </Dialog>
  ));
}

async function showNewCommits(): Promise<void> {
  useSubmodules.setState(({ revision }) => ({ revision: revision + 1 }));
  await announceWritten();
  await reloadDiff(true);
}

/** No paths stand for all, here and below. */
export async function init(paths: string[]): Promise<void> {
  const problems = await perform(
    'submodules.init',
    { paths },
    { label: 'Initializing', done: null },
  );
  await conclude(problems, 'Not everything was initialized', `Initialized ${nounFor(paths)}`);
}

export async function update(paths: string[], { remote = false } = {}): Promise<void> {
  const label = `Updating ${nounFor(paths)}`;
  // What fails here fails again in the update, which explains it.
  await perform('submodules.init', { paths }, { label, done: null });
  const updating = transfer('submodules.update', { paths, remote }, { label });
  const problems = await updating.finally(showNewCommits);
  await conclude(problems, 'Not everything was updated', `Updated ${nounFor(paths)}`);
}

export async function fetchAll(): Promise<void> {
  const fetching = transfer('submodules.fetch', {}, { label: 'Fetching submodules' });
  const problems = await fetching.finally(showNewCommits);
  await conclude(problems, 'Not everything was fetched', 'Fetched submodules');
}

export async function sync(paths: string[]): Promise<void> {
  const done = `Took the URL${paths.length === 1 ? '' : 's'} of ${nounFor(paths)} from .gitmodules`;
  await perform('submodules.sync', { paths }, { label: 'Syncing', done });
}
