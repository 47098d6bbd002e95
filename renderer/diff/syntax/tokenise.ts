import type { Parser, Tree } from '@lezer/common';
import { highlightTree } from '@lezer/highlight';
import { syntaxClasses, type SyntaxClass } from './class-names';
import { syntaxHighlighter } from './highlighter';

export interface FileTokens {
  /** Triples: start and end column, and a place in `syntaxClasses`. */
  tokens: Uint32Array;
  /** Where the triples of each line start, and then where they end. */
  lineStarts: Uint32Array;
}

const sliceMilliseconds = 10;
/** What a parser has not reached by then stays plain. */
const patienceMilliseconds = 4000;

/** Pauses often, to ask whether it is still wanted. Null once it is not. */
export async function tokenise(
  parser: Parser,
  text: string,
  isWanted: () => Promise<boolean>,
): Promise<FileTokens | null> {
  const parse = parser.startParse(text);
  const begun = performance.now();
  for (let pauseAt = begun + sliceMilliseconds; ;) {
    const tree = parse.advance();
    if (tree) return tokensOf(tree, text);
    if (performance.now() < pauseAt) continue;
    if (!(await isWanted())) return null;
    pauseAt = performance.now() + sliceMilliseconds;
    if (pauseAt > begun + patienceMilliseconds && parse.stoppedAt === null) {
      parse.stopAt(parse.parsedPos);
    }
  }
}

function tokensOf(tree: Tree, text: string): FileTokens {
  const tokens: number[] = [];
  const lineStarts = [0];
  let lineStart = 0;
  const endOfLine = () => text.indexOf('\n', lineStart) + 1 || Infinity;
  let lineEnd = endOfLine();
  highlightTree(tree, syntaxHighlighter, (from, to, classes) => {
    // Of nested classes, the innermost comes last.
    const kind = syntaxClasses.indexOf(classes.slice(classes.lastIndexOf(' ') + 1) as SyntaxClass);
    while (from < to) {
      while (from >= lineEnd) {
        lineStarts.push(tokens.length);
        lineStart = lineEnd;
        lineEnd = endOfLine();
      }
      const end = Math.min(to, lineEnd);
      tokens.push(from - lineStart, end - lineStart, kind);
      from = end;
    }
  });
  lineStarts.push(tokens.length);
  return { tokens: Uint32Array.from(tokens), lineStarts: Uint32Array.from(lineStarts) };
}
