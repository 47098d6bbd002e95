import { useEffect, useRef } from 'react';
import { useStore } from 'zustand';
import { displayLine } from '../../../core/service/model/text';
import { Segmented } from '../../ui/controls';
import { FindBar } from '../../ui/find-bar';
import { countOf, formatCount } from '../../ui/format';
import { useOption } from '../options';
import { mostHits } from './finder';
import type { PaneName } from './layout';
import type { MergeEditor } from './merge-editor';

export function EditorFind({ editor: { finder, sides } }: { editor: MergeEditor }) {
  const { query, isOpen, requests, pane, hits, current } = useStore(finder.store);
  const showsBase = useOption('resolver.base');
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.select(), [requests]);
  useEffect(() => {
    if (pane === 'base' && !showsBase) finder.choosePane('result');
  }, [finder, pane, showsBase]);
  if (!isOpen) return null;
  const panes: { value: PaneName; label: string }[] = [
    { value: 'ours', label: displayLine(sides.ours.name) },
    { value: 'result', label: 'Result' },
    { value: 'theirs', label: displayLine(sides.theirs.name) },
  ];
  if (showsBase) panes.push({ value: 'base', label: 'Base' });
  return (
    <FindBar
      subject="File"
      placeholder="Find in this file"
      input={input}
      query={query}
      status={query.text && describeHits(hits.length, current)}
      onChange={(next) => finder.search(next)}
      onStep={hits.length > 0 ? (by) => finder.step(by) : undefined}
      onClose={() => finder.close()}
    >
      <Segmented
        label="Pane to search"
        value={pane}
        options={panes}
        onChange={(next) => finder.choosePane(next)}
      />
    </FindBar>
  );
}

function describeHits(count: number, current: number): string {
  if (count === 0) return 'No matches';
  if (current < 0) return countOf(count, 'match', 'matches');
  return `${formatCount(current + 1)} of ${formatCount(count)}${count === mostHits ? '+' : ''}`;
}
