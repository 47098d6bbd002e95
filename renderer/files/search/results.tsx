import { range } from 'd3-array';
import { useId, useMemo, useRef, useState, type KeyboardEvent } from 'react';
import type { FoundFile, FoundLine } from '../../../core/service/contract/files';
import { displayName } from '../../../core/service/model/text';
import { FilePath } from '../../diff/files/file-marks';
import { piecesOf } from '../../diff/model/pieces';
import { formatCount } from '../../ui/format';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../../ui/virtual-rows';
import { focusFile } from '../focus';
import { goTo } from '../store';

const rowHeight = 24;

/** A row without a line heads those of its file. */
interface Row {
  file: FoundFile;
  hit?: FoundLine;
}

export function Results({ found }: { found: FoundFile[] }) {
  const rows = useMemo(
    () => found.flatMap((file): Row[] => [{ file }, ...file.lines.map((hit) => ({ file, hit }))]),
    [found],
  );
  const [cursor, setCursor] = useState(-1);
  const list = useRef<VirtualRowsHandle>(null);
  const id = useId();
  const choose = (place: number, how: 'jump' | 'step') => {
    const { file, hit = file.lines[0] } = rows[place];
    setCursor(place);
    list.current?.reveal(place);
    goTo(
      { path: file.path, lines: { start: hit.line, end: hit.line + 1 }, columns: hit.match },
      how,
    );
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const page = Math.floor(list.current!.viewport().height / rowHeight);
    const target = event.altKey ? null : rowAfterKey(event.key, cursor, rows.length, page);
    if (event.key === 'Enter') focusFile();
    if (target === null) return;
    event.preventDefault();
    const step = target < cursor && target > 0 ? -1 : 1;
    choose(rows[target].hit ? target : target + step, 'step');
  };
  return (
    <VirtualRows
      handle={list}
      className="file-list files-results"
      role="listbox"
      aria-label="Lines found"
      aria-activedescendant={cursor < 0 ? undefined : id + cursor}
      tabIndex={0}
      count={rows.length}
      rowHeight={rowHeight}
      onKeyDown={onKeyDown}
    >
      {({ first, end }) =>
        range(first, end).map((place) => {
          const { file, hit } = rows[place];
          return (
            <div
              key={place}
              id={id + place}
              className={`file-row ${hit ? 'files-hit' : 'files-hit-file'}`}
              role="option"
              aria-selected={place === cursor}
              title={displayName(file.path) + (hit ? `:${hit.line + 1}` : '')}
              onMouseDown={({ button }) => button === 0 && choose(place, 'jump')}
            >
              {hit ? (
                <span className="truncate spacer">
                  {piecesOf(hit.text, 0, [], { hit: hit.marks }).map(({ at, text, className }) => (
                    <span key={at} className={className || undefined}>
                      {text}
                    </span>
                  ))}
                </span>
              ) : (
                <FilePath path={file.path} />
              )}
              <span className="files-hit-number muted">
                {hit ? hit.line + 1 : formatCount(file.lines.length)}
              </span>
            </div>
          );
        })
      }
    </VirtualRows>
  );
}
