import type { ByteString } from '../../format/bytes';
import { commentedOut } from '../../format/commit-message';
import type { CommitLine } from './todo';

/** The commits being joined to HEAD. Git reads and writes the same texts, so their wording is fixed. */
export interface FixupChain {
  /** `fixup <id>` or `squash <id>` for each. */
  steps: ByteString[];
  /** Every message, with comments between them: what an editor is given. */
  draft: ByteString;
  /** The message as it stands, while nothing has called for an editor. */
  settled: ByteString | null;
}

const hasSquash = ({ steps }: FixupChain) => steps.some((step) => step.startsWith('squash'));

function heading(nth: number, isKept: boolean): ByteString {
  const which = nth === 1 ? '1st commit message' : `commit message #${nth}`;
  return isKept ? `This is the ${which}:` : `The ${which} will be skipped:`;
}

const linesOf = (text: ByteString) => (text === '' ? [] : text.replace(/\n$/, '').split('\n'));

/** Turns the messages that a draft keeps into ones that it skips. */
function skipAll(draft: ByteString, comment: ByteString): ByteString {
  let isKept = false;
  const lines = linesOf(draft);
  const headings = lines.map((line) =>
    line.startsWith(`${comment} `)
      ? /^ Th(is is th)?e (?:1st commit message|commit message #(\d+))/.exec(
          line.slice(comment.length),
        )
      : null,
  );
  return lines
    .map((line, at) => {
      const found = headings[at];
      if (found) isKept = found[1] !== undefined;
      if (found) return commentedOut([heading(Number(found[2] ?? 1), false)], comment);
      const isGap = line === '' && (headings[at - 1] ?? headings[at + 1]);
      return isKept && !isGap ? commentedOut([line], comment) : `${line}\n`;
    })
    .join('');
}

interface Joining {
  line: CommitLine;
  /** Of HEAD, and of the commit that joins it. */
  headMessage: ByteString;
  message: ByteString;
  comment: ByteString;
  signOff: (message: ByteString) => ByteString;
}

export function extendChain(earlier: FixupChain | null, joining: Joining): FixupChain {
  const { line, headMessage, message, comment, signOff } = joining;
  const titled = (nth: number, isKept: boolean) => `${comment} ${heading(nth, isKept)}\n\n`;
  const chain = earlier ?? {
    steps: [],
    draft: `\n${titled(1, true)}${headMessage}`,
    settled: headMessage,
  };
  const steps = [...chain.steps, `${line.verb} ${line.id}`];
  const isSquashing = line.verb === 'squash' || hasSquash(chain);
  const replaces = line.flag !== undefined && !isSquashing;
  const above = chain.draft.replace(
    /^[^\n]*/,
    `${comment} This is a combination of ${steps.length + 1} commits.`,
  );
  const opening = `${replaces ? skipAll(above, comment) : above}\n`;
  if (line.verb === 'fixup' && !line.flag) {
    const skipped = titled(steps.length + 1, false) + commentedOut(linesOf(message), comment);
    return { steps, draft: opening + skipped, settled: chain.settled };
  }
  // A subject that only says where the commit belongs is no part of the result.
  const isMarked =
    message.startsWith('amend!') || (isSquashing && /^(squash|fixup)!/.test(message));
  const mark = isMarked ? (/^(?:[^\n]*[^\s][^\n]*(?:\n|$))+/.exec(message)?.[0] ?? '') : '';
  const body = replaces ? signOff(message.slice(mark.length)) : message.slice(mark.length);
  return {
    steps,
    draft: opening + titled(steps.length + 1, true) + commentedOut(linesOf(mark), comment) + body,
    settled:
      replaces && line.flag === '-C' && chain.settled !== null ? body.replace(/^\n+/, '') : null,
  };
}

/** Without its last step, which was skipped. HEAD's message is the draft from before that. */
export function shortenChain(chain: FixupChain, headMessage: ByteString): FixupChain | null {
  const steps = chain.steps.slice(0, -1);
  return steps.length === 0 ? null : { steps, draft: headMessage, settled: null };
}

export const needsEditor = hasSquash;
