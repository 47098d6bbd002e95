import { create } from 'zustand';
import type { ConflictedFile, ConflictList } from '../../core/service/contract/conflicts';
import type { Failure } from '../../core/service/contract/values';
import { showView } from '../app/store';
import { callTrusted } from '../operations/trust';
import { describeFailure } from '../ui/failure';
import type { MergeEditor } from './editor/merge-editor';

interface ConflictsState extends ConflictList {
  isLoaded: boolean;
  failure: Failure | null;
  /** The path of the file that is shown. */
  selected: string | null;
  /** Paths ticked for one choice for all of them. */
  ticked: ReadonlySet<string>;
  /** The editor that is on screen, for actions to reach without loading its code. */
  editor: MergeEditor | null;
}

export const useConflicts = create<ConflictsState>(() => ({
  files: [],
  sides: { ours: { name: '', role: '' }, theirs: { name: '', role: '' } },
  isInProgress: false,
  isLoaded: false,
  failure: null,
  selected: null,
  ticked: new Set(),
  editor: null,
}));

export function unresolved(files: readonly ConflictedFile[]): ConflictedFile[] {
  return files.filter(({ isResolved }) => !isResolved);
}

function selectedFile(): ConflictedFile | undefined {
  const { files, selected } = useConflicts.getState();
  return files.find(({ path }) => path === selected);
}

export function selectFile(path: string | null): void {
  useConflicts.setState({ selected: path });
}

/** Goes to the resolver, and to the conflict that a path of the index belongs to. */
export function showConflict(path: string): void {
  const { files } = useConflicts.getState();
  const file = files.find((it) => it.paths.includes(path));
  if (file) selectFile(file.path);
  showView('resolver');
}

/** The first unresolved file after `path`, round the end of the list. */
export function nextUnresolved(
  files: readonly ConflictedFile[],
  path: string | null,
): string | null {
  const left = unresolved(files).filter((file) => file.path !== path);
  return (left.find((file) => path !== null && file.path > path) ?? left.at(0))?.path ?? null;
}

/** A file that has been resolved, here or elsewhere, gives way to the next. */
export async function refreshConflicts(): Promise<void> {
  try {
    const list = await callTrusted('conflicts.list', {});
    const { selected, ticked } = useConflicts.getState();
    const [was, now] = [selectedFile(), list.files.find(({ path }) => path === selected)];
    const stays = now && (!now.isResolved || was?.isResolved);
    useConflicts.setState({
      ...list,
      isLoaded: true,
      failure: null,
      selected: stays ? selected : nextUnresolved(list.files, selected),
      ticked: new Set(unresolved(list.files).flatMap(({ path }) => (ticked.has(path) ? path : []))),
    });
  } catch (error) {
    const failure = describeFailure(error);
    useConflicts.setState({
      isLoaded: true,
      failure: failure.code === 'bare-repository' ? null : failure,
    });
  }
}
