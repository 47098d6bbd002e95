import { sum } from 'd3-array';
import {
  CaseSensitive,
  FolderSearch,
  Regex,
  Search,
  WholeWord,
  type LucideIcon,
} from 'lucide-react';
import { useEffect, type KeyboardEvent } from 'react';
import { Button, IconButton, TextInput } from '../../ui/controls';
import { countOf } from '../../ui/format';
import { Notice, Spinner } from '../../ui/states';
import { PanelInput } from '../panel-input';
import { Results } from './results';
import { changeQuery, keyOf, search, stopSearch, useContentSearch } from './store';

const typingPauseMilliseconds = 250;

const switches: ['matchCase' | 'wholeWords' | 'isPattern', string, LucideIcon][] = [
  ['matchCase', 'Match case', CaseSensitive],
  ['wholeWords', 'Whole words', WholeWord],
  ['isPattern', 'Regular expression', Regex],
];

export function SearchPanel({ commit }: { commit: string | null }) {
  const { query, found, key } = useContentSearch();
  const isAnswered = key === keyOf(commit, query);
  useEffect(() => {
    if (isAnswered) return;
    const timer = setTimeout(() => void search(commit), typingPauseMilliseconds);
    return () => clearTimeout(timer);
  }, [commit, query, isAnswered]);
  useEffect(() => stopSearch, []);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === 'Enter') void search(commit);
    if (event.key === 'Escape') stopSearch();
  };
  return (
    <>
      <PanelInput
        icon={Search}
        aria-label="Search in files"
        placeholder="Search"
        maxLength={2000}
        value={query.text}
        onChange={({ target }) => changeQuery({ text: target.value })}
        onKeyDown={onKeyDown}
        trailing={switches.map(([name, label, icon]) => (
          <IconButton
            key={name}
            size="small"
            icon={icon}
            label={label}
            pressed={query[name]}
            onClick={() => changeQuery({ [name]: !query[name] })}
          />
        ))}
      />
      <TextInput
        icon={FolderSearch}
        aria-label="Only in these paths"
        placeholder="In: src, *.c, !tests"
        value={query.within}
        onChange={({ target }) => changeQuery({ within: target.value })}
        onKeyDown={onKeyDown}
      />
      <Status />
      {found.length > 0 && <Results key={key} found={found} />}
    </>
  );
}

function Status() {
  const { found, outcome } = useContentSearch();
  if (outcome === null) return null;
  if (typeof outcome === 'object' && 'code' in outcome) {
    return (
      <Notice flush tone="danger">
        {outcome.message}
      </Notice>
    );
  }
  const summary = typeof outcome === 'object' ? outcome : null;
  const lines = countOf(
    sum(found, (file) => file.lines.length),
    'line',
  );
  const sentences = [
    outcome === 'stopped' && 'Stopped.',
    found.length > 0
      ? `${summary?.isCutShort ? 'The first ' : ''}${lines} in ${countOf(found.length, 'file')}.`
      : summary && `Not found in ${countOf(summary.searched, 'text file')}.`,
    summary?.skipped && `${countOf(summary.skipped, 'file')} could not be searched.`,
  ];
  return (
    <div className="files-search-status muted">
      {outcome === 'running' && <Spinner />}
      <span className="spacer" role="status" aria-label="Search results">
        {sentences.filter(Boolean).join(' ') || 'Searching…'}
      </span>
      {outcome === 'running' && (
        <Button size="small" onClick={stopSearch}>
          Stop
        </Button>
      )}
    </div>
  );
}
