import { ChevronDown, Command, FolderGit2, GitBranch, GitCommitHorizontal } from 'lucide-react';
import type { OpenedRepository } from '../../core/service/contract/app';
import { displayLine, displayName } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { currentActions, runAction, useActionsVersion } from '../actions/registry';
import { useRefs } from '../refs/store';
import { TrackingBadge } from '../refs/tracking-badge';
import { Button, IconButton } from '../ui/controls';
import { shortId } from '../ui/format';
import { DropdownMenu, type MenuEntry } from '../ui/menu';
import { openRecent, refreshRecent, useRecent } from '../welcome/recent';
import { later } from './later';

const SearchBox = later(async () => (await import('../search/search-box')).SearchBox);

export function Toolbar({ repository }: { repository: OpenedRepository }) {
  const recent = useRecent((state) => state.repositories);
  const repositoryMenu = (): MenuEntry[] => [
    ...recent.slice(0, 10).map(({ name, path }) => ({
      title: displayLine(name),
      icon: FolderGit2,
      checked: path === repository.path || undefined,
      run: () => openRecent(path),
    })),
    ...currentActions().filter(({ action }) => action.menu === 'file'),
  ];
  return (
    <header className="toolbar">
      <DropdownMenu entries={repositoryMenu}>
        <Button
          variant="quiet"
          className="toolbar-repository"
          icon={FolderGit2}
          title={repository.path}
          onFocus={refreshRecent}
          onPointerEnter={refreshRecent}
        >
          <span className="truncate">{displayLine(repository.name)}</span>
          <ChevronDown size={13} aria-hidden />
        </Button>
      </DropdownMenu>
      <CurrentBranch />
      <ToolbarActions />
      <span className="spacer" />
      <SearchBox />
      <IconButton
        icon={Command}
        label="Commands"
        shortcut="Mod+K"
        onClick={() => runAction('app.palette')}
      />
      <ActionButton id="app.settings" />
    </header>
  );
}

/** The toolbar's first ten places are for remotes, and have a menu of the rest. */
const remoteSet = 1;

function ToolbarActions() {
  useActionsVersion();
  const buttons = currentActions()
    .flatMap(({ action: { id, toolbar } }) => (toolbar ? { id, ...toolbar } : []))
    .sort((a, b) => a.order - b.order);
  const setOf = ({ order }: { order: number }) => Math.floor(order / 10);
  const remoteMenu = () =>
    currentActions().filter(({ action }) => action.group === '1-remotes' && !action.toolbar);
  return [...new Set(buttons.map(setOf))].map((set) => (
    <div key={set} className={`toolbar-set ${set === remoteSet ? 'leading' : ''}`}>
      {buttons
        .filter((button) => setOf(button) === set)
        .map(({ id, label }) => (
          <ActionButton key={id} id={id} label={label} />
        ))}
      {set === remoteSet && (
        <DropdownMenu entries={remoteMenu}>
          <IconButton className="toolbar-more" icon={ChevronDown} label="More for remotes" />
        </DropdownMenu>
      )}
    </div>
  ));
}

function CurrentBranch() {
  const { branch, id } = useRefs((state) => state.head);
  const isBare = useRefs((state) => state.isBare);
  if (!branch && !id) return null;
  return (
    <Button
      variant="quiet"
      icon={branch ? GitBranch : GitCommitHorizontal}
      title={isBare ? 'Show in the graph' : 'You are here. Click to switch to another branch.'}
      onClick={() => runAction(isBare ? 'history.goToHead' : 'branch.pick')}
    >
      <span className="truncate">
        {branch ? displayName(branch.replace('refs/heads/', '')) : `Detached at ${shortId(id!)}`}
      </span>
      {branch && <TrackingBadge branch={branch} />}
      {!isBare && <ChevronDown size={13} aria-hidden />}
    </Button>
  );
}
