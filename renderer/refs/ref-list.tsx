import { ListFilter } from 'lucide-react';
import { useDeferredValue, useMemo, useRef, useState, type KeyboardEvent } from 'react';
import { create } from 'zustand';
import { actionsOn, currentActions, runAction } from '../actions/registry';
import { usePreference } from '../api/preferences';
import { repositoryPreferenceKey } from '../app/store';
import { switchOnDoubleClick } from '../branches/switch-to-ref';
import { goToCommit, goToRef } from '../history/navigation';
import { TextInput } from '../ui/controls';
import { ContextMenu, openContextMenuOn } from '../ui/menu';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../ui/virtual-rows';
import './ref-list.css';
import { refSections, sidebarLines, submodulesKey, type SidebarLine } from './ref-tree';
import { adderOf, SidebarRow } from './sidebar-row';
import { useRefs } from './store';
import { useSubmodules } from './submodules';
import { useWorktrees } from './worktrees';

const rowHeight = 26;
const noChoices: Record<string, boolean> = {};
const lineId = (nth: number) => `sidebar-line-${nth}`;

/** The key of the line that the keyboard and menus act on. */
export const useActiveLine = create<{ key: string | null }>(() => ({ key: null }));

export function RefList() {
  const { refs, stashes, remotes, head } = useRefs();
  const worktrees = useWorktrees((state) => state.all);
  const submodules = useSubmodules((state) => state.submodules);
  const [filter, setFilter] = useState('');
  const appliedFilter = useDeferredValue(filter);
  const [unfolded, setUnfolded] = usePreference(repositoryPreferenceKey('unfolded'), noChoices);
  const activeKey = useActiveLine((state) => state.key);
  const list = useRef<VirtualRowsHandle>(null);

  const sections = useMemo(
    () => refSections(refs, remotes, appliedFilter),
    [refs, remotes, appliedFilter],
  );
  const isCrowded = refs.length >= 2000;
  const lines = useMemo(() => {
    // Long lists start folded, so that every section is in sight.
    const opensItself = (key: string, refCount: number) =>
      key === 'refs/heads/' ||
      key === 'refs/remotes/' ||
      head.branch?.startsWith(key) ||
      ((!isCrowded || !key.startsWith('refs/')) && refCount <= 12);
    return sidebarLines(
      sections,
      { stashes, worktrees, submodules },
      appliedFilter,
      (key, refCount) => unfolded[key] ?? opensItself(key, refCount),
    );
  }, [sections, isCrowded, stashes, worktrees, submodules, appliedFilter, unfolded, head.branch]);
  const active = lines.findIndex(({ key }) => key === activeKey);

  const open = (line: SidebarLine) => {
    useActiveLine.setState({ key: line.key });
    if (line.type === 'ref') goToRef(line.ref);
    else if (line.type === 'stash') void goToCommit(line.stash.id);
    else if (line.type === 'worktree')
      void (line.worktree.head.id && goToCommit(line.worktree.head.id));
    else if (line.type !== 'submodule') setUnfolded({ ...unfolded, [line.key]: !line.isOpen });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = rowAfterKey(event.key, active, lines.length, 10);
    const line: SidebarLine | undefined = lines[active];
    const foldKey = line && 'isOpen' in line && (line.isOpen ? 'ArrowLeft' : 'ArrowRight');
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (next !== null) {
      useActiveLine.setState({ key: lines[next].key });
      list.current?.reveal(next);
    } else if (line && ['Enter', ' ', foldKey].includes(event.key)) {
      open(line);
      if (line.type === 'submodule' && event.key === 'Enter') enter(line);
    } else if (!openContextMenuOn(event, lineId(active))) {
      return;
    }
    event.preventDefault();
  };
  const onFilterKeyDown = (event: KeyboardEvent) => {
    const firstMatch = lines.find(({ type }) => type === 'ref' || type === 'stash');
    if (event.key === 'Escape') setFilter('');
    if (event.key === 'Enter' && firstMatch) open(firstMatch);
    if (event.key === 'ArrowDown') list.current?.focus();
  };
  const menuEntries = () => menuOf(lines.find(({ key }) => key === useActiveLine.getState().key));

  return (
    <>
      <TextInput
        id="ref-filter"
        className="ref-filter"
        icon={ListFilter}
        aria-label="Filter branches and tags"
        placeholder="Filter"
        value={filter}
        onChange={(event) => setFilter(event.target.value)}
        onKeyDown={onFilterKeyDown}
      />
      {lines.length === 0 && (
        <p className="ref-list-empty muted">No branch, tag or stash matches.</p>
      )}
      <ContextMenu entries={menuEntries}>
        <VirtualRows
          className="ref-list"
          role="tree"
          aria-label="Branches, remotes, tags, stashes, submodules and worktrees"
          aria-activedescendant={active >= 0 ? lineId(active) : undefined}
          tabIndex={0}
          handle={list}
          count={lines.length}
          rowHeight={rowHeight}
          onKeyDown={onKeyDown}
        >
          {({ first, end }) =>
            lines
              .slice(first, end)
              .map((line, nth) => (
                <SidebarRow
                  key={line.key}
                  id={lineId(first + nth)}
                  line={line}
                  isActive={line.key === activeKey}
                  onClick={() => open(line)}
                  onDoubleClick={() => enter(line)}
                  onContextMenu={() => useActiveLine.setState({ key: line.key })}
                />
              ))
          }
        </VirtualRows>
      </ContextMenu>
    </>
  );
}

function menuOf(line: SidebarLine | undefined) {
  if (line?.type === 'ref') return actionsOn('ref', line.ref);
  if (line?.type === 'stash') return actionsOn('stash', line.stash);
  if (line?.type === 'worktree') return actionsOn('worktree', line.worktree);
  if (line?.type === 'submodule') return actionsOn('submodule', line.submodule);
  if (line?.key === submodulesKey)
    return currentActions().filter(({ group }) => group === '6-x-submodules');
  if (!line) return [];
  const ofFolder = line.key.startsWith('refs/') ? actionsOn('refFolder', { prefix: line.key }) : [];
  return [adderOf(line) ?? [], ofFolder].flat();
}

function enter(line: SidebarLine): void {
  if (line.type === 'ref') switchOnDoubleClick(line.ref);
  if (line.type === 'worktree') runAction('worktree.open');
  if (line.type === 'submodule')
    runAction(line.submodule.folder ? 'submodule.open' : 'submodule.update');
}
