import { ChevronDown, Command, FolderGit2, GitBranch, GitCommitHorizontal } from 'lucide-react';
import { Fragment } from 'react';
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

function ToolbarActions() {
  useActionsVersion();
  const buttons = currentActions()
    .flatMap(({ action: { id, toolbar } }) => (toolbar ? { id, ...toolbar } : []))
    .sort((a, b) => a.order - b.order);
  const setOf = (nth: number) => Math.floor((buttons[nth]?.order ?? -10) / 10);
  return buttons.map(({ id, label }, nth) => (
    <Fragment key={id}>
      {setOf(nth) !== setOf(nth - 1) && <span className="toolbar-line" />}
      <ActionButton id={id} label={label} />
    </Fragment>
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
