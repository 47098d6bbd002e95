import { Search, X } from 'lucide-react';
import { lazy, Suspense, useRef, useState, type KeyboardEvent } from 'react';
import { commitList } from '../history/store';
import { IconButton, Shortcut, TextInput } from '../ui/controls';
import { changeQuery, loadSession } from './commands';
import './search-box.css';
import { searchBoxId, useSearch } from './store';
import type { SuggestionsHandle } from './suggestions';

const Suggestions = lazy(() => import('./suggestions'));
const longestText = 2000;

export function SearchBox() {
  const text = useSearch(({ query }) => query.text);
  const status = useSearch(({ run }) => run?.status);
  /** `all` lists every prefix, whatever has been typed. */
  const [suggests, setSuggests] = useState<'fitting' | 'all' | null>(null);
  const [shown, setShown] = useState<{ activeId?: string } | null>(null);
  const suggestions = useRef<SuggestionsHandle>(null);
  const type = (typed: string) => {
    changeQuery({ text: typed });
    setSuggests('fitting');
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const { key, shiftKey } = event;
    if (event.nativeEvent.isComposing || event.target !== document.getElementById(searchBoxId))
      return;
    if (suggestions.current?.takeKey(key)) return event.preventDefault();
    if (key === 'ArrowDown') setSuggests('all');
    else if (key === 'Enter') void loadSession().then((it) => it.stepToHit(shiftKey ? -1 : 1));
    else if (key !== 'Escape') return;
    else if (text === '') commitList.current?.focus();
    else if (!shown && status === 'running') void loadSession().then((it) => it.stopSearch());
    else if (!shown) changeQuery({ text: '' });
    if (key !== 'ArrowDown') setSuggests(null);
    event.preventDefault();
  };
  const clear = (
    <IconButton
      size="small"
      icon={X}
      label="Clear the search"
      onClick={() => changeQuery({ text: '' })}
    />
  );
  return (
    <div className="search-box" role="search" aria-label="History" onKeyDown={onKeyDown}>
      <TextInput
        id={searchBoxId}
        icon={Search}
        role="combobox"
        aria-label="Search history"
        aria-autocomplete="list"
        aria-expanded={shown !== null}
        aria-controls={shown ? `${searchBoxId}-list` : undefined}
        aria-activedescendant={shown?.activeId}
        aria-invalid={status === 'failed'}
        placeholder="Search"
        maxLength={longestText}
        value={text}
        onChange={(event) => type(event.target.value)}
        onFocus={() => setSuggests(text === '' ? 'fitting' : null)}
        onClick={() => text === '' && setSuggests('fitting')}
        onBlur={() => setSuggests(null)}
        trailing={text === '' ? <Shortcut keys="Mod+F" /> : clear}
      />
      {suggests && (
        <Suspense>
          <Suggestions
            handle={suggestions}
            listsAll={suggests === 'all'}
            onShow={setShown}
            onChoose={type}
          />
        </Suspense>
      )}
    </div>
  );
}
