import { trimBytes, type ByteString } from './bytes';

/** A line of a message's last paragraph, with its continuation lines. */
interface Trailer {
  /** Null for a line that is not `Key: value`. */
  key: ByteString | null;
  value: ByteString;
}

const keyedLine = /^([A-Za-z0-9-]+)[ \t]*:(.*)$/s;
const writtenByGit = /^(Signed-off-by: |\(cherry picked from commit )/;

/** The last paragraph, if it is not the subject and reads as trailers; otherwise empty. */
export function trailerBlock(message: ByteString): ByteString {
  const paragraphs = trimBytes(message).split(/\n(?:[ \t\r]*\n)+/);
  const block = paragraphs.length > 1 ? paragraphs[paragraphs.length - 1] : '';
  const entries = splitEntries(block);
  const trailers = entries.filter((entry) => keyedLine.test(entry) || writtenByGit.test(entry));
  // Among prose, they count only beside one that Git wrote, and if they make up a quarter.
  const share = trailers.some((entry) => writtenByGit.test(entry)) ? 1 / 4 : 1;
  if (trailers.length === 0 || trailers.length < entries.length * share) return '';
  return message.endsWith('\n') ? `${block}\n` : block;
}

export function parseTrailers(message: ByteString): Trailer[] {
  return splitEntries(trailerBlock(message)).map((entry) => {
    const keyed = keyedLine.exec(entry);
    return keyed ? { key: keyed[1], value: trimBytes(keyed[2]) } : { key: null, value: entry };
  });
}

function splitEntries(block: ByteString): ByteString[] {
  return block.split(/\n(?![ \t])/).filter((entry) => entry !== '' && entry[0] !== '#');
}
