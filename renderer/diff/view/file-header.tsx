import { ArrowRight, ChevronDown, ChevronRight, FoldVertical, UnfoldVertical } from 'lucide-react';
import { memo } from 'react';
import { IconButton } from '../../ui/controls';
import { Counts, describeFile, FilePath, StatusMark } from '../files/file-marks';
import type { DiffDocument } from '../model/diff-document';
import type { ShownFile } from '../model/shown-file';
import type { DiffExtensions } from './extensions';
import { notesOn } from './file-notes';

interface FileHeaderProps {
  document: DiffDocument;
  file: ShownFile;
  extensions?: DiffExtensions;
  /** The document's, which changes when this must be drawn again. */
  revision: number;
}

export const FileHeader = memo(function FileHeader({
  document,
  file,
  extensions,
}: FileHeaderProps) {
  const { index, diff, isCollapsed, isWhole, rows } = file;
  const changed = document.files[index];
  const { path, oldPath, status, similarity } = changed;
  const Chevron = isCollapsed ? ChevronRight : ChevronDown;
  const likeness = similarity !== undefined && similarity < 100 ? [`${similarity}% similar`] : [];
  const hasHiddenLines = rows?.hasHiddenLines;
  return (
    <>
      <button
        type="button"
        className="diff-file-name"
        aria-expanded={!isCollapsed}
        title={describeFile(changed)}
        onClick={() => document.setCollapsed(index, !isCollapsed)}
      >
        <Chevron size={14} aria-hidden />
        <StatusMark status={status} />
        {oldPath !== undefined && (
          <>
            <span className="diff-old-path muted">
              <FilePath path={oldPath} />
            </span>
            <ArrowRight size={13} aria-label="to" role="img" />
          </>
        )}
        <FilePath path={path} />
      </button>
      <span className="diff-notes">
        {[...likeness, ...(diff ? notesOn(diff) : [])].map((note) => (
          <span key={note} className="diff-tag">
            {note}
          </span>
        ))}
      </span>
      <Counts counts={diff?.counts} />
      <IconButton
        size="small"
        style={{ visibility: hasHiddenLines || (isWhole && rows) ? undefined : 'hidden' }}
        icon={isWhole ? FoldVertical : UnfoldVertical}
        label={isWhole ? 'Hide unchanged lines' : 'Show the whole file'}
        onClick={() => document.change(index, () => file.showWhole(!isWhole))}
      />
      {extensions?.fileActions?.(changed, diff)}
    </>
  );
});
