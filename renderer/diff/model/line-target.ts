import type { Span } from '../../../core/service/contract/diff';
import type { DiffLines } from '../../../core/service/contract/files';
import {
  isOnSide,
  lineInVersion,
  runsWithin,
  type Side,
} from '../../../core/service/model/diff-lines';
import type { DiffDocument } from './diff-document';
import { linesOf } from './selection';

declare module '../../actions/action' {
  interface Targets {
    /** The one that was clicked, or at which the selection ends. */
    line: DiffLines;
    lines: DiffLines;
  }
}

/** Some lines of a diff as actions see them: those of `side`, unless all are of the other. */
function lineTarget(
  document: DiffDocument,
  file: number,
  span: Span,
  side: Side = 'new',
): DiffLines | null {
  const { text } = document.file(file);
  const all = text ? runsWithin(text.runs, span) : [];
  const onSide = all.filter(({ kind }) => isOnSide(kind, side));
  const runs = onSide.length > 0 ? onSide : all;
  if (!text || runs.length === 0) return null;
  const version = (runs.find(({ kind }) => kind === 'removed') ?? runs[0]).version;
  const isOld = version < text.versionIds.length - 1;
  // Of the unchanged lines of a merge, only the new numbers are known.
  const own = runs.filter((run) => run.version === version || run.oldLine !== null);
  const firstLineOf = (run: (typeof runs)[number]) =>
    isOld ? run.oldLine! - 1 : lineInVersion(run);
  const last = own[own.length - 1];
  const { commit = null, comparedWith, path, oldPath = path } = document.targetOf(file);
  return {
    commit,
    comparedWith,
    path: isOld ? oldPath : path,
    blob: text.versionIds[version],
    lines: { start: firstLineOf(own[0]), end: firstLineOf(last) + last.end - last.start },
  };
}

export function selectedLineTarget(document: DiffDocument): DiffLines | null {
  const { selection } = document;
  return selection && lineTarget(document, selection.file, linesOf(selection), selection.side);
}

export function cursorLineTarget(document: DiffDocument): DiffLines | null {
  const { selection } = document;
  return selection && singleLineTarget(document, selection.file, selection.head.line);
}

export function singleLineTarget(document: DiffDocument, file: number, line: number) {
  return lineTarget(document, file, { start: line, end: line + 1 });
}
