import { useVirtualizer } from '@tanstack/react-virtual';
import { CircleCheck } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { ConflictedFile } from '../../core/service/contract/conflicts';
import { sides } from '../../core/service/model/resolution';
import { displayLine, displayName } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { countOf } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import './conflict-list.css';
import { chooseForFiles } from './file-operations';
import { selectFile, unresolved, useConflicts } from './store';
import { kindLabels } from './wording';

const rowHeight = 44;

function tick(paths: string[], isTicked: boolean): void {
  const others = [...useConflicts.getState().ticked].filter((path) => !paths.includes(path));
  useConflicts.setState({ ticked: new Set(isTicked ? [...others, ...paths] : others) });
}

export function ConflictList() {
  const { files, selected, ticked, sides: names } = useConflicts();
  const left = unresolved(files).map(({ path }) => path);
  const scroller = useRef<HTMLDivElement>(null);
  const rows = useVirtualizer({
    count: files.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 12,
  });
  const selectedAt = files.findIndex(({ path }) => path === selected);
  useEffect(() => {
    if (selectedAt >= 0) rows.scrollToIndex(selectedAt);
  }, [rows, selectedAt]);
  if (files.length === 0) return null;
  return (
    <section className="column conflict-files" aria-label="Files with conflicts">
      <header>
        <input
          type="checkbox"
          aria-label="Tick all files"
          title="Tick files to take one side for all of them"
          disabled={left.length === 0}
          checked={left.length > 0 && ticked.size === left.length}
          onChange={(event) => tick(left, event.target.checked)}
        />
        <h2>
          {files.length - left.length} of {countOf(files.length, 'file')} resolved
        </h2>
        <progress
          value={files.length - left.length}
          max={files.length}
          aria-label="Files resolved"
        />
      </header>
      <div className="conflict-files-scroller" ref={scroller}>
        <ul style={{ height: rows.getTotalSize() }}>
          {rows.getVirtualItems().map(({ index, start }) => (
            <FileRow
              key={files[index].path}
              file={files[index]}
              top={start}
              isSelected={index === selectedAt}
              isTicked={ticked.has(files[index].path)}
            />
          ))}
        </ul>
      </div>
      {ticked.size > 0 && (
        <footer role="group" aria-label="Ticked files">
          <span className="muted">For {countOf(ticked.size, 'whole file')}</span>
          {sides.map((side) => (
            <Button
              key={side}
              className={`take ${side}`}
              onClick={() => void chooseForFiles([...ticked], side).catch(reportFailure)}
            >
              <span className="truncate">Take {displayLine(names[side].name)}</span>
            </Button>
          ))}
        </footer>
      )}
    </section>
  );
}

interface FileRowProps {
  file: ConflictedFile;
  top: number;
  isSelected: boolean;
  isTicked: boolean;
}

function FileRow({
  file: { path, kind, isResolved, isReplayed },
  top,
  isSelected,
  isTicked,
}: FileRowProps) {
  const name = displayName(path);
  const cut = name.lastIndexOf('/');
  const note = isReplayed ? 'Replayed: review it' : isResolved ? 'Resolved' : kindLabels[kind];
  return (
    <li className={isSelected ? 'is-selected' : ''} style={{ top, height: rowHeight - 2 }}>
      {isResolved ? (
        <CircleCheck size={14} aria-hidden />
      ) : (
        <input
          type="checkbox"
          aria-label={`Tick ${name}`}
          checked={isTicked}
          onChange={(event) => tick([path], event.target.checked)}
        />
      )}
      <button type="button" title={name} aria-current={isSelected} onClick={() => selectFile(path)}>
        <span className="truncate">
          <b>{name.slice(cut + 1)}</b>{' '}
          {cut > 0 && <span className="muted">{name.slice(0, cut)}</span>}
        </span>
        <small className={`truncate ${isReplayed ? 'needs-review' : 'muted'}`}>{note}</small>
      </button>
    </li>
  );
}
