import { ArrowLeftRight, ChevronDown, GitCommitVertical, ScrollText, X } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { BranchComparison } from '../../core/service/contract/lineage';
import { usePreference } from '../api/preferences';
import { DetailPane } from '../detail/detail-pane';
import { maximisedPreference } from '../detail/maximised';
import { refIcons } from '../refs/ref-label';
import { Button, IconButton, Segmented } from '../ui/controls';
import { countOf, shortId } from '../ui/format';
import { DropdownMenu } from '../ui/menu';
import { Split } from '../ui/split';
import { ErrorState, LoadingState } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import './compare.css';
import { SideList } from './side-list';
import { chooseSide } from './side-picker';
import { closeComparison, compare, useComparison, type Side } from './store';
import { useCompared, useEquivalents } from './use-compared';

interface Sides {
  left: Side;
  right: Side;
}

/** What the lower pane shows: `left...right`, `left..right`, or one commit. */
type Shown = 'three-dot' | 'two-dot' | { id: string };

export default function CompareView() {
  const sides = useComparison((state) => state.sides);
  return (
    sides && (
      <div className="column">
        <CompareBar {...sides} />
        <Outcome key={`${sides.left.revision} ${sides.right.revision}`} {...sides} />
      </div>
    )
  );
}

function CompareBar({ left, right }: Sides) {
  const showChangelog = async () => (await import('./changelog-dialog')).showChangelog(left, right);
  return (
    <div className="pane-bar compare-bar">
      <SideButton role="Base" side={left} other={right} onChoose={(it) => compare(it, right)} />
      <IconButton
        icon={ArrowLeftRight}
        label="Swap the sides"
        onClick={() => compare(right, left)}
      />
      <SideButton role="Compare" side={right} other={left} onChoose={(it) => compare(left, it)} />
      <span className="spacer" />
      <Button
        variant="quiet"
        icon={ScrollText}
        onClick={() => void showChangelog().catch(reportFailure)}
      >
        Changelog
      </Button>
      <IconButton icon={X} label="Close the comparison" onClick={closeComparison} />
    </div>
  );
}

interface SideButtonProps {
  role: string;
  side: Side;
  other: Side;
  onChoose: (side: Side) => void;
}

function SideButton({ role, side, other, onChoose }: SideButtonProps) {
  return (
    <Button
      className="compare-choice"
      icon={side.kind ? refIcons[side.kind] : GitCommitVertical}
      onClick={() => void chooseSide(other).then((chosen) => chosen && onChoose(chosen))}
    >
      <span className="muted">{role}</span> <span className="truncate">{side.label}</span>
      <ChevronDown size={12} aria-hidden />
    </Button>
  );
}

function Outcome({ left, right }: Sides) {
  const { answer, failure } = useCompared(left.revision, right.revision);
  if (failure) return <ErrorState title="These cannot be compared" failure={failure} />;
  if (!answer) return <LoadingState label="Comparing" />;
  return <Compared key={answer.left + answer.right} comparison={answer} {...{ left, right }} />;
}

function Compared({ comparison, left, right }: Sides & { comparison: BranchComparison }) {
  const { mergeBases, onlyLeft, onlyRight } = comparison;
  const base = mergeBases.at(0);
  const [isMaximised] = usePreference(maximisedPreference, false);
  const usual = base ? 'three-dot' : 'two-dot';
  const [shown, show] = useState<Shown>(usual);
  const equivalents = useEquivalents(comparison);
  const selected = typeof shown === 'object' ? shown.id : null;
  const selection = useMemo(() => {
    if (typeof shown === 'object') return shown;
    const isSince = shown === 'three-dot';
    const title = isSince
      ? `What ${right.label} changed since the merge base`
      : `From ${left.label} to ${right.label}`;
    return { id: comparison.right, compareWith: isSince ? base : comparison.left, title };
  }, [shown, comparison, base, left, right]);
  const shared = {
    equivalents,
    selected,
    onSelect: (id: string | null) => show(id ? { id } : usual),
  };
  const diffs: { value: Shown; label: string }[] = [
    { value: 'three-dot', label: 'Since the merge base (...)' },
    { value: 'two-dot', label: 'Tip to tip (..)' },
  ];
  const commits = (
    <div className="column">
      <div className="compare-sides">
        <SideList label={left.label} otherLabel={right.label} ids={onlyLeft} {...shared} />
        <SideList label={right.label} otherLabel={left.label} ids={onlyRight} {...shared} />
      </div>
      <div className="compare-foot">
        <MergeBases ids={mergeBases} {...shared} />
        <span className="muted">All changes</span>
        <Segmented
          label="All changes"
          value={shown}
          options={diffs.slice(base ? 0 : 1)}
          onChange={show}
        />
      </div>
    </div>
  );
  return (
    <Split
      name="compare"
      label="Resize the commits"
      orientation="vertical"
      defaultSize="42%"
      minSizes={[160, 140]}
      first={!isMaximised && commits}
      second={<DetailPane selection={selection} />}
    />
  );
}

interface MergeBasesProps {
  ids: string[];
  selected: string | null;
  onSelect: (id: string) => void;
}

function MergeBases({ ids: [first, ...others], selected, onSelect }: MergeBasesProps) {
  const entries = () =>
    others.map((id) => ({ title: shortId(id), checked: id === selected, run: () => onSelect(id) }));
  return (
    <span className="spacer" role="group" aria-label="Merge base">
      <span className="muted">{first ? 'Merge base' : 'No common history'}</span>
      {first && (
        <Button
          size="small"
          variant="quiet"
          aria-pressed={first === selected}
          onClick={() => onSelect(first)}
        >
          <span className="mono">{shortId(first)}</span>
        </Button>
      )}
      {others.length > 0 && (
        <DropdownMenu entries={entries}>
          <Button size="small" variant="quiet">
            {countOf(others.length, 'other')}
            <ChevronDown size={12} aria-hidden />
          </Button>
        </DropdownMenu>
      )}
    </span>
  );
}
