import {
  Archive,
  Box,
  Check,
  ChevronRight,
  Eye,
  EyeOff,
  Focus,
  Folder,
  FolderGit2,
  Lock,
  Plus,
  Server,
} from 'lucide-react';
import type { ComponentProps, MouseEvent } from 'react';
import type { WorktreeSummary } from '../../core/service/contract/refs';
import { isChosen } from '../../core/service/model/ref-visibility';
import { displayLine, displayName } from '../../core/service/model/text';
import { currentAction } from '../actions/registry';
import { mergeByDragging } from '../merge/dragging';
import { formatCount, shortId } from '../ui/format';
import { refIcons } from './ref-label';
import { stashesKey, submodulesKey, worktreesKey, type SidebarLine } from './ref-tree';
import { useRefs } from './store';
import { SubmoduleNote } from './submodule-note';
import { TrackingBadge } from './tracking-badge';
import { toggleHidden, toggleSolo, useVisibility } from './visibility';

interface SidebarRowProps extends ComponentProps<'div'> {
  line: SidebarLine;
  isActive: boolean;
}

const adders: Record<string, string | undefined> = {
  'refs/heads/': 'branch.create',
  'refs/remotes/': 'remote.add',
  'refs/tags/': 'tag.create',
  [stashesKey]: 'stash.push',
  [submodulesKey]: 'submodule.add',
  [worktreesKey]: 'worktree.add',
};

/** The action that adds to a section. */
export function adderOf({ type, key }: SidebarLine) {
  return type === 'section' ? currentAction(adders[key] ?? '') : undefined;
}

export function SidebarRow({ line, isActive, ...rest }: SidebarRowProps) {
  const isCurrent = useRefs(({ head }) =>
    line.type === 'worktree' ? line.worktree.isCurrent : head.branch === line.key,
  );
  const adder = adderOf(line);
  const noteId = `${rest.id}-note`;
  const [, stashBranch, stashMessage] =
    (line.type === 'stash' && /^On ([^:]+): (.+)/.exec(line.label)) || [];
  const { hidden, solo } = useVisibility();
  const isHidden = isChosen(line.key, hidden) && !isCurrent;
  const isSolo = solo.includes(line.key);
  const isGroup = line.type === 'section' || line.type === 'folder';
  const isInGraph = line.key.startsWith('refs/') && !(isGroup && line.count === 0);
  const Icon = isCurrent ? Check : iconOf(line);
  const toggling = (toggle: (name: string) => void) => (event: MouseEvent) => {
    event.stopPropagation();
    toggle(line.key);
  };
  return (
    <div
      {...rest}
      {...(line.type === 'ref' && mergeByDragging(line.ref))}
      role="treeitem"
      aria-label={line.label}
      aria-describedby={line.type === 'submodule' ? noteId : undefined}
      aria-level={line.depth + 1}
      aria-selected={isActive}
      aria-expanded={isGroup ? line.isOpen : undefined}
      aria-current={isCurrent || undefined}
      className={`sidebar-row ${line.type} ${isHidden ? 'is-hidden' : ''} ${isSolo ? 'is-solo' : ''}`}
      style={{ paddingLeft: 4 + Math.max(0, line.depth - 1) * 14 }}
    >
      <span className="sidebar-chevron">{isGroup && <ChevronRight size={12} aria-hidden />}</span>
      {Icon && <Icon size={14} aria-hidden />}
      <span className="truncate spacer" title={tipOf(line)}>
        {stashMessage ?? line.label}
      </span>
      {stashBranch && <span className="sidebar-note truncate">{stashBranch}</span>}
      {line.type === 'ref' && <TrackingBadge branch={line.key} />}
      {line.type === 'worktree' && <WorktreeNote worktree={line.worktree} />}
      {line.type === 'submodule' && <SubmoduleNote id={noteId} submodule={line.submodule} />}
      {line.type === 'section' && <span className="sidebar-count">{formatCount(line.count)}</span>}
      {/* For the mouse; the keyboard reaches the same through the context menu. */}
      {adder && (
        <span
          className="sidebar-toggle add"
          title={adder.title}
          onClick={toggling(() => adderOf(line)?.run())}
        >
          <Plus size={13} aria-hidden />
        </span>
      )}
      {isInGraph && (
        <span
          className="sidebar-toggle solo"
          title={isSolo ? 'Stop showing only this' : 'Show only this in the graph'}
          onClick={toggling(toggleSolo)}
          onDoubleClick={(event) => event.stopPropagation()}
        >
          <Focus size={13} aria-hidden />
        </span>
      )}
      {isInGraph && !isCurrent && (
        <span
          className="sidebar-toggle hide"
          title={isHidden ? 'Show in the graph' : 'Hide from the graph'}
          onClick={toggling(toggleHidden)}
          onDoubleClick={(event) => event.stopPropagation()}
        >
          {isHidden ? <EyeOff size={13} aria-hidden /> : <Eye size={13} aria-hidden />}
        </span>
      )}
    </div>
  );
}

function WorktreeNote({ worktree: { head, isMissing, isLocked } }: { worktree: WorktreeSummary }) {
  const place = head.branch
    ? displayName(head.branch.replace('refs/heads/', ''))
    : shortId(head.id ?? '');
  return (
    <>
      <span className="sidebar-note truncate">{isMissing ? 'missing' : place}</span>
      {isLocked && <Lock size={11} role="img" aria-label="Locked" />}
    </>
  );
}

function tipOf(line: SidebarLine): string {
  if (line.type === 'submodule') return `${line.label}\n${displayLine(line.submodule.url)}`;
  return line.type === 'worktree' ? displayLine(line.worktree.path) : line.label;
}

function iconOf(line: SidebarLine) {
  if (line.type === 'section') return null;
  if (line.type === 'stash') return Archive;
  if (line.type === 'submodule') return Box;
  if (line.type === 'worktree') return FolderGit2;
  if (line.type === 'ref') return refIcons[line.ref.kind];
  return line.depth === 1 && line.key.startsWith('refs/remotes/') ? Server : Folder;
}
