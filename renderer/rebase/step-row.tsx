import {
  ChevronDown,
  ChevronUp,
  Cloud,
  CornerLeftDown,
  GitMergeConflict,
  GripVertical,
  X,
} from 'lucide-react';
import type { CommitVerb, PlannedStep, RebaseForecast } from '../../core/service/contract/rebase';
import { joinsAnother } from '../../core/service/model/rebase-steps';
import { displayLine, displayName } from '../../core/service/model/text';
import { IconButton } from '../ui/controls';
import { shortId } from '../ui/format';

const verbs: Record<CommitVerb, { label: string; hint: string }> = {
  pick: { label: 'Pick', hint: 'Keep the commit' },
  reword: { label: 'Reword', hint: 'Keep it, with another message' },
  edit: { label: 'Edit', hint: 'Stop there, to amend it' },
  squash: { label: 'Squash', hint: 'Join it to the commit below, with both messages' },
  fixup: { label: 'Fixup', hint: 'Join it to the commit below, without its message' },
  drop: { label: 'Drop', hint: 'Leave it out' },
};

export function verbsFor({ id, isMerge }: PlannedStep): CommitVerb[] {
  if (!id) return [];
  return isMerge ? ['pick', 'reword', 'drop'] : (Object.keys(verbs) as CommitVerb[]);
}

export const isRemovable = ({ verb }: PlannedStep) =>
  verb === 'exec' || verb === 'break' || verb === 'update-ref';

/** The steps that give merges their shape stay where they are. */
export const isMovable = (step: PlannedStep) => isRemovable(step) || (!!step.id && !step.isMerge);

const otherVerbs: Partial<Record<PlannedStep['verb'], string>> = {
  exec: 'Run',
  break: 'Pause',
  'update-ref': 'Branch',
  reset: 'Line',
};

export function titleOf({ verb, text, commit, message }: PlannedStep): string {
  if (commit) return displayLine(message?.trim().split('\n', 1)[0] ?? commit.subject);
  if (verb === 'exec') return displayLine(text) || 'No command yet';
  if (verb === 'break') return 'Stop here until you continue';
  if (verb === 'update-ref') return `${displayName(text.replace('refs/heads/', ''))} moves here`;
  const start = /(?: # (.*))$/s.exec(text)?.[1];
  return `starts at ${start ? `“${displayName(start)}”` : text === 'onto' ? 'the base' : 'a new root'}`;
}

const fateWords = {
  conflicts: 'will conflict',
  'may-conflict': 'may conflict',
  empty: 'already there',
};

interface StepRowProps {
  step: PlannedStep;
  fate?: RebaseForecast['fates'][number];
  isSelected: boolean;
  isDragged: boolean;
  onVerb: (verb: CommitVerb) => void;
  /** Up the list, which is later in history, for 1. */
  onMove: (by: number) => void;
  onRemove: () => void;
}

export function StepRow({
  step,
  fate,
  isSelected,
  isDragged,
  onVerb,
  onMove,
  onRemove,
}: StepRowProps) {
  const { verb, commit, key } = step;
  const title = titleOf(step);
  const states = [isSelected && 'selected', isDragged && 'dragged', !isMovable(step) && 'fixed'];
  return (
    <li
      className={['rebase-step', ...states].filter(Boolean).join(' ')}
      data-key={key}
      data-verb={verb}
      tabIndex={isSelected ? 0 : -1}
      aria-current={isSelected}
    >
      <GripVertical className="rebase-grip" size={14} aria-hidden />
      {commit ? (
        <select
          className="rebase-verb"
          aria-label={`What to do with ${title}`}
          tabIndex={isSelected ? 0 : -1}
          value={verb}
          onChange={({ target }) => onVerb(target.value as CommitVerb)}
        >
          {verbsFor(step).map((it) => (
            <option key={it} value={it} title={verbs[it].hint}>
              {it === 'pick' && step.isMerge ? 'Merge' : verbs[it].label}
            </option>
          ))}
        </select>
      ) : (
        <span className="rebase-verb">{otherVerbs[verb]}</span>
      )}
      {joinsAnother(step) && <CornerLeftDown className="rebase-join" size={13} aria-hidden />}
      <span
        className={`truncate spacer rebase-subject ${verb === 'exec' ? 'mono' : ''}`}
        title={commit && `${title}\n${displayLine(commit.author)}`}
      >
        {title}
      </span>
      {fate && (
        <span
          className={fate.fate === 'empty' ? 'rebase-aside' : 'rebase-fate'}
          title={
            fate.paths.map(displayName).join('\n') ||
            'Its changes are there already, so it is left out'
          }
        >
          {fate.fate !== 'empty' && <GitMergeConflict size={13} aria-hidden />}
          {fateWords[fate.fate]}
        </span>
      )}
      {commit?.isPublished && (
        <Cloud className="rebase-published" size={13} role="img" aria-label="published" />
      )}
      {commit && <span className="mono muted rebase-id">{shortId(commit.id)}</span>}
      {isSelected && isMovable(step) && (
        <span className="rebase-step-buttons">
          <IconButton
            size="small"
            icon={ChevronUp}
            label="Move up"
            shortcut="Alt+Up"
            tabIndex={-1}
            onClick={() => onMove(1)}
          />
          <IconButton
            size="small"
            icon={ChevronDown}
            label="Move down"
            shortcut="Alt+Down"
            tabIndex={-1}
            onClick={() => onMove(-1)}
          />
          {isRemovable(step) && (
            <IconButton
              size="small"
              icon={X}
              label="Remove"
              shortcut="Delete"
              tabIndex={-1}
              onClick={onRemove}
            />
          )}
        </span>
      )}
    </li>
  );
}
