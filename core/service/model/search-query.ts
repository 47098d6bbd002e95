/** The language of the search box, which the window reads to suggest and the engine to search. */

export const searchPrefixes = {
  author: 'Who wrote it',
  committer: 'Who committed it',
  message: 'Only in the message',
  path: 'Changes a file or folder',
  content: 'Adds or removes this text (-S)',
  lines: 'Changes a line that holds it (-G)',
  after: 'Such as 2024-03 or "2 weeks ago"',
  before: 'Such as 2020 or yesterday',
  id: 'The start of a commit id',
};

export type SearchField = keyof typeof searchPrefixes;

export interface SearchTerm {
  /** Null for words with no prefix. */
  field: SearchField | null;
  value: string;
  /** Where it stands in the text, with its prefix and quotes. */
  start: number;
  end: number;
}

const prefix = `(?:(${Object.keys(searchPrefixes).join('|')}): *)`;
const quoted = String.raw`"((?:\\.|[^"])*)"?`;
const term = new RegExp(String.raw`(?=\S)${prefix}?(?:${quoted}|(\S*))`, 'gi');

/** A term that is still being typed, such as `author:`, has an empty value. */
export function splitSearch(text: string): SearchTerm[] {
  return [...text.matchAll(term)].map(({ 0: whole, 1: field, 2: inQuotes, 3: word, index }) => ({
    field: field ? (field.toLowerCase() as SearchField) : null,
    value: word ?? inQuotes.replaceAll('\\"', '"'),
    start: index,
    end: index + whole.length,
  }));
}

export function formatTerm(field: SearchField, value: string): string {
  return `${field}:${/\s|^"/.test(value) ? `"${value.replaceAll('"', '\\"')}"` : value}`;
}

/** The term that looks at what commits changed, if there is one. */
export function contentTermOf(terms: readonly SearchTerm[]): SearchTerm | undefined {
  return terms.find(({ field, value }) => value && (field === 'content' || field === 'lines'));
}

/** A path as an argument that stands for itself, whatever characters it has. */
export function pathArgument(path: string): string {
  return /^:|[*?[\\]/.test(path) ? `:(literal)${path}` : path;
}
