import { EyeOff, Focus, GitCommitVertical, SlidersHorizontal, X } from 'lucide-react';
import { useState, type KeyboardEvent } from 'react';
import { displayName } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { currentActions } from '../actions/registry';
import { useVisibility } from '../refs/visibility';
import { Button, IconButton, TextInput } from '../ui/controls';
import { DropdownMenu } from '../ui/menu';
import { joinRange, splitRange } from './range-text';
import { commitList, setRange, useHistory } from './store';

export function RangeBar() {
  const args = useHistory((state) => state.args);
  const isRejected = useHistory(({ failure }) => !!failure && failure.code !== 'cancelled');
  const [draft, setDraft] = useState<{ text: string; of: string[] } | null>(null);
  const text = draft?.of === args ? draft.text : joinRange(args);
  const onKeyDown = ({ key }: KeyboardEvent) => {
    if (key === 'Enter') setRange(splitRange(text));
    if (key === 'Escape') {
      setDraft(null);
      commitList.current?.focus();
    }
  };
  return (
    <div className="pane-bar range-bar">
      <ActionButton id="history.back" />
      <ActionButton id="history.forward" />
      <TextInput
        id="history-range"
        icon={GitCommitVertical}
        aria-label="Revision range"
        aria-invalid={isRejected && args.length > 0}
        placeholder="All branches and tags. Type a range, such as v1.0..main -- src"
        value={text}
        onChange={(event) => setDraft({ text: event.target.value, of: args })}
        onKeyDown={onKeyDown}
        trailing={
          text && (
            <IconButton
              size="small"
              icon={X}
              label="Clear the range"
              onClick={() => setRange([])}
            />
          )
        }
      />
      <VisibilityChips />
      <ActionButton id="search.views" />
      <DropdownMenu entries={() => currentActions().filter(({ group }) => group === '3-range')}>
        <IconButton icon={SlidersHorizontal} label="History options" />
      </DropdownMenu>
      <ActionButton id="history.goToHead" />
      <ActionButton id="history.goTo" />
    </div>
  );
}

function VisibilityChips() {
  const { hidden, solo } = useVisibility();
  const describe = (names: string[]) =>
    names.length > 1
      ? `${names.length} refs`
      : displayName(names[0].replace(/^refs\/(\w+\/(?=.))?/, ''));
  const chips = [
    { names: solo, icon: Focus, verb: 'Only', cleared: { solo: [] } },
    { names: hidden, icon: EyeOff, verb: 'Hiding', cleared: { hidden: [] } },
  ];
  return chips
    .filter(({ names }) => names.length > 0)
    .map(({ names, icon, verb, cleared }) => (
      <Button
        key={verb}
        className="range-chip"
        size="small"
        variant="quiet"
        icon={icon}
        title="Show the others again"
        onClick={() => useVisibility.setState(cleared)}
      >
        <span className="truncate">
          {verb} {describe(names)}
        </span>
        <X size={12} aria-hidden />
      </Button>
    ));
}
