import { range } from 'd3-array';
import { Ellipsis } from 'lucide-react';
import { useEffect, useMemo, useRef, type CSSProperties, type KeyboardEvent } from 'react';
import type { Section, WorkingFile } from '../../core/service/contract/changes';
import { actionsOn, currentActions } from '../actions/registry';
import { usePreference } from '../api/preferences';
import { FileList, listShapes, type FileListProps } from '../diff/files/file-list';
import { diffPreferences } from '../diff/options';
import { Button, IconButton, Segmented } from '../ui/controls';
import { countOf, formatCount } from '../ui/format';
import { DropdownMenu, type MenuEntry } from '../ui/menu';
import { hasModKey, matchesShortcut } from '../ui/shortcut';
import { Split } from '../ui/split';
import { reportFailure } from '../ui/toasts';
import { verbLooks } from './actions';
import { activate, changeFiles } from './commands';
import { useIsAmending } from './commit/draft';
import { selectBeyond, selectedFiles, selectFile, selectFiles } from './selection';
import { useShownDiff } from './shown-diff';
import { useChanges } from './store';

const titles = {
  conflicted: 'Conflicts',
  unstaged: 'Unstaged',
  untracked: 'Untracked',
  staged: 'Staged',
};

/** What is to be staged above and what is staged below, so that rows stay put as files cross. */
export function FileSections() {
  const root = useRef<HTMLDivElement>(null);
  const [isTree, setTree] = usePreference(diffPreferences.filesAsTree, false);
  const { files, count } = useChanges();
  const section = useChanges(({ selection }) => selection?.section);
  const isAmending = useIsAmending();
  // The keyboard follows the selection from list to list, unless it is busy elsewhere.
  useEffect(() => {
    const { activeElement, body } = document;
    const isFree =
      activeElement === body ||
      activeElement?.matches('.file-list, .sidebar-view') ||
      activeElement?.closest('[inert]');
    if (isFree)
      root.current?.querySelector<HTMLElement>(`[data-section=${section}] .file-list`)?.focus();
  }, [section]);
  const isAllStaged =
    files.conflicted.length + files.unstaged.length + files.untracked.length === 0;
  const entries = () => currentActions().filter(({ action }) => action.group === '1-commit');
  return (
    <div ref={root} className="column">
      <div className="pane-bar change-files-bar">
        <h2 className="truncate spacer">
          {count > 0 ? countOf(count, 'changed file') : 'No changes'}
        </h2>
        <Segmented label="Show files as" value={isTree} options={listShapes} onChange={setTree} />
        <DropdownMenu entries={entries}>
          <IconButton icon={Ellipsis} label="More actions on changes" />
        </DropdownMenu>
      </div>
      <Split
        name="changes-staged"
        label="Resize the staged files"
        orientation="vertical"
        defaultSize="58%"
        minSizes={[170, 80]}
        first={
          <div className="column">
            <FileSection section="conflicted" />
            <FileSection
              section="unstaged"
              empty={isAllStaged ? 'Nothing left to stage' : undefined}
            />
            <FileSection section="untracked" />
          </div>
        }
        second={
          <div className="column">
            <FileSection
              section="staged"
              title={isAmending ? 'In the amended commit' : undefined}
              empty="Stage files, hunks or lines to commit them"
            />
          </div>
        }
      />
    </div>
  );
}

interface FileSectionProps {
  section: Section;
  title?: string;
  /** Without it, an empty section is left out. */
  empty?: string;
}

function FileSection({ section, title = titles[section], empty }: FileSectionProps) {
  const files = useChanges((state) => state.files[section]);
  if (files.length === 0 && !empty) return null;
  const verb = section === 'staged' ? 'unstage' : 'stage';
  return (
    <section
      className="change-section"
      data-section={section}
      aria-label={title}
      style={{ '--files': files.length } as CSSProperties}
    >
      <header>
        <h3 className="truncate">{title}</h3>
        <span className="spacer muted">{files.length > 0 && formatCount(files.length)}</span>
        {files.length > 0 && section !== 'conflicted' && (
          <Button
            size="small"
            variant="quiet"
            onClick={() => void changeFiles(verb, files).catch(reportFailure)}
          >
            {verbLooks[verb].title} All
          </Button>
        )}
      </header>
      {files.length > 0 ? (
        <SectionList section={section} files={files} />
      ) : (
        <p className="file-list-empty muted">{empty}</p>
      )}
    </section>
  );
}

function menuOfSelection(folder?: string): MenuEntry[] {
  const target = { ...selectedFiles()!, folder };
  // These entries are about the files, not about lines picked in them.
  useShownDiff.getState().shown?.document.select(null);
  const ofFile = target.files.length === 1 && !folder ? actionsOn('file', target.files[0]) : [];
  return [...actionsOn('change', target), ...ofFile];
}

function SectionList({ section, files }: { section: Section; files: WorkingFile[] }) {
  const selection = useChanges(({ selection }) =>
    selection?.section === section ? selection : null,
  );
  const listed = useMemo(() => range(files.length), [files]);
  const selected = useMemo(
    () => new Set(listed.filter((index) => selection?.paths.has(files[index].path))),
    [files, listed, selection],
  );
  const current = listed.find((index) => files[index].path === selection?.current);
  const act = () => void activate(selectedFiles()!).catch(reportFailure);
  const selectFolder = (folder: string, keepsCursor = true) =>
    selectFiles(
      section,
      files.filter(({ path }) => path.startsWith(folder)),
      keepsCursor,
    );
  const onSelect: FileListProps['onSelect'] = (index, event) => {
    const isToggle = event.type === 'mousedown' && hasModKey(event);
    selectFile(section, files[index], event.shiftKey ? 'range' : isToggle ? 'toggle' : undefined);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const is = (shortcut: string) => matchesShortcut(event.nativeEvent, shortcut);
    if (!event.currentTarget.contains(event.target as Node)) return;
    if (is('Mod+A')) selectFiles(section, files, true);
    else if (is('Space') && selection) act();
    else return;
    event.preventDefault();
  };
  const verb = section === 'staged' ? 'unstage' : 'stage';
  const { title, icon: Icon } = verbLooks[verb];
  return (
    <div className="change-list" onKeyDown={onKeyDown}>
      <FileList
        label={`${titles[section]} files`}
        files={files}
        listed={listed}
        current={current}
        alsoSelected={selected}
        onSelect={onSelect}
        onSelectFolder={selectFolder}
        onLeave={(step) => selectBeyond(section, step)}
        onOpen={act}
        menuOfFolder={(folder) => {
          selectFolder(folder, false);
          return menuOfSelection(folder.slice(0, -1));
        }}
        menuOf={(index) => {
          if (!selected.has(index)) selectFile(section, files[index]);
          return menuOfSelection();
        }}
        actionsOf={(index) =>
          section !== 'conflicted' && (
            // For the mouse alone: a row of a list can hold no control, and Space does the same.
            <span
              className="row-action"
              title={title}
              aria-hidden
              onMouseDown={(event) => event.stopPropagation()}
              onDoubleClick={(event) => event.stopPropagation()}
              onClick={() => void changeFiles(verb, [files[index]]).catch(reportFailure)}
            >
              <Icon size={14} />
            </span>
          )
        }
      />
    </div>
  );
}
