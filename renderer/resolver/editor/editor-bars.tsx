import { Redo2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { sides } from '../../../core/service/model/resolution';
import { isOpen, needsReview } from '../../../core/service/model/takes';
import { displayLine } from '../../../core/service/model/text';
import { ActionButton } from '../../actions/action-button';
import { Button, IconButton } from '../../ui/controls';
import { countOf } from '../../ui/format';
import type { MergeEditor } from './merge-editor';

export function EditorTools({ editor }: { editor: MergeEditor }) {
  const { states, canUndo, canRedo } = useStore(editor.store);
  const left = states.filter(isOpen).length;
  const toReview = states.filter(needsReview).length;
  return (
    <>
      <span className={`conflict-count ${left > 0 ? 'is-open' : ''}`} role="status">
        {left > 0 ? `${left} of ${countOf(states.length, 'conflict')} left` : 'No conflicts left'}
        {toReview > 0 && `, ${toReview} to review`}
      </span>
      <ActionButton id="resolver.previous" />
      <ActionButton id="resolver.next" />
      <span className="spacer" />
      <IconButton
        icon={Undo2}
        label="Undo the edit"
        shortcut="Mod+Z"
        disabled={!canUndo}
        onClick={editor.undo}
      />
      <IconButton
        icon={Redo2}
        label="Redo the edit"
        shortcut="Mod+Shift+Z"
        disabled={!canRedo}
        onClick={editor.redo}
      />
      <ActionButton id="resolver.find" />
      <ActionButton id="resolver.fold" />
      <ActionButton id="resolver.base" label="Base" />
    </>
  );
}

interface FooterProps {
  editor: MergeEditor;
  children: (isDone: boolean) => ReactNode;
}

export function EditorFooter({ editor, children }: FooterProps) {
  const { states } = useStore(editor.store);
  const simple = editor.openTo('simple').length;
  return (
    <footer className="resolver-footer">
      <ActionButton
        id="resolver.simple"
        label={`Resolve Simple Ones${simple > 0 ? ` (${simple})` : ''}`}
      />
      {sides.map((side) => (
        <Button
          key={side}
          variant="quiet"
          className={`all-from ${side}`}
          title="Takes this side for each conflict that is still open. What merged cleanly stays."
          disabled={!states.includes('open')}
          onClick={() => editor.takeForOpen(side)}
        >
          <span className="truncate">All from {displayLine(editor.sides[side].name)}</span>
        </Button>
      ))}
      <span className="spacer" />
      {children(!states.some(isOpen))}
    </footer>
  );
}
