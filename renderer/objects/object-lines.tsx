import { useEffect, useRef, useState, type KeyboardEvent } from 'react';
import type { InspectedLine, Inspection } from '../../core/service/contract/objects';
import { FollowSight } from '../ui/rows-in-sight';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../ui/virtual-rows';
import { inspect } from './store';

const rowHeight = 22;

function follow(line?: InspectedLine): void {
  if (line?.link && !line.isForeign) inspect({ revision: line.link });
}

function Line({ line }: { line: InspectedLine }) {
  const { gutter, text, link, rest, isForeign } = line;
  return (
    <>
      <span className="objects-gutter" aria-hidden>
        {gutter}
      </span>
      <span className="selectable" title={rest?.trim()}>
        <span className={link ? 'muted' : undefined}>{text}</span>
        {isForeign ? (
          <span title="A commit of a submodule, in its own repository">{link}</span>
        ) : (
          link && (
            <span className="objects-link" onClick={() => follow(line)}>
              {link}
            </span>
          )
        )}
        {rest}
        {!text.trim() && !link && !rest && <span className="visually-hidden">Empty line</span>}
      </span>
    </>
  );
}

export function ObjectLines({
  answer,
  onPage,
}: {
  answer: Inspection;
  onPage: (start: number) => void;
}) {
  const { total, start, lines } = answer;
  const list = useRef<VirtualRowsHandle>(null);
  const [cursor, setCursor] = useState(0);
  const lineAt = (at: number) => (at < start ? undefined : lines.at(at - start));
  useEffect(() => {
    if (!document.activeElement?.closest('.pane-bar, input')) list.current?.focus();
  }, []);
  const onKeyDown = (event: KeyboardEvent) => {
    const { first, end } = list.current!.viewport();
    const next = rowAfterKey(event.key, cursor, total, end - first - 1);
    if (next !== null) {
      setCursor(next);
      list.current!.reveal(next);
    } else if (event.key === 'Enter') follow(lineAt(cursor));
    else return;
    event.preventDefault();
  };
  return (
    <VirtualRows
      role="listbox"
      className="objects-lines mono"
      tabIndex={0}
      aria-label="Content. Enter follows the id on a line."
      aria-activedescendant={`objects-line-${cursor}`}
      count={total}
      rowHeight={rowHeight}
      handle={list}
      onKeyDown={onKeyDown}
    >
      {({ first, end }) => (
        <>
          <FollowSight {...{ first, onPage }} />
          {Array.from({ length: Math.max(0, end - first) }, (_, nth) => {
            const at = first + nth;
            const line = lineAt(at);
            return (
              <div
                key={at}
                id={`objects-line-${at}`}
                role="option"
                className="objects-line"
                aria-selected={at === cursor}
                aria-posinset={at + 1}
                aria-setsize={total}
                data-conflict={line?.isConflict || undefined}
                onClick={() => setCursor(at)}
              >
                {line && <Line line={line} />}
              </div>
            );
          })}
        </>
      )}
    </VirtualRows>
  );
}
