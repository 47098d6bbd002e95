import { ListFilter, X } from 'lucide-react';
import { useCallback, useLayoutEffect, useRef, useState, type KeyboardEvent } from 'react';
import { actionsOn } from '../../actions/registry';
import { usePreference } from '../../api/preferences';
import { IconButton, Segmented, TextInput } from '../../ui/controls';
import { countOf, formatCount } from '../../ui/format';
import type { DiffDocument } from '../model/diff-document';
import { diffPreferences } from '../options';
import { useDocument } from '../store';
import { FileList, listShapes } from './file-list';
import { filterFiles } from './file-tree';
import { folderMenu } from './folder-menu';

/** The files of a document, with a filter, kept in step with its diff. */
export function DocumentFiles({ document }: { document: DiffDocument }) {
  const [isTree, setTree] = usePreference(diffPreferences.filesAsTree, false);
  const [filter, setFilter] = useState('');
  const bar = useRef<HTMLDivElement>(null);
  const listed = useDocument(document, ({ listed }) => listed);
  const current = useDocument(document, ({ current }) => current);
  useDocument(document, ({ countsVersion }) => countsVersion);
  const onSight = useCallback((files: number[]) => document.setNamedInList(files), [document]);
  useLayoutEffect(() => {
    const isUnfiltered = filter === '' && document.listed.length === document.files.length;
    if (!isUnfiltered) document.setListed(filterFiles(document.files, filter));
  }, [document, filter]);

  const onKeyDown = (event: KeyboardEvent) => {
    const list = bar.current?.nextElementSibling as HTMLElement | null;
    if (event.key === 'Escape' && filter !== '') setFilter('');
    else if (event.key === 'ArrowDown' || event.key === 'Enter') list?.focus();
    else return;
    event.preventDefault();
  };
  const clear = (
    <>
      <span className="muted">
        {formatCount(listed.length)} of {formatCount(document.files.length)}
      </span>
      <IconButton size="small" icon={X} label="Clear the filter" onClick={() => setFilter('')} />
    </>
  );
  return (
    <>
      <div ref={bar} className="pane-bar file-filter">
        <TextInput
          icon={ListFilter}
          aria-label="Filter files"
          placeholder={`Filter ${countOf(document.files.length, 'file')}`}
          value={filter}
          trailing={filter !== '' && clear}
          onChange={(event) => setFilter(event.target.value)}
          onKeyDown={onKeyDown}
        />
        <Segmented label="Show files as" value={isTree} options={listShapes} onChange={setTree} />
      </div>
      {listed.length === 0 ? (
        <p className="file-list-empty muted">{filter ? 'No file matches' : 'No files'}</p>
      ) : (
        <FileList
          label="Changed files"
          files={document.files}
          listed={listed}
          current={current}
          countsOf={(file) => document.counts[file]}
          onSelect={(file) => document.showFile(file)}
          onOpen={(file) => document.setCollapsed(file, !document.file(file).isCollapsed)}
          onSight={onSight}
          menuOf={(file) => actionsOn('file', document.targetOf(file))}
          menuOfFolder={(path) =>
            folderMenu({ ...document.targetOf(listed[0]), path, oldPath: undefined })
          }
        />
      )}
    </>
  );
}
