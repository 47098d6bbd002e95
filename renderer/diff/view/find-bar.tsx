import { useEffect, useRef, useState } from 'react';
import { maxFindHits } from '../../../core/service/model/diff-lines';
import { FindBar } from '../../ui/find-bar';
import { countOf, formatCount } from '../../ui/format';
import { reportFailure } from '../../ui/toasts';
import type { DiffDocument } from '../model/diff-document';
import { Finder } from '../model/finder';
import { useDiffs, useDocument } from '../store';

let answeredRequests = 0;

/** Searches again whenever the text, the files or the lines that they show change. */
export function useFinder(document: DiffDocument): Finder | null {
  const find = useDiffs((state) => state.find);
  const listed = useDocument(document, ({ listed }) => listed);
  const opened = useDocument(document, ({ openedFiles }) =>
    find ? openedFiles.map((file) => (file.isOpened ? file.rows?.count : '')).join('') : '',
  );
  const [search, setSearch] = useState<{ document: DiffDocument; finder: Finder } | null>(null);
  const last = useRef<{ document: DiffDocument; find: unknown; finder: Finder }>(null);
  useEffect(() => {
    if (!find?.text) return;
    const request = new AbortController();
    const finder = new Finder(document, find.text, find.matchCase);
    const earlier =
      last.current?.document === document && last.current.find === find && last.current.finder;
    last.current = { document, find, finder };
    setSearch({ document, finder });
    finder
      .run(request.signal, earlier ? earlier.hits[earlier.current] : undefined)
      .catch(reportFailure);
    return () => request.abort();
  }, [document, find, listed, opened]);
  return find?.text && search?.document === document ? search.finder : null;
}

export function DiffFindBar({ finder, onClose }: { finder: Finder | null; onClose: () => void }) {
  const find = useDiffs((state) => state.find);
  const requests = useDiffs((state) => state.findRequests);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (requests === answeredRequests) return;
    answeredRequests = requests;
    input.current?.focus();
    input.current?.select();
  }, [requests]);
  if (!find) return null;

  const step = (by: 1 | -1) => void finder?.step(by).catch(reportFailure);
  const close = () => {
    useDiffs.setState({ find: null });
    onClose();
  };
  return (
    <FindBar
      subject="Diff"
      placeholder="Find in all files"
      input={input}
      query={find}
      status={finder && describeSearch(finder)}
      onChange={(query) => useDiffs.setState({ find: query })}
      onStep={finder?.hits.length ? step : undefined}
      onClose={close}
    />
  );
}

function describeSearch({ hits, current, isDone, skipped }: Finder): string {
  const more = isDone && hits.length < maxFindHits ? '' : '+';
  const none = isDone ? 'No matches' : 'Searching';
  const found =
    current < 0 ? none : `${formatCount(current + 1)} of ${formatCount(hits.length)}${more}`;
  return skipped > 0 ? `${found}; ${countOf(skipped, 'file')} not shown, so not searched` : found;
}
