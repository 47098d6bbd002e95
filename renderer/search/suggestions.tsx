import {
  Calendar,
  Diff,
  File,
  Folder,
  GitCommitHorizontal,
  Hash,
  MessageSquareText,
} from 'lucide-react';
import { SquareCode, UserRound, type LucideIcon } from 'lucide-react';
import { useEffect, useImperativeHandle, useState, type Ref } from 'react';
import type { Contributor } from '../../core/service/contract/search';
import { formatTerm, pathArgument } from '../../core/service/model/search-query';
import { searchPrefixes, splitSearch } from '../../core/service/model/search-query';
import type { SearchField } from '../../core/service/model/search-query';
import {
  decodeName,
  displayLine,
  displayName,
  escapeExpression,
} from '../../core/service/model/text';
import { call } from '../api/client';
import { useHistory } from '../history/store';
import { useVisibility } from '../refs/visibility';
import { countOf } from '../ui/format';
import { ModeButtons } from './mode-buttons';
import './search.css';
import { searchBoxId, useSearch } from './store';

interface Suggestion {
  icon: LucideIcon;
  title: string;
  hint?: string;
  /** Takes the place of the term being typed. */
  text: string;
}

export interface SuggestionsHandle {
  /** False for a key that the list has no use for. */
  takeKey(key: string): boolean;
}

interface SuggestionsProps {
  handle: Ref<SuggestionsHandle>;
  listsAll: boolean;
  onShow: (shown: { activeId?: string } | null) => void;
  onChoose: (text: string) => void;
}

const icons: Record<SearchField, LucideIcon> = {
  author: UserRound,
  committer: GitCommitHorizontal,
  message: MessageSquareText,
  path: File,
  content: SquareCode,
  lines: Diff,
  after: Calendar,
  before: Calendar,
  id: Hash,
};
const maxPaths = 8;
const usualDates = ['yesterday', '1 week ago', '1 month ago', '1 year ago'];

function prefixesStarting(start: string): Suggestion[] {
  return (Object.keys(searchPrefixes) as SearchField[])
    .filter((field) => field.startsWith(start.toLowerCase()))
    .map((field) => ({
      icon: icons[field],
      title: `${field}:`,
      hint: searchPrefixes[field],
      text: `${field}:`,
    }));
}

/** People and paths come from the repository. */
function useValues(field: SearchField | null, typed: string): Suggestion[] {
  const isRegex = useSearch(({ query }) => query.isRegex);
  const [found, setFound] = useState<{ field: SearchField; items: Suggestion[] } | null>(null);
  useEffect(() => {
    const asking = new AbortController();
    const { signal } = asking;
    // Where these fail, so does the search, which says why.
    if (field === 'author' || field === 'committer') {
      const onUpdate = (people: Contributor[]) => {
        const items = people.map(({ name, commitCount }) => ({
          icon: UserRound,
          title: displayLine(name),
          hint: countOf(commitCount, 'commit'),
          text: `${formatTerm(field, isRegex ? escapeExpression(name) : name)} `,
        }));
        setFound({ field, items });
      };
      const range = { args: useHistory.getState().args, ...useVisibility.getState() };
      const input = { ...range, role: field, text: typed };
      call('search.people', input, { signal, onUpdate }).then(onUpdate, () => undefined);
    } else if (field === 'path') {
      const show = (paths: string[]) => {
        const items = paths.slice(0, maxPaths).map((path) => ({
          icon: path.endsWith('/') ? Folder : File,
          title: displayName(path),
          text: `${formatTerm(field, pathArgument(decodeName(path)))} `,
        }));
        setFound({ field, items });
      };
      call('search.paths', { text: typed }, { signal }).then(show, () => undefined);
    }
    return () => asking.abort();
  }, [field, typed, isRegex]);
  if (field !== 'after' && field !== 'before') return found?.field === field ? found.items : [];
  return [...usualDates, String(new Date().getFullYear())]
    .filter((date) => date.startsWith(typed) && date !== typed)
    .map((date) => ({ icon: Calendar, title: date, text: `${formatTerm(field, date)} ` }));
}

/** What could follow in the search box: a prefix, or a value for the prefix just typed. */
export default function Suggestions({ handle, listsAll, onShow, onChoose }: SuggestionsProps) {
  const text = useSearch(({ query }) => query.text);
  const last = splitSearch(text).at(-1);
  const term = last?.end === text.length ? last : undefined;
  const values = useValues(term?.field ?? null, term?.value ?? '');
  const fitting =
    term?.field === null && term.value.length > 1 ? prefixesStarting(term.value) : values;
  const isWholeList = fitting.length === 0 && (listsAll || text === '');
  const items = isWholeList ? prefixesStarting('') : fitting;
  const [cursor, setCursor] = useState({ text, nth: -1 });
  const active = cursor.text === text && cursor.nth < items.length ? cursor.nth : -1;
  const idOf = (nth: number) => `${searchBoxId}-${nth}`;
  const choose = (item: Suggestion) =>
    onChoose((isWholeList ? text.replace(/\S$/, '$& ') : text.slice(0, term?.start)) + item.text);

  const isShown = items.length > 0;
  const activeId = active < 0 ? undefined : idOf(active);
  useEffect(() => {
    onShow(isShown ? { activeId } : null);
    return () => onShow(null);
  }, [isShown, activeId, onShow]);
  useImperativeHandle(handle, () => ({
    takeKey(key) {
      const { length } = items;
      if (length === 0) return false;
      if (key === 'ArrowDown') setCursor({ text, nth: (active + 1) % length });
      else if (key === 'ArrowUp') setCursor({ text, nth: (active < 1 ? length : active) - 1 });
      else if ((key === 'Enter' || key === 'Tab') && active >= 0) choose(items[active]);
      else return false;
      return true;
    },
  }));
  if (!isShown) return null;
  return (
    // The box keeps the focus, whatever is clicked here.
    <div className="search-suggestions" onMouseDown={(event) => event.preventDefault()}>
      <div id={`${searchBoxId}-list`} role="listbox" aria-label="Suggestions">
        {items.map((item, nth) => (
          <div
            key={item.text}
            id={idOf(nth)}
            className="search-suggestion"
            role="option"
            aria-selected={nth === active}
            onClick={() => choose(item)}
          >
            <item.icon size={14} aria-hidden />
            <span className={`truncate ${item.text.endsWith(':') ? 'search-prefix' : 'spacer'}`}>
              {item.title}
            </span>
            {item.hint && <span className="muted">{item.hint}</span>}
          </div>
        ))}
      </div>
      {isWholeList && (
        <footer>
          <span className="spacer muted">Plain words find messages, authors and ids</span>
          <ModeButtons />
        </footer>
      )}
    </div>
  );
}
