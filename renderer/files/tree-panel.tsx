import { sort } from 'd3-array';
import { ListFilter } from 'lucide-react';
import { useMemo, useState } from 'react';
import { actionsOn } from '../actions/registry';
import { FileList } from '../diff/files/file-list';
import { filterFiles } from '../diff/files/file-tree';
import { folderMenu } from '../diff/files/folder-menu';
import { countOf } from '../ui/format';
import { focusFile } from './focus';
import { PanelInput } from './panel-input';
import { goTo } from './store';
import { inTreeOrder, matchRank } from './tree-order';

interface TreePanelProps {
  commit: string | null;
  paths: string[];
  current: string | null;
}

export function TreePanel({ commit, paths, current }: TreePanelProps) {
  const [filter, setFilter] = useState('');
  const isFiltered = filter.trim() !== '';
  const files = useMemo(
    () => inTreeOrder(paths).map((path) => ({ path, status: 'M' as const })),
    [paths],
  );
  const listed = useMemo(() => {
    const passing = filterFiles(files, filter);
    return isFiltered ? sort(passing, (file) => matchRank(files[file].path, filter)) : passing;
  }, [files, filter, isFiltered]);
  const index = useMemo(() => files.findIndex(({ path }) => path === current), [files, current]);
  const targetOf = (path: string) => ({ path, status: 'M' as const, commit: commit ?? undefined });
  return (
    <>
      <PanelInput
        icon={ListFilter}
        aria-label="Go to file"
        placeholder={`Filter ${countOf(files.length, 'file')}`}
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
        onKeyDown={({ key }) => {
          if (key === 'Escape') setFilter('');
          if (key === 'Enter' && isFiltered && listed.length > 0)
            goTo({ path: files[listed[0]].path });
        }}
      />
      {listed.length === 0 ? (
        <p className="file-list-empty muted">
          {isFiltered ? 'No file matches.' : 'There are no files here.'}
        </p>
      ) : (
        <FileList
          label="Files"
          browsing={isFiltered ? 'list' : 'tree'}
          files={files}
          listed={listed}
          current={index < 0 ? undefined : index}
          onSelect={(file, event) =>
            goTo({ path: files[file].path }, 'key' in event || file === index ? 'step' : 'jump')
          }
          onOpen={focusFile}
          menuOf={(file) => actionsOn('file', targetOf(files[file].path))}
          menuOfFolder={(folder) => folderMenu(targetOf(folder.slice(0, -1)))}
        />
      )}
    </>
  );
}
