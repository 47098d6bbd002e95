import type { ChangesSnapshot, Section, WorkingFile } from '../../core/service/contract/changes';
import { sectionOrder, useChanges, type Selection } from './store';

type Lists = ChangesSnapshot['files'];

/** Uncommitted files as actions see them. */
export interface ChangeTarget {
  section: Section;
  files: WorkingFile[];
  /** Set when they were chosen by their folder. Without the final slash. */
  folder?: string;
}

declare module '../actions/action' {
  interface Targets {
    change: ChangeTarget;
  }
}

function only(section: Section, { path }: WorkingFile): Selection {
  return { section, paths: new Set([path]), current: path, anchor: path };
}

export function selectedFiles(): ChangeTarget | null {
  const { selection, files } = useChanges.getState();
  if (!selection) return null;
  const { section, paths } = selection;
  return { section, files: files[section].filter(({ path }) => paths.has(path)) };
}

export function selectFile(section: Section, file: WorkingFile, how?: 'toggle' | 'range'): void {
  const { selection: old, files } = useChanges.getState();
  const selection = only(section, file);
  const { path } = file;
  if (old?.section === section && how === 'range') {
    const [from, to] = [old.anchor, path].sort();
    const paths = files[section].map((it) => it.path).filter((it) => it >= from && it <= to);
    Object.assign(selection, { paths: new Set(paths), anchor: old.anchor });
  } else if (old?.section === section && how === 'toggle') {
    const paths = new Set(old.paths);
    if (paths.size === 1 || !paths.delete(path)) paths.add(path);
    Object.assign(selection, { paths, current: [...paths].at(-1) });
  }
  useChanges.setState({ selection });
}

/** With `keepsCursor`, the list is left to say where the keyboard is, which may be on a folder. */
export function selectFiles(section: Section, files: WorkingFile[], keepsCursor: boolean): void {
  const old = useChanges.getState().selection;
  const selection = { ...only(section, files[0]), paths: new Set(files.map(({ path }) => path)) };
  if (keepsCursor) selection.current = old?.section === section ? old.current : '';
  useChanges.setState({ selection });
}

/** Moves to the nearest file of the section above or below. False if there is none. */
export function selectBeyond(section: Section, step: 1 | -1): boolean {
  const { files } = useChanges.getState();
  const filled = sectionOrder.filter((name) => files[name].length > 0);
  const next = filled[filled.indexOf(section) + step] as Section | undefined;
  if (next) selectFile(next, files[next].at(step > 0 ? 0 : -1)!);
  return next !== undefined;
}

/** When the selected files have gone, the next one takes over, so that a list can be worked through. */
export function carriedOver(selection: Selection | null, lists: Lists): Selection | null {
  const list = selection ? lists[selection.section] : [];
  if (selection && list.length > 0) {
    const paths = list.map(({ path }) => path).filter((path) => selection.paths.has(path));
    if (paths.length === selection.paths.size) return selection;
    const next = list.find(({ path }) => path >= selection.anchor) ?? list[list.length - 1];
    if (paths.length === 0) return only(selection.section, next);
    const current = paths.includes(selection.current) ? selection.current : paths[0];
    return { ...selection, paths: new Set(paths), current };
  }
  const section = sectionOrder.find((name) => lists[name].length > 0);
  return section ? only(section, lists[section][0]) : null;
}
