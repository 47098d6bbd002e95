import type { FileChoice } from '../../core/service/contract/conflicts';
import { displayName } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { perform } from '../operations/perform';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { askToConfirm } from '../ui/dialog';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';
import { confirmMarkers } from './conflict-page';
import { saveSessions, sessionOf } from './sessions';

const failedWith = (error: unknown, code: CallError['code']) =>
  error instanceof CallError && error.code === code;

export async function markResolved(path: string, isExecutable?: boolean): Promise<void> {
  const session = sessionOf(path);
  if (!(await session.save({ always: true }))) return;
  const mark = (evenWithMarkers: boolean) =>
    perform(
      'conflicts.markResolved',
      { path, version: session.version, isExecutable, evenWithMarkers },
      { label: 'Marking resolved', done: `Resolved ${displayName(path)}` },
    );
  try {
    await mark(false);
  } catch (error) {
    if (!failedWith(error, 'unmerged-paths')) throw error;
    if (await confirmMarkers(path)) await mark(true);
  }
}

export async function chooseForFiles(paths: string[], choice: FileChoice): Promise<void> {
  await saveSessions();
  const done = `Resolved ${paths.length === 1 ? displayName(paths[0]) : `${paths.length} files`}`;
  await perform('conflicts.choose', { paths, choice }, { label: 'Resolving', done });
}

export async function resetFile(path: string): Promise<void> {
  await saveSessions();
  await perform('conflicts.reset', { path }, { label: 'Resetting' });
  await sessionOf(path).reload();
}

export async function forgetResolution(path: string): Promise<void> {
  await perform('conflicts.forget', { path }, { label: 'Forgetting the resolution' });
  await resetFile(path);
}

export async function openInMergeTool(path: string): Promise<void> {
  const session = sessionOf(path);
  if (!(await session.save())) return;
  const { version } = session;
  const content = await askingAsNeeded(() =>
    runJob('Waiting for the merge tool', ({ signal }) =>
      callTrusted('conflicts.runTool', { path }, { signal }),
    ),
  );
  if (!content) return notify({ message: 'The merge tool changed nothing.' });
  const keep = (expected?: string) =>
    perform(
      'conflicts.save',
      { path, content, version: expected },
      { label: 'Saving', done: 'Took over the merge tool’s result' },
    );
  try {
    await keep(version);
  } catch (error) {
    if (!failedWith(error, 'changed-meanwhile')) throw error;
    const body = `${displayName(path)} was edited while the merge tool was open. The tool’s result does not have those edits.`;
    if (
      await askToConfirm({
        title: 'Replace the file?',
        body,
        confirmLabel: 'Use the Tool’s Result',
      })
    )
      await keep();
  }
}
