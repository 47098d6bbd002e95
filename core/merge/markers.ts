import { splitLines } from '../format/text/lines';

export const defaultMarkerSize = 7;
const maxMarkerSize = 2 ** 16;

export interface MarkedConflict {
  /** Its lines, markers included, counted from 0. */
  start: number;
  end: number;
  ours: MarkedPart[];
  /** Null unless it was written in one of the diff3 styles. */
  base: MarkedPart[] | null;
  theirs: MarkedPart[];
  labels: { ours: string; base?: string; theirs: string };
}

/** A run of ordinary lines, or a conflict. Conflicts can nest. */
export type MarkedPart = string | MarkedConflict;

interface MarkedText {
  parts: MarkedPart[];
  /** The line of a conflict that is never closed, or whose markers are out of order. */
  brokenAt: number | null;
}

interface OpenConflict {
  conflict: MarkedConflict;
  section: 'ours' | 'base' | 'theirs';
}

/** Real conflicts nest once for each level of virtual bases. */
const maxNesting = 100;

/** The default stands in for a size that makes no sense. */
export function validMarkerSize(size = defaultMarkerSize): number {
  return size > 0 && size <= maxMarkerSize ? size : defaultMarkerSize;
}

/**
 * Finds the conflicts in a text or byte string. From a broken conflict on, everything is given as
 * ordinary text. Pure, and safe to run in the window.
 */
export function parseMarkers(text: string, markerSize = defaultMarkerSize): MarkedText {
  const lines = splitLines(text);
  const parts: MarkedPart[] = [];
  const open: OpenConflict[] = [];
  const add = (part: MarkedPart) => {
    const inner = open.at(-1);
    append(inner ? (inner.conflict[inner.section] ??= []) : parts, part);
  };
  for (const [at, line] of lines.entries()) {
    const marker = markerOf(line, markerSize);
    const inner = open.at(-1);
    if (marker?.character === '<') {
      if (open.length === maxNesting) break;
      const labels = { ours: marker.label, theirs: '' };
      const conflict = { start: at, end: at, ours: [], base: null, theirs: [], labels };
      open.push({ conflict, section: 'ours' });
    } else if (!marker || !inner) {
      add(line);
    } else if (marker.character === '|' && inner.section === 'ours') {
      inner.section = 'base';
      inner.conflict.base = [];
      inner.conflict.labels.base = marker.label;
    } else if (marker.character === '=' && inner.section !== 'theirs') {
      inner.section = 'theirs';
    } else if (marker.character === '>' && inner.section === 'theirs') {
      inner.conflict.end = at + 1;
      inner.conflict.labels.theirs = marker.label;
      open.pop();
      add(inner.conflict);
    } else {
      break;
    }
  }
  if (open.length === 0) return { parts, brokenAt: null };
  const brokenAt = open[0].conflict.start;
  append(parts, lines.slice(brokenAt).join(''));
  return { parts, brokenAt };
}

/** Whether a conflict, whole or broken, is left in a text. */
export function hasMarkers(text: string, markerSize = defaultMarkerSize): boolean {
  const { parts, brokenAt } = parseMarkers(text, markerSize);
  return brokenAt !== null || parts.some((part) => typeof part !== 'string');
}

function append(parts: MarkedPart[], part: MarkedPart): void {
  const last = parts.at(-1);
  if (typeof part === 'string' && typeof last === 'string') parts[parts.length - 1] = last + part;
  else parts.push(part);
}

/** The outer markers need a label, so that a row of `>` in a mail is not taken for one. */
function markerOf(line: string, size: number): { character: string; label: string } | null {
  const character = line[0];
  if (!'<|=>'.includes(character) || line.length <= size) return null;
  const separators = character === '<' || character === '>' ? ' ' : ' \t\r\n';
  if (!separators.includes(line[size]) || !line.startsWith(character.repeat(size))) return null;
  return { character, label: line.slice(size + 1).replace(/\r?\n$/, '') };
}
