import { range } from 'd3-array';
import { memo, type CSSProperties } from 'react';
import type { TextBody } from '../../../core/service/contract/diff';
import type { Side } from '../../../core/service/model/diff-lines';
import { displayName } from '../../../core/service/model/text';
import type { FileInSight } from '../model/diff-document';
import { heights } from '../model/shown-file';
import { CodeCell, type RowContext } from './code-cell';
import type { DiffExtensions } from './extensions';
import { FileHeader } from './file-header';
import { FilePanel } from './file-panel';
import { GapRow } from './gap-row';

interface FileSectionProps extends RowContext, FileInSight {
  extensions?: DiffExtensions;
}

const leastDigits = 4;

/** Everything is placed from the top of the view, since a file may be taller than a page can be. */
export function FileSection({ top, height, rows, ...shared }: FileSectionProps) {
  const { document, file, extensions } = shared;
  const { revision } = document;
  const headerTop = Math.min(Math.max(top, 0), top + height - heights.header);
  const showsPanel =
    !file.isCollapsed && file.panelHeight > 0 && (!file.diff || top + file.rowsTop > 0);
  const panelTop = file.diff ? top + heights.header : headerTop + heights.header;
  return (
    <div
      role="group"
      aria-label={displayName(document.files[file.index].path)}
      className={`diff-file ${file.rows?.options.isSplit ? 'side-by-side' : ''}`}
      data-file={file.index}
      style={file.text ? gutterOf(file.text) : undefined}
    >
      <div
        className="diff-file-header"
        style={{ ...at(headerTop - 1), height: heights.header + 1 }}
      >
        {extensions?.header?.(file.index) ?? (
          <FileHeader document={document} file={file} extensions={extensions} revision={revision} />
        )}
      </div>
      {showsPanel && (
        <div className="diff-panel" style={{ ...at(panelTop), height: file.panelHeight }}>
          <FilePanel document={document} index={file.index} diff={file.diff} />
        </div>
      )}
      {rows.start < rows.end && (
        <div className="diff-rows" style={at(top + file.topOfRow(rows.start))}>
          {range(rows.start, rows.end).map((row) => (
            <DiffRow key={row} {...shared} row={row} revision={revision} />
          ))}
        </div>
      )}
    </div>
  );
}

interface DiffRowProps extends RowContext {
  row: number;
  extensions?: DiffExtensions;
  /** The document's, which changes when this must be drawn again. */
  revision: number;
}

const DiffRow = memo(function DiffRow({ document, file, finder, row, extensions }: DiffRowProps) {
  const context = { document, file, finder };
  const content = file.rows!.rowAt(row);
  if ('gap' in content) return <GapRow {...context} gap={content.gap} extensions={extensions} />;
  const cell = (side: Side) => {
    const index = content[side];
    if (index === null) return <div className="diff-cell filler" />;
    return <CodeCell {...context} index={index} side={side} />;
  };
  return (
    <div className="diff-row" data-row={row}>
      {content.new !== null && extensions?.lineLead?.(content.new)}
      {file.rows!.options.isSplit ? (
        <>
          {cell('old')}
          {cell('new')}
        </>
      ) : (
        <CodeCell {...context} index={content.new!} />
      )}
    </div>
  );
});

function at(y: number): CSSProperties {
  return { transform: `translateY(${y}px)` };
}

function gutterOf({ runs, versionIds }: TextBody): CSSProperties {
  const digits = Math.max(leastDigits, String(runs.at(-1)?.end ?? 0).length);
  return { '--digits': digits, '--signs': versionIds.length - 1 } as CSSProperties;
}
