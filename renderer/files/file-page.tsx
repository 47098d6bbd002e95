import { useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import type { FileDiff } from '../../core/service/contract/diff';
import { DiffView } from '../diff/diff-view';
import type { DiffDocument } from '../diff/model/diff-document';
import { pickLines } from '../diff/model/line-picking';
import { useDocument } from '../diff/store';
import type { DiffExtensions } from '../diff/view/extensions';
import { notesOn } from '../diff/view/file-notes';
import { countOf, formatSize } from '../ui/format';
import { ErrorState, LoadingState, Notice } from '../ui/states';
import { BlameCell } from './blame/cell';
import { BlameFooter, BlameProgress } from './blame/bars';
import { useBlame, useBlameValue } from './blame/use-blame';
import { useStrayFocus } from './focus';
import { OtherContent } from './other-content';
import type { Place } from './store';
import { useFile, type OpenFile } from './use-file';

export function FilePage({ place, path }: { place: Place; path: string }) {
  const file = useFile(place.commit, path);
  if (!file) return <LoadingState label="Reading the file" />;
  if (!file.document)
    return <ErrorState title="This file cannot be shown" failure={file.failure} />;
  return <Content file={file} document={file.document} place={place} />;
}

interface ContentProps {
  file: OpenFile;
  document: DiffDocument;
  place: Place;
}

function Content({ file, document, place }: ContentProps) {
  const diff = useDocument(document, (it) => it.file(0).diff);
  const lineCount = diff?.body.kind === 'text' ? (diff.body.runs.at(0)?.end ?? 0) : 0;
  const blame = useBlame(file, place.isBlame && lineCount > 0 ? diff!.after!.id : null);
  const problem = useBlameValue(blame, (it) => it.failure?.message ?? it.summary?.warning);
  const hasFailed = useBlameValue(blame, (it) => it.failure !== null);
  const isHere = file.commit === place.commit && file.path === place.path;
  const arrivedAt = useRef<Place>(null);
  useLayoutEffect(() => {
    if (!isHere || lineCount === 0 || arrivedAt.current === place) return;
    arrivedAt.current = place;
    arrive(document, place, lineCount);
  }, [document, place, isHere, lineCount]);
  useStrayFocus(lineCount > 0);
  useEffect(() => document.redraw(), [document, blame]);

  const extensions = useMemo(
    (): DiffExtensions => ({
      isWholeFile: true,
      header: () => (
        <>
          <Facts diff={diff} lineCount={lineCount} />
          {blame && <BlameProgress blame={blame} lineCount={lineCount} />}
        </>
      ),
      lineLead: (line) =>
        blame && !hasFailed && <BlameCell blame={blame} document={document} line={line} />,
    }),
    [diff, lineCount, blame, hasFailed, document],
  );
  if (diff && lineCount === 0) return <OtherContent document={document} diff={diff} />;
  return (
    <>
      {problem && (
        <Notice flush tone={hasFailed ? 'danger' : 'warning'}>
          {problem}
        </Notice>
      )}
      <DiffView document={document} extensions={extensions} />
      {blame && !hasFailed && <BlameFooter blame={blame} document={document} />}
    </>
  );
}

function arrive(document: DiffDocument, { lines, columns, top }: Place, lineCount: number): void {
  if (lines && lines.start < lineCount) {
    pickLines(document, 0, { start: lines.start, end: Math.min(lines.end, lineCount) });
    const at = (column: number) => ({ line: lines.start, column });
    if (columns)
      document.select({ file: 0, side: 'new', anchor: at(columns.start), head: at(columns.end) });
  }
  if (top !== undefined) document.scrollTo(top);
}

function Facts({ diff, lineCount }: { diff: FileDiff | null; lineCount: number }) {
  if (!diff) return null;
  return (
    <span className="files-facts muted truncate">
      {countOf(lineCount, 'line')}, {formatSize(diff.after?.size ?? 0)}
      {notesOn(diff).map((note) => (
        <span key={note} className="diff-tag">
          {note}
        </span>
      ))}
    </span>
  );
}
