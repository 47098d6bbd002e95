import type { EditorView } from '@codemirror/view';
import { useEffect, useLayoutEffect, useRef } from 'react';
import type { Origins } from '../../../core/service/contract/conflicts';
import { actionsMayHaveChanged } from '../../actions/registry';
import { onPreferenceChange } from '../../api/preferences';
import { Split } from '../../ui/split';
import { isOn, useOption } from '../options';
import { SideName } from '../side-name';
import { useConflicts } from '../store';
import { ConflictBlocks } from './conflict-blocks';
import './editor.css';
import './colours.css';
import './ribbons.css';
import './blocks.css';
import type { MergeEditor } from './merge-editor';
import { Overview, Ribbons } from './ribbons';

export function EditorPanes({
  editor,
  origins,
}: {
  editor: MergeEditor;
  origins: Origins[] | null;
}) {
  const showsBase = useOption('resolver.base');
  useEffect(() => {
    useConflicts.setState({ editor });
    actionsMayHaveChanged();
    editor.shown();
    const stops = [
      editor.store.subscribe(actionsMayHaveChanged),
      onPreferenceChange('resolver.fold', () => editor.setFolding(isOn('resolver.fold'))),
    ];
    return () => {
      useConflicts.setState({ editor: null });
      for (const stop of stops) stop();
    };
  }, [editor]);
  const { views, sides, text } = editor;
  const { encoding, bom, crlf } = text.format;
  const format = [
    encoding !== 'utf-8' && encoding.toUpperCase(),
    bom && 'BOM',
    crlf && 'CRLF',
  ].filter(Boolean);
  const panes = (
    <div className="merge-panes">
      <SideName side="ours" names={sides} />
      <h3 className="side-name result">
        <b>Result</b> <span className="truncate muted">({['editable', ...format].join(', ')})</span>
      </h3>
      <SideName side="theirs" names={sides} />
      <Pane view={views.ours} name="ours" />
      <Ribbons editor={editor} side="ours" />
      <Pane view={views.result} name="result" />
      <Ribbons editor={editor} side="theirs" />
      <Pane view={views.theirs} name="theirs" />
      <Overview editor={editor} />
    </div>
  );
  const base = showsBase && (
    <div className="column">
      <h3 className="side-name ancestor">
        <b>Base</b> <span className="truncate muted">(what both sides started from)</span>
      </h3>
      <Pane view={views.base} name="ancestor" />
    </div>
  );
  return (
    <div className="column merge-editor">
      <Split
        name="resolver-base"
        label="Resize the base"
        orientation="vertical"
        defaultSize="70%"
        minSizes={[160, 90]}
        first={panes}
        second={base}
      />
      <ConflictBlocks editor={editor} origins={origins} />
    </div>
  );
}

function Pane({ view, name }: { view: EditorView; name: string }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    holder.current?.append(view.dom);
    view.requestMeasure();
    return () => view.dom.remove();
  }, [view]);
  return <div ref={holder} className={`merge-pane ${name}`} />;
}
