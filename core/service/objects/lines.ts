import { formatMode } from '../../diff/change';
import { toDisplayText } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { IndexEntry } from '../../format/index-file/index-entry';
import type { RawObject } from '../../format/object';
import { Mode, objectTypeOfMode, parseTree } from '../../format/tree';
import type { InspectedLine } from '../contract/objects';
import { displayName, revealControls } from '../model/text';

/** Lines that are made only when asked for. */
export interface Lines {
  count: number;
  at(row: number): InspectedLine;
}

const foldWidth = 100;
const bytesInRow = 16;
const stageNames = ['', 'base', 'HEAD', 'incoming'];

export function hexLines(data: Buffer): Lines {
  return {
    count: Math.ceil(data.length / bytesInRow),
    at(row) {
      const bytes = data.subarray(row * bytesInRow, (row + 1) * bytesInRow);
      return {
        gutter: (row * bytesInRow).toString(16).padStart(8, '0'),
        text: bytes
          .toString('hex')
          .replace(/../g, '$& ')
          .padEnd(3 * bytesInRow + 1),
        rest: bytes.toString('latin1').replace(/[^ -~]/g, '·'),
      };
    },
  };
}

/** Long lines are folded. Ids in the headers of a commit or a tag become links. */
export function textLines({ type, data }: RawObject): Lines {
  const starts: number[] = [];
  const numbers: number[] = [];
  for (let start = 0, number = 1; start < data.length; number++) {
    const end = data.indexOf(0x0a, start) + 1 || data.length;
    for (let at = start; at < end;) {
      starts.push(at);
      numbers.push(at === start ? number : 0);
      at = end - at <= foldWidth + 1 ? end : at + foldWidth;
      for (let step = 0; step < 3 && at < end && (data[at] & 0xc0) === 0x80; step++) at--;
    }
    start = end;
  }
  const headersEnd = type === 'blob' ? 0 : data.indexOf('\n\n') + 1 || data.length;
  return {
    count: starts.length,
    at(row) {
      const line = data.toString('latin1', starts[row], starts.at(row + 1)).replace(/\n$/, '');
      const gutter = String(numbers[row] || '');
      const linked =
        starts[row] < headersEnd &&
        /^((?:tree|parent|(?:mergetag )?object) )([0-9a-f]{40}|[0-9a-f]{64})$/.exec(line);
      return linked
        ? { gutter, text: linked[1], link: linked[2] }
        : { gutter, text: revealControls(toDisplayText(line)) };
    },
  };
}

/** In the order stored. */
export function treeLines(data: Buffer, id: ObjectId): Lines {
  const entries = parseTree(data, id);
  return {
    count: entries.length,
    at(row) {
      const { mode, name, id: link } = entries[row];
      const text = `${formatMode(mode)} ${objectTypeOfMode(mode).padEnd(6)} `;
      const rest = `  ${displayName(name)}${mode === Mode.tree ? '/' : ''}`;
      return { gutter: String(row + 1), text, link, rest, isForeign: mode === Mode.submodule };
    },
  };
}

export function indexLines(entries: readonly IndexEntry[]): Lines {
  return {
    count: entries.length,
    at(row) {
      const { mode, id, stage, path, assumeUnchanged, skipWorktree, intentToAdd } = entries[row];
      const notes = [
        stageNames[stage],
        assumeUnchanged && 'assumed unchanged',
        skipWorktree && 'outside the sparse checkout',
        intentToAdd && 'to be added',
      ].filter(Boolean);
      return {
        gutter: String(row + 1),
        text: `${formatMode(mode)} `,
        link: id,
        rest: ` ${stage}  ${displayName(path)}${notes.length > 0 ? `  (${notes.join(', ')})` : ''}`,
        isForeign: mode === Mode.submodule,
        isConflict: stage > 0,
      };
    },
  };
}
