import { GitMergeConflict } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type {
  PlannedStep,
  RebaseForecast,
  RebaseOutline,
} from '../../core/service/contract/rebase';
import { groupSteps, joinedMessage } from '../../core/service/model/rebase-steps';
import { displayLine } from '../../core/service/model/text';
import { RefLabel } from '../refs/ref-label';
import { countOf } from '../ui/format';
import { layOut, type Edge } from './lanes';
import './rebase.css';

const rowHeight = 30;
const laneWidth = 14;
const laneColours = 7;
const x = (lane: number) => 16 + lane * laneWidth;
const y = (row: number) => (row + 0.5) * rowHeight;
const colourOf = (lane: number) => `var(--lane-${lane % laneColours})`;

function pathOf({ rows: [top, bottom], lanes: [from, run, to] }: Edge): string {
  const bend = (row: number, start: number, end: number) =>
    `C${x(start)} ${y(row + 0.5)} ${x(end)} ${y(row + 0.5)} ${x(end)} ${y(row + 1)}`;
  const start = `M${x(from)} ${y(top)}`;
  if (bottom - top === 1) return start + bend(top, from, to);
  return `${start}${bend(top, from, run)}V${y(bottom - 1)}${bend(bottom - 1, run, to)}`;
}

interface ResultGraphProps {
  outline: RebaseOutline;
  steps: readonly PlannedStep[];
  forecast: RebaseForecast;
  /** The step whose commit is marked and kept in sight. */
  selected?: number;
}

function Branch({ name }: { name: string }) {
  return (
    <RefLabel summary={{ kind: 'branch', name, shortName: name.replace('refs/heads/', '') }} />
  );
}

/** The history as it will be, newest first. */
export function ResultGraph({ outline: { base }, steps, forecast, selected }: ResultGraphProps) {
  const { result, fates } = forecast;
  const { groups } = groupSteps(steps);
  const byKey = new Map(steps.map((step) => [step.key, step]));
  const nodes = [...result, ...(base ? [{ id: base.id, parents: [] }] : [])];
  const { lanes, edges } = layOut(nodes);
  const widest = edges.reduce((most, edge) => Math.max(most, ...edge.lanes), 0);
  const rows = result.map((commit) => {
    const [step, joined = []] = [byKey.get(commit.key), groups.get(commit.key)];
    const message = commit.isFirstPart
      ? step?.firstPart?.message
      : step && (step.message ?? joinedMessage(step, joined));
    const keys = [commit.key, ...joined.map(({ key }) => key)];
    const fate = keys.map((key) => fates[key]?.fate).find((it) => it && it !== 'empty');
    const subject = message?.trim().split('\n', 1)[0];
    return { ...commit, joined, fate, subject, isSelected: keys.includes(selected ?? -1) };
  });
  const scroller = useRef<HTMLDivElement>(null);
  const selectedRow = rows.findIndex(({ isSelected }) => isSelected);
  useEffect(() => {
    const view = scroller.current!;
    const top = selectedRow * rowHeight;
    if (selectedRow >= 0)
      view.scrollTop = Math.min(
        top,
        Math.max(view.scrollTop, top + 2 * rowHeight - view.clientHeight),
      );
  }, [selectedRow]);
  return (
    <div className="rebase-result" ref={scroller} tabIndex={0} role="group" aria-label="Result">
      <ol
        aria-label="Resulting commits"
        style={{ '--indent': `${x(widest) + 16}px` } as React.CSSProperties}
      >
        {rows.map(({ id, subject, branches, joined, fate, isUnchanged, isSelected }) => (
          <li key={id} className={isSelected ? 'selected' : ''}>
            {branches.map((name) => (
              <Branch key={name} name={name} />
            ))}
            <span className={`truncate spacer rebase-subject ${subject ? '' : 'muted'}`}>
              {displayLine(subject || 'No message yet')}
            </span>
            {fate && (
              <GitMergeConflict
                className="rebase-warning"
                size={13}
                role="img"
                aria-label={fate === 'conflicts' ? 'conflicts' : 'may conflict'}
              />
            )}
            {joined.length > 0 && (
              <span className="rebase-aside">
                {joined[0].verb === 'staged'
                  ? 'with staged changes'
                  : countOf(joined.length + 1, 'commit')}
              </span>
            )}
            {isUnchanged && <span className="rebase-aside">unchanged</span>}
          </li>
        ))}
        {base && (
          <li className="muted">
            <span className="truncate spacer">{displayLine(base.subject)}</span>
            <span className="rebase-aside truncate">
              {base.name ? displayLine(base.name) : 'base'}
            </span>
          </li>
        )}
      </ol>
      <svg width={x(widest) + 8} height={nodes.length * rowHeight} aria-hidden>
        {edges.map((edge, at) => (
          <path key={at} d={pathOf(edge)} stroke={colourOf(edge.lanes[1])} />
        ))}
        {nodes.map(({ id, parents }, row) => {
          const colour = rows[row]?.fate
            ? 'var(--warning)'
            : rows[row]
              ? colourOf(lanes[row])
              : 'var(--text-faint)';
          return (
            <circle
              key={id}
              cx={x(lanes[row])}
              cy={y(row)}
              r={parents.length > 1 ? 4.5 : 3.5}
              stroke={colour}
              fill={parents.length > 1 ? 'var(--surface)' : colour}
            />
          );
        })}
      </svg>
    </div>
  );
}
