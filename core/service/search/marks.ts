import { createContext, Script } from 'node:vm';
import type { Repository } from '../../store/repository';
import type { Span } from '../contract/diff';
import type { MarkedField, SearchQuery } from '../contract/search';
import { contentTermOf, splitSearch } from '../model/search-query';
import { criteriaOf, expressionOf } from './criteria';

const maxSpans = 100;
const patienceMilliseconds = 1000;
const timed = { script: new Script('work()'), context: createContext() };

function spansIn(text: string, expressions: RegExp[]): Span[] {
  const spans: Span[] = [];
  for (const expression of expressions) {
    for (const { 0: match, index } of text.matchAll(expression)) {
      if (spans.length === maxSpans) break;
      if (match !== '') spans.push({ start: index, end: index + match.length });
    }
  }
  return spans.sort((a, b) => a.start - b.start);
}

/** Nobody watches this work or can cancel it, so a runaway expression leaves the rest unmarked. */
export function markTexts(
  repository: Repository,
  query: SearchQuery,
  texts: [MarkedField, string][],
): Span[][] {
  const { words, messages, author } = criteriaOf(repository, query);
  const content = contentTermOf(splitSearch(query.text));
  const anywhere = words.map(({ expression }) => expression);
  const global = (list: RegExp[]) => list.map((it) => new RegExp(it, `${it.flags}g`));
  const byField = {
    message: global([...anywhere, ...messages]),
    author: global([...anywhere, ...author]),
    code: global(content ? [expressionOf(content.value, query)] : []),
  };
  const marks = texts.map((): Span[] => []);
  timed.context.work = () =>
    texts.forEach(([field, text], nth) => (marks[nth] = spansIn(text, byField[field])));
  try {
    timed.script.runInContext(timed.context, { timeout: patienceMilliseconds });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  }
  return marks;
}
