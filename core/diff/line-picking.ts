import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { detectEncoding, encodeText } from '../format/text/text';
import type { Edit } from './sequences';

/** Some of the changed lines of a diff. */
export interface LinePick {
  /** The blocks of the diff that hold them, in order. */
  edits: Edit[];
  /** Line numbers from 1: of the old version, and of the new. */
  removed: number[];
  added: number[];
}

/** A file cut into lines that keep their own bytes, whatever its encoding. */
interface RawText {
  mark: ByteString;
  lines: ByteString[];
  lf: ByteString;
  crlf: ByteString;
}

/** A stretch of the version being changed, and the picked lines of the other that belong there. */
interface Block {
  start: number;
  end: number;
  incoming: number[];
  /** The other version has lines here, picked or not. */
  hasOthers: boolean;
}

function refusal(reason: string): PlaitError {
  return new PlaitError('bad-argument', `${reason}, so it can only be taken as a whole file.`);
}

function rawText(data: Buffer): RawText {
  const detected = detectEncoding(data);
  if (!detected) throw refusal('This file is not text');
  const encoding = /^utf-(16|32)/.test(detected.encoding) ? detected.encoding : 'utf-8';
  const bytesOf = (text: string) => encodeText(text, { encoding, bom: false }).toString('latin1');
  const [mark, lf] = [detected.bom ? bytesOf('\ufeff') : '', bytesOf('\n')];
  const text = data.toString('latin1', mark.length);
  const lines: ByteString[] = [];
  let start = 0;
  for (let at = text.indexOf(lf); at >= 0; at = text.indexOf(lf, at + 1)) {
    // In a wide encoding, the same bytes can straddle two characters.
    if (at % lf.length === 0) lines.push(text.slice(start, (start = at + lf.length)));
  }
  // Git counts a lone UTF-8 mark as a line.
  if (start < text.length || (text === '' && mark.length === 3)) lines.push(text.slice(start));
  return { mark, lines, lf, crlf: bytesOf('\r\n') };
}

/** Incoming lines take the places of those dropped, so that a partly picked block keeps its order. */
function mixBlock(
  own: (ByteString | null)[],
  incoming: ByteString[],
  leads: boolean,
): ByteString[] {
  const lastGap = own.lastIndexOf(null);
  const kept = own.filter((line) => line !== null);
  if (lastGap < 0) return leads ? incoming.concat(kept) : kept.concat(incoming);
  let next = 0;
  return own.flatMap(
    (line, at) => line ?? incoming.slice(next, at === lastGap ? undefined : ++next),
  );
}

/** A last line without a newline gains one, like its neighbour's, once another follows it. */
function joinLines(lines: ByteString[], { lf, crlf }: RawText, fallback: ByteString[]): ByteString {
  const isEnded = (line: ByteString) => line.endsWith(lf);
  let model = lines.find(isEnded) ?? fallback.find(isEnded) ?? lf;
  const ended = lines.map((line, at) => {
    if (isEnded(line)) return (model = line);
    return at === lines.length - 1 ? line : line + (model.endsWith(crlf) ? crlf : lf);
  });
  return ended.join('');
}

/** A byte order mark stays at the start, and changes only with the whole change to the first line. */
function takesFirstLine(block: Block | undefined, dropped: Set<number>): boolean {
  if (block?.start !== 0) return false;
  return (block.end === 0 || dropped.has(0)) && (!block.hasOthers || block.incoming[0] === 0);
}

function mix(base: Buffer, other: Buffer, blocks: Block[], dropped: Set<number>, leads: boolean) {
  const [own, others] = [rawText(base), rawText(other)];
  if (own.lf !== others.lf && base.length > 0 && other.length > 0) {
    throw refusal("This file's encoding has changed");
  }
  const parts: ByteString[][] = [];
  let done = 0;
  for (const { start, end, incoming } of blocks) {
    const isBeyond = end > own.lines.length || (incoming.at(-1) ?? -1) >= others.lines.length;
    if (start < done || end < start || isBeyond) throw refusal('The lines are not in this file');
    const stretch = own.lines
      .slice(start, end)
      .map((it, nth) => (dropped.has(start + nth) ? null : it));
    parts.push(own.lines.slice(done, start));
    parts.push(
      mixBlock(
        stretch,
        incoming.map((line) => others.lines[line]),
        leads,
      ),
    );
    done = end;
  }
  const lines = [...parts, own.lines.slice(done)].flat();
  const isFilled = base.length === 0 && lines.length > 0;
  const { mark } = isFilled || takesFirstLine(blocks.at(0), dropped) ? others : own;
  const text = joinLines(lines, base.length > 0 ? own : others, others.lines);
  return Buffer.from(mark + text, 'latin1');
}

function fromZero(lineNumbers: number[]): Set<number> {
  return new Set(lineNumbers.map((line) => line - 1));
}

function within(lines: Set<number>, start: number, end: number): number[] {
  const found: number[] = [];
  for (let line = start; line < end && found.length < lines.size; line++) {
    if (lines.has(line)) found.push(line);
  }
  return found;
}

/** The old version with only the picked changes made. Every other line keeps its bytes. */
export function applyLines(before: Buffer, after: Buffer, pick: LinePick): Buffer {
  const added = fromZero(pick.added);
  const blocks = pick.edits.map(({ oldStart, oldEnd, newStart, newEnd }) => ({
    start: oldStart,
    end: oldEnd,
    incoming: within(added, newStart, newEnd),
    hasOthers: newStart < newEnd,
  }));
  return mix(before, after, blocks, fromZero(pick.removed), false);
}

/** The new version with the picked changes taken back. Every other line keeps its bytes. */
export function revertLines(before: Buffer, after: Buffer, pick: LinePick): Buffer {
  const removed = fromZero(pick.removed);
  const blocks = pick.edits.map(({ oldStart, oldEnd, newStart, newEnd }) => ({
    start: newStart,
    end: newEnd,
    incoming: within(removed, oldStart, oldEnd),
    hasOthers: oldStart < oldEnd,
  }));
  return mix(after, before, blocks, fromZero(pick.added), true);
}
