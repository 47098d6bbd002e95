import { toByteString, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import { ContentPattern } from '../../format/patterns/content-pattern';
import { parsePathspec } from '../../format/patterns/pathspec';
import { compilePattern } from '../../format/patterns/pattern';
import type { SearchCriteria } from '../../history/search/commit-search';
import type { Repository } from '../../store/repository';
import type { SearchQuery } from '../contract/search';
import { contentTermOf, splitSearch } from '../model/search-query';
import type { SearchField, SearchTerm } from '../model/search-query';
import { escapeExpression } from '../model/text';

/** What only POSIX expressions have. JavaScript would take them for something else. */
const posixOnly = /\[:[a-z]+:\]|\\[<>]/;

export function expressionOf(value: string, { isRegex, matchCase }: SearchQuery): RegExp {
  if (isRegex && posixOnly.test(value)) {
    return compilePattern(value, { syntax: 'extended', ignoreCase: !matchCase, byLine: true });
  }
  const flags = `m${matchCase ? '' : 'i'}${isRegex && /\\[pP]\{/.test(value) ? 'u' : ''}`;
  try {
    return new RegExp(isRegex ? value : escapeExpression(value), flags);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const reason = error.message.replace(/^.*: /s, '').toLowerCase();
    throw new PlaitError('bad-argument', `The expression '${value}' is not valid: ${reason}.`);
  }
}

/** In an expression a space is part of the pattern, so words that stand together are one. */
function termsOf({ text, isRegex }: SearchQuery): SearchTerm[] {
  const terms: SearchTerm[] = [];
  for (const term of splitSearch(text)) {
    const last = terms.at(-1);
    const isBare = ({ field, start }: SearchTerm) => field === null && text[start] !== '"';
    if (isRegex && last && isBare(last) && isBare(term))
      last.value = text.slice(last.start, term.end);
    else terms.push(term);
  }
  return terms.filter(({ value }) => value !== '');
}

/** A year, a month or a day means its first moment, where Git would take the time of day from now. */
function timeOf(date: string, repository: Repository): number {
  const [, year, month = '01', day = '01'] = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?$/.exec(date) ?? [];
  const text = year ? `${year}-${month}-${day} 00:00:00` : date;
  return parseHumanDate(toByteString(text), clockOf(repository.env)).time;
}

function idOf(value: string): string {
  if (/^[0-9a-f]+$/i.test(value)) return value.toLowerCase();
  throw new PlaitError('bad-argument', `'${value}' is no commit id. An id has only 0-9 and a-f.`);
}

function contentOf(terms: SearchTerm[], query: SearchQuery, paths: string[]) {
  const term = contentTermOf(terms);
  if (!term) return undefined;
  if (contentTermOf(terms.filter((other) => other !== term))) {
    const message =
      'Use content: or lines: only once. An expression such as a|b finds either text.';
    throw new PlaitError('bad-argument', message);
  }
  const { isRegex, matchCase } = query;
  return {
    kind: term.field === 'lines' ? ('lines' as const) : ('occurrences' as const),
    pattern:
      isRegex && !posixOnly.test(term.value)
        ? ContentPattern.ofExpression(expressionOf(term.value, query))
        : ContentPattern.of(toByteString(term.value), isRegex ? 'extended' : 'fixed', !matchCase),
    key: JSON.stringify([term.field, term.value, isRegex, matchCase, paths]),
  };
}

/** A search of content that names no path reads only those of its range. */
export function criteriaOf(
  repository: Repository,
  query: SearchQuery,
  rangePaths: ByteString[] = [],
): SearchCriteria {
  const terms = termsOf(query);
  const valuesOf = (wanted: SearchField | null) =>
    terms.flatMap(({ field, value }) => (field === wanted ? value : []));
  const expressionsOf = (field: SearchField) =>
    valuesOf(field).map((it) => expressionOf(it, query));
  const timesOf = (field: SearchField) => valuesOf(field).map((date) => timeOf(date, repository));
  const named = valuesOf('path').map(toByteString);
  const paths = named.length === 0 && contentTermOf(terms) ? rangePaths : named;
  return {
    words: valuesOf(null).map((value) => ({
      expression: expressionOf(value, query),
      id: /^[0-9a-f]{6,}$/i.test(value) ? value.toLowerCase() : undefined,
    })),
    messages: expressionsOf('message'),
    author: expressionsOf('author'),
    committer: expressionsOf('committer'),
    ids: valuesOf('id').map(idOf),
    since: Math.max(...timesOf('after')),
    until: Math.min(...timesOf('before')) - 1,
    pathspec: paths.length > 0 ? parsePathspec(paths, '', repository) : undefined,
    content: contentOf(terms, query, paths),
  };
}
