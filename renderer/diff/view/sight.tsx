import { useLayoutEffect, useRef } from 'react';
import type { DiffDocument } from '../model/diff-document';
import type { Finder } from '../model/finder';
import type { DiffExtensions } from './extensions';
import { FileSection } from './file-section';

interface SightProps {
  document: DiffDocument;
  finder: Finder | null;
  extensions?: DiffExtensions;
  /** Called after each drawing, which the list also does by itself when it is scrolled. */
  onDrawn: () => void;
}

/** Wrapped rows are measured before they scroll in from above, so that nothing jumps. */
const wrapMargin = 240;

/** The files and rows that are in view. */
export function Sight({ document, finder, extensions, onDrawn }: SightProps) {
  const root = useRef<HTMLDivElement>(null);
  const { wraps } = document.style;
  useLayoutEffect(() => {
    if (wraps) measureRows(document, root.current!);
    onDrawn();
  });
  return (
    <div ref={root}>
      {document.sight(wraps ? wrapMargin : 0).map((seen) => (
        <FileSection
          key={seen.file.index}
          {...seen}
          document={document}
          finder={finder}
          extensions={extensions}
        />
      ))}
    </div>
  );
}

function measureRows(document: DiffDocument, root: HTMLElement): void {
  for (const section of root.querySelectorAll<HTMLElement>('[data-file]')) {
    const file = document.file(Number(section.dataset.file));
    const rows = [...section.querySelectorAll<HTMLElement>('[data-row]')];
    const news = rows.filter((row) => file.measured(Number(row.dataset.row), row.offsetHeight));
    if (news.length > 0) document.resized(file.index);
  }
}
