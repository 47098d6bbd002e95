import { create } from 'zustand';
import type { Section, WorkingComparison } from '../../core/service/contract/changes';
import type { Failure } from '../../core/service/contract/values';
import { useApp } from '../app/store';
import { takeOver } from '../diff/model/commands';
import { DiffDocument } from '../diff/model/diff-document';
import { callTrusted } from '../operations/trust';
import { describeFailure } from '../ui/failure';
import { isAmending } from './commit/draft';
import { selectedFiles, type ChangeTarget } from './selection';
import { viewId } from './store';

export interface ShownDiff {
  section: Section;
  comparison: WorkingComparison;
  document: DiffDocument;
}

interface ShownState {
  /** The old one stays until the next is ready. */
  shown: ShownDiff | null;
  failure: Failure | null;
  options?: WorkingComparison['options'];
}

/** Each file of a diff is read and hashed before any is shown. */
export const mostFilesShown = 100;

export const useShownDiff = create<ShownState>(() => ({ shown: null, failure: null }));

let latest = { key: '', request: new AbortController(), done: Promise.resolve() };

async function open(
  { section, files }: ChangeTarget,
  signal: AbortSignal,
): Promise<ShownDiff | null> {
  const { shown, options } = useShownDiff.getState();
  const earlier = shown?.section === section ? shown : null;
  const input = { section, files, options, amend: isAmending(), known: earlier?.comparison };
  const opening = await callTrusted('changes.open', input, { signal });
  if (!opening) return earlier;
  const { comparison } = opening;
  const document = new DiffDocument(
    {
      ask: (question, signal) => callTrusted('changes.ask', { comparison, question }, { signal }),
      targetOf: (file) => file,
    },
    opening,
  );
  const isCarriedOn = earlier?.document.files.some(({ path }) =>
    files.some((it) => it.path === path),
  );
  if (earlier && isCarriedOn) await takeOver(document, earlier.document);
  return { section, comparison, document };
}

async function load(target: ChangeTarget | null, signal: AbortSignal): Promise<void> {
  const outcome = await (target ? open(target, signal) : Promise.resolve(null)).then(
    (shown) => ({ shown, failure: null }),
    (error: unknown) => ({ shown: null, failure: describeFailure(error) }),
  );
  if (signal.aborted) return latest.done;
  const previous = useShownDiff.getState().shown;
  useShownDiff.setState(outcome);
  if (previous !== outcome.shown) previous?.document.close();
}

/** Follows the selection while the view is open. With `isStale`, the same files are read again. */
export function reloadDiff(isStale = false): Promise<void> {
  const selected = useApp.getState().viewId === viewId ? selectedFiles() : null;
  const target = selected && { ...selected, files: selected.files.slice(0, mostFilesShown) };
  const key = JSON.stringify([target, useShownDiff.getState().options, isAmending()]);
  if (key === latest.key && !isStale) return latest.done;
  latest.request.abort();
  const request = new AbortController();
  latest = { key, request, done: load(target, request.signal) };
  return latest.done;
}
