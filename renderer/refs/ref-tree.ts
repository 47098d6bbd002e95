import type {
  RefKind,
  RefSummary,
  StashSummary,
  WorktreeSummary,
} from '../../core/service/contract/refs';
import type { SubmoduleSummary } from '../../core/service/contract/submodules';
import { displayLine, displayName } from '../../core/service/model/text';
import { submoduleKey } from './submodules';

/** One line of the sidebar. A folder's key is the prefix that its refs share. */
export type SidebarLine = { key: string; label: string; depth: number } & (
  | { type: 'section' | 'folder'; isOpen: boolean; count: number }
  | { type: 'ref'; ref: RefSummary }
  | { type: 'stash'; stash: StashSummary }
  | { type: 'worktree'; worktree: WorktreeSummary }
  | { type: 'submodule'; submodule: SubmoduleSummary }
);

interface Folder {
  folders: Map<string, Folder>;
  refs: RefSummary[];
  count: number;
}

const sections: [RefKind, string, string][] = [
  ['branch', 'refs/heads/', 'Branches'],
  ['remote', 'refs/remotes/', 'Remotes'],
  ['tag', 'refs/tags/', 'Tags'],
];
export const stashesKey = 'stashes';
export const submodulesKey = 'submodules';
export const worktreesKey = 'worktrees';

const newFolder = (): Folder => ({ folders: new Map(), refs: [], count: 0 });
const padNumbers = (name: string) =>
  name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0'));

/** By name, with numbers by value; tags run newest version first, a release above its candidates. */
export function sortRefs(refs: readonly RefSummary[]): RefSummary[] {
  const keyed = refs.map((ref) => {
    const key = padNumbers(ref.shortName);
    return { ref, key: ref.kind === 'tag' ? `${key}-~` : key };
  });
  keyed.sort((a, b) => {
    if (a.ref.kind !== b.ref.kind) return a.ref.kind < b.ref.kind ? -1 : 1;
    return (a.key < b.key ? -1 : a.key > b.key ? 1 : 0) * (a.ref.kind === 'tag' ? -1 : 1);
  });
  return keyed.map(({ ref }) => ref);
}

interface BesideRefs {
  stashes: readonly StashSummary[];
  worktrees: readonly WorktreeSummary[];
  remotes?: readonly string[];
  submodules?: readonly SubmoduleSummary[];
}

/** While a filter is typed, every match shows, whatever is folded. */
export function sidebarLines(
  sortedRefs: readonly RefSummary[],
  { stashes, worktrees, remotes = [], submodules = [] }: BesideRefs,
  filter: string,
  isUnfolded: (key: string) => boolean,
): SidebarLine[] {
  const wanted = filter.trim().toLowerCase();
  const matches = (label: string) => label.toLowerCase().includes(wanted);
  const isOpen = (key: string) => wanted !== '' || isUnfolded(key);
  const lines: SidebarLine[] = [];

  const addFolder = (key: string, label: string, depth: number, folder: Folder) => {
    const type = depth === 0 ? 'section' : 'folder';
    lines.push({ type, key, label, depth, isOpen: isOpen(key), count: folder.count });
    if (!isOpen(key)) return;
    for (const ref of folder.refs) {
      const name = displayName(ref.name.slice(key.length));
      lines.push({ type: 'ref', key: ref.name, label: name, depth: depth + 1, ref });
    }
    for (const [name, inner] of folder.folders) {
      addFolder(`${key}${name}/`, displayName(name), depth + 1, inner);
    }
  };
  for (const [kind, prefix, title] of sections) {
    const refs = sortedRefs.filter(
      (ref) => ref.kind === kind && (!wanted || matches(displayName(ref.shortName))),
    );
    const root = intoFolders(refs);
    // A remote that has never been fetched has no refs, and still needs a row for its menu.
    if (kind === 'remote' && !wanted)
      for (const name of remotes) foldersAlong(root, name.split('/'));
    if (refs.length > 0 || !wanted) addFolder(prefix, title, 0, root);
  }

  const addList = (key: string, title: string, items: SidebarLine[]) => {
    const shown = items.filter(({ label }) => matches(label));
    if (shown.length > 0 || !wanted)
      addFolder(key, title, 0, { ...newFolder(), count: shown.length });
    if (isOpen(key)) for (const line of shown) lines.push(line);
  };
  addList(stashesKey, 'Stashes', stashes.map(stashLine));
  if (submodules.length > 0) addList(submodulesKey, 'Submodules', submodules.map(submoduleLine));
  // The only worktree is just the repository.
  const isAlone = worktrees.length === 1 && worktrees[0].isMain;
  addList(worktreesKey, 'Worktrees', isAlone ? [] : worktrees.map(worktreeLine));
  return lines;
}

function stashLine(stash: StashSummary): SidebarLine {
  const label = displayLine(stash.message);
  return { type: 'stash', key: `stash@{${stash.position}}`, label, depth: 1, stash };
}

function submoduleLine(submodule: SubmoduleSummary): SidebarLine {
  const { path } = submodule;
  return {
    type: 'submodule',
    key: submoduleKey(path),
    label: displayName(path),
    depth: 1,
    submodule,
  };
}

function worktreeLine(worktree: WorktreeSummary): SidebarLine {
  return {
    type: 'worktree',
    key: worktree.path,
    label: displayLine(worktree.name),
    depth: 1,
    worktree,
  };
}

/** Makes those that are missing. `root` comes first. */
function foldersAlong(root: Folder, names: string[]): Folder[] {
  const trail = [root];
  for (const name of names) {
    const { folders } = trail[trail.length - 1];
    if (!folders.has(name)) folders.set(name, newFolder());
    trail.push(folders.get(name)!);
  }
  return trail;
}

function intoFolders(refs: readonly RefSummary[]): Folder {
  const root = newFolder();
  for (const ref of refs) {
    const trail = foldersAlong(root, ref.shortName.split('/').slice(0, -1));
    for (const folder of trail) folder.count++;
    trail[trail.length - 1].refs.push(ref);
  }
  return root;
}
