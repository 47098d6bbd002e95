import { useState } from 'react';
import type { Progress } from '../../core/service/contract/call';
import type { SavedFile } from '../../core/service/contract/exchange';
import { revealControls } from '../../core/service/model/text';
import { CallError, type CallOptions } from '../api/client';
import { pathSeparator } from '../api/startup';
import { useApp } from '../app/store';
import { askToConfirm } from '../ui/dialog';
import { countOf, formatCount } from '../ui/format';
import { notify } from '../ui/toasts';
import { FolderField } from '../welcome/folder-field';

/** Files are offered beside the repository, where they do not show up as changes. */
export function repositoryPlace(): { parent: string; name: string } {
  const path = useApp.getState().repository!.path.replace(/[/\\]?\.git$/, '');
  const name = path.split(/[/\\]/).at(-1)!;
  return { parent: path.slice(0, path.length - name.length), name };
}

/** Saves a file, and if it exists asks before saving again with leave to replace it. */
async function askingToReplace<Result>(
  save: (replace: boolean) => Promise<Result>,
): Promise<Result> {
  try {
    return await save(false);
  } catch (error) {
    if (!(error instanceof CallError) || error.code !== 'already-exists') throw error;
    const body = `${error.message} Its present content would be lost.`;
    const question = { title: 'Replace the file?', body, confirmLabel: 'Replace', danger: true };
    if (await askToConfirm(question)) return await save(true);
    throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
  }
}

/** The work of a dialog that writes one file. Closing the dialog cancels it. */
export function useSaving(close: () => void) {
  const [progress, setProgress] = useState<Progress>();
  const [controller] = useState(() => new AbortController());
  const save = async (
    write: (replace: boolean, options: CallOptions<Progress>) => Promise<SavedFile>,
  ) => {
    const options = { signal: controller.signal, onUpdate: setProgress };
    const { path, warnings } = await askingToReplace((replace) => write(replace, options)).finally(
      () => setProgress(undefined),
    );
    const others =
      warnings.length > 1 ? `\nAnd ${countOf(warnings.length - 1, 'more warning')}.` : '';
    if (warnings.length > 0)
      notify({ message: revealControls(warnings[0]) + others, tone: 'warning' });
    notify({ message: `Saved ${revealControls(path)}` });
  };
  const status =
    progress &&
    `${progress.label}: ${formatCount(progress.done)}${progress.total ? ` of ${formatCount(progress.total)}` : ''}`;
  return { save, status, onClose: () => (controller.abort(), close()) };
}

export function TargetField({
  path,
  onChange,
  status,
}: {
  path: string;
  onChange: (path: string) => void;
  status?: string;
}) {
  return (
    <FolderField
      label="File"
      hint={status && <span role="status">{status}</span>}
      value={path}
      onChange={onChange}
      onChosen={(parent) => onChange(parent + pathSeparator + path.split(/[/\\]/).at(-1))}
    />
  );
}
