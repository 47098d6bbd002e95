import {
  Check,
  ChevronDown,
  ChevronsLeft,
  ChevronsRight,
  Eye,
  Pencil,
  RotateCcw,
  UnfoldVertical,
  WandSparkles,
} from 'lucide-react';
import { createPortal } from 'react-dom';
import { useStore } from 'zustand';
import type { Origins } from '../../../core/service/contract/conflicts';
import { sides } from '../../../core/service/model/resolution';
import { isOpen, needsReview, type Take } from '../../../core/service/model/takes';
import { displayLine } from '../../../core/service/model/text';
import { Button, IconButton } from '../../ui/controls';
import { countOf } from '../../ui/format';
import { DropdownMenu } from '../../ui/menu';
import { OriginLine } from '../origins';
import { describeState, titleOfTake } from '../wording';
import type { Block } from './blocks';
import type { MergeEditor } from './merge-editor';

interface BlocksProps {
  editor: MergeEditor;
  origins: Origins[] | null;
}

/** Fills the places that the panes hold open between their lines. */
export function ConflictBlocks({ editor, origins }: BlocksProps) {
  return useStore(editor.mounted).map(({ element, block, key }) =>
    createPortal(<BlockContent editor={editor} origins={origins} block={block} />, element, key),
  );
}

function BlockContent({ editor, origins, block }: BlocksProps & { block: Block }) {
  if (block.kind === 'fold') {
    return (
      <button type="button" className="fold-line" onClick={() => editor.unfold(block.at)}>
        <UnfoldVertical size={12} aria-hidden />
        {countOf(block.lines, 'unchanged line')}
      </button>
    );
  }
  const { pane, nth } = block;
  if (pane === 'result') {
    return (
      <div role="group" aria-label={`Conflict ${nth + 1}`} onClick={() => editor.select(nth)}>
        <ResultHeader editor={editor} nth={nth} isCard={block.kind === 'card'} />
        {block.kind === 'card' && <Choices editor={editor} nth={nth} />}
      </div>
    );
  }
  const isEmpty = editor.conflicts[nth].texts[pane] === '';
  return (
    <div className="conflict-header">
      {pane === 'base' ? (
        <span className="muted">Before conflict {nth + 1}</span>
      ) : (
        <OriginLine commits={origins?.[nth][pane] ?? []} />
      )}
      {isEmpty && <span className="no-lines">no lines</span>}
    </div>
  );
}

interface ConflictProps {
  editor: MergeEditor;
  nth: number;
}

const allTakes: Take[] = [
  'ours',
  'theirs',
  'ours-first',
  'theirs-first',
  'base',
  'simple',
  'remembered',
];

function ResultHeader({ editor, nth, isCard }: ConflictProps & { isCard: boolean }) {
  const state = useStore(editor.store, ({ states }) => states[nth]);
  const conflict = editor.conflicts[nth];
  const entries = () =>
    allTakes
      .filter((take) => conflict.textOf(take) !== undefined)
      .map((take) => ({
        title: titleOfTake(take, editor.sides),
        checked: take === state,
        run: () => editor.take(nth, take),
      }));
  return (
    <div
      className={`conflict-header in-result ${isOpen(state) ? 'is-open' : needsReview(state) ? 'needs-review' : 'is-settled'}`}
    >
      {!isOpen(state) &&
        (needsReview(state) ? <Eye size={13} aria-hidden /> : <Check size={13} aria-hidden />)}
      <span className="truncate spacer">
        <b>
          {isOpen(state)
            ? `Conflict ${nth + 1} of ${editor.conflicts.length}`
            : needsReview(state)
              ? 'Review:'
              : `${nth + 1}.`}
        </b>{' '}
        {describeState(state, editor.sides)}
      </span>
      {state === 'open' && conflict.textOf('simple') !== undefined && (
        <IconButton
          size="small"
          icon={WandSparkles}
          label={titleOfTake('simple', editor.sides)}
          onClick={() => editor.take(nth, 'simple')}
        />
      )}
      {isCard && (
        <IconButton
          size="small"
          icon={Pencil}
          label="Edit by hand"
          onClick={() => editor.edit(nth)}
        />
      )}
      {state !== 'open' && (
        <IconButton
          size="small"
          icon={RotateCcw}
          label={titleOfTake('open', editor.sides)}
          onClick={() => editor.take(nth, 'open')}
        />
      )}
      <DropdownMenu entries={entries}>
        <IconButton size="small" icon={ChevronDown} label="All choices" />
      </DropdownMenu>
    </div>
  );
}

function Choices({ editor, nth }: ConflictProps) {
  const props = (take: Take) => {
    const title = titleOfTake(take, editor.sides);
    return {
      size: 'small',
      title,
      'aria-label': title,
      onClick: () => editor.take(nth, take),
    } as const;
  };
  const both = (first: (typeof sides)[number]) => (
    <Button {...props(`${first}-first`)}>
      <span className={`order-symbol ${first}-first`} aria-hidden />
      Both
    </Button>
  );
  return (
    <div className="conflict-choices">
      {sides.map((side) => (
        <Button
          key={side}
          {...props(side)}
          className={`take ${side}`}
          icon={side === 'ours' ? ChevronsRight : ChevronsLeft}
        >
          <span className="truncate">{displayLine(editor.sides[side].name)}</span>
        </Button>
      ))}
      {both('ours')}
      <Button {...props('base')}>Base</Button>
      {both('theirs')}
    </div>
  );
}
