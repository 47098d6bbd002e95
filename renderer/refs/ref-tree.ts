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

const sections: [RefKind, string, string][] = [
  ['branch', 'refs/heads/', 'Branches'],
  ['remote', 'refs/remotes/', 'Remotes'],
  ['tag', 'refs/tags/', 'Tags'],
];
export const stashesKey = 'stashes';
export const submodulesKey = 'submodules';
export const worktreesKey = 'worktrees';

const padNumbers = (name: string) =>
  name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0'));

/** By name, with numbers by value; tags run newest version first, a release above its candidates. */
function sortedByName<Item>(items: Item[], kind: RefKind, nameOf: (item: Item) => string): Item[] {
  const [ending, direction] = kind === 'tag' ? ['-~', -1] : ['', 1];
  return items
    .map((item) => ({ item, key: padNumbers(nameOf(item) + ending) }))
    .sort((a, b) => (a.key < b.key ? -direction : a.key > b.key ? direction : 0))
    .map(({ item }) => item);
}

export function sortRefs(refs: readonly RefSummary[]): RefSummary[] {
  return sections.flatMap(([kind]) =>
    sortedByName(
      refs.filter((ref) => ref.kind === kind),
      kind,
      (ref) => ref.shortName,
    ),
  );
}

/** Its refs are sorted and dealt into inner folders only when it is first opened. */
class Folder {
  /** At any depth. */
  readonly refs: RefSummary[] = [];
  /** The paths of folders to show though they hold nothing. */
  readonly bare: string[] = [];
  private dealt?: { lines: SidebarLine[]; folders: Folder[] };

  constructor(
    private readonly kind: RefKind,
    readonly key: string,
    readonly label: string,
    readonly depth: number,
  ) {}

  get contents() {
    return (this.dealt ??= this.deal());
  }

  private deal() {
    const { kind, key } = this;
    const depth = this.depth + 1;
    const own: RefSummary[] = [];
    const folders = new Map<string, Folder>();
    const inner = (name: string) => {
      if (!folders.has(name))
        folders.set(name, new Folder(kind, `${key}${name}/`, displayName(name), depth));
      return folders.get(name)!;
    };
    for (const ref of this.refs) {
      const slash = ref.name.indexOf('/', key.length);
      (slash < 0 ? own : inner(ref.name.slice(key.length, slash)).refs).push(ref);
    }
    for (const [name, ...rest] of this.bare.map((path) => path.split('/'))) {
      inner(name).bare.push(...(rest.length > 0 ? [rest.join('/')] : []));
    }
    const nameOf = (ref: RefSummary) => ref.name.slice(key.length);
    return {
      lines: sortedByName(own, kind, nameOf).map((ref): SidebarLine => {
        return { type: 'ref', key: ref.name, label: displayName(nameOf(ref)), depth, ref };
      }),
      folders: sortedByName([...folders.values()], kind, (it) => it.key.slice(key.length)),
    };
  }
}

/** The sections of refs, narrowed to those that match the filter. */
export function refSections(
  refs: readonly RefSummary[],
  remotes: readonly string[],
  filter: string,
): Folder[] {
  const wanted = filter.trim().toLowerCase();
  return sections.flatMap(([kind, prefix, title]) => {
    const section = new Folder(kind, prefix, title, 0);
    for (const ref of refs) {
      if (ref.kind !== kind) continue;
      if (!wanted || displayName(ref.shortName).toLowerCase().includes(wanted))
        section.refs.push(ref);
    }
    // A remote that has never been fetched has no refs, and still needs a row for its menu.
    if (kind === 'remote' && !wanted) section.bare.push(...remotes);
    return section.refs.length > 0 || !wanted ? section : [];
  });
}

interface BesideRefs {
  stashes: readonly StashSummary[];
  worktrees: readonly WorktreeSummary[];
  submodules?: readonly SubmoduleSummary[];
}

/** While a filter is typed, every match shows, whatever is folded. */
export function sidebarLines(
  ofRefs: readonly Folder[],
  { stashes, worktrees, submodules = [] }: BesideRefs,
  filter: string,
  isUnfolded: (key: string, refCount: number) => boolean,
): SidebarLine[] {
  const wanted = filter.trim().toLowerCase();
  const matches = (label: string) => label.toLowerCase().includes(wanted);
  const isOpen = (key: string, refCount: number) => wanted !== '' || isUnfolded(key, refCount);
  const lines: SidebarLine[] = [];

  const addFolder = (folder: Folder) => {
    const { key, label, depth } = folder;
    const count = folder.refs.length;
    const type = depth === 0 ? 'section' : 'folder';
    lines.push({ type, key, label, depth, isOpen: isOpen(key, count), count });
    if (!isOpen(key, count)) return;
    for (const line of folder.contents.lines) lines.push(line);
    folder.contents.folders.forEach(addFolder);
  };
  ofRefs.forEach(addFolder);

  const addList = (key: string, label: string, items: SidebarLine[]) => {
    const shown = items.filter((item) => matches(item.label));
    const count = shown.length;
    if (count > 0 || !wanted)
      lines.push({ type: 'section', key, label, depth: 0, isOpen: isOpen(key, 0), count });
    if (isOpen(key, 0)) for (const line of shown) lines.push(line);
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
