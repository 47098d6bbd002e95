import { useState } from 'react';
import type { PlannedStep } from '../../core/service/contract/rebase';
import { joinedMessage, unusedKey } from '../../core/service/model/rebase-steps';
import { displayLine } from '../../core/service/model/text';
import { FileNames } from '../branches/parts';
import { useChanges } from '../changes/store';
import { countOf, shortId } from '../ui/format';
import { MessageBox, QuickFrame, type QuickEdit } from './quick-frame';

export interface OneCommit {
  id: string;
  close: () => void;
}

interface SomeCommits {
  ids: string[];
  close: () => void;
}

export const stepFor = (steps: PlannedStep[], id: string) => steps.find((step) => step.id === id)!;

export const withStep = (steps: PlannedStep[], changed: PlannedStep, ...following: PlannedStep[]) =>
  steps.flatMap((step) => (step.key === changed.key ? [changed, ...following] : step));

/** These commits and, where one line leads from the one to the other, those between. */
function runOf(steps: PlannedStep[], ids: string[]): PlannedStep[] {
  const ends = steps.filter(({ id }) => id && ids.includes(id));
  const between = steps.slice(steps.indexOf(ends[0]), steps.indexOf(ends.at(-1)!) + 1);
  return between.some(({ verb }) => verb === 'reset') ? ends : between.filter(({ id }) => id);
}

export function RewordDialog({ id, close }: OneCommit) {
  const [typed, setTyped] = useState<string>();
  const edit = (steps: PlannedStep[]): QuickEdit => {
    const step = stepFor(steps, id);
    const message = typed ?? step.commit!.message;
    return {
      steps: withStep(steps, { ...step, verb: 'reword', message }),
      key: step.key,
      what: shortId(id),
      fields: <MessageBox autoFocus value={message} onChange={setTyped} />,
    };
  };
  return (
    <QuickFrame
      title={`Reword ${shortId(id)}`}
      verb="Reword"
      past="Reworded"
      range={{ from: [id] }}
      {...{ edit, close }}
    />
  );
}

export function SquashDialog({ ids, close }: SomeCommits) {
  const [typed, setTyped] = useState<string>();
  const withParent = ids.length === 1;
  const edit = (steps: PlannedStep[]): QuickEdit => {
    const own = runOf(steps, ids);
    const [head, ...others] = withParent ? [stepFor(steps, own[0].commit!.parent!), ...own] : own;
    const joined = others.map((step): PlannedStep => ({ ...step, verb: 'squash' }));
    const message = typed ?? joinedMessage(head, joined);
    const what = countOf(joined.length + 1, 'commit');
    return {
      steps: withStep(
        steps.filter((step) => !others.includes(step)),
        { ...head, message },
        ...joined,
      ),
      key: head.key,
      what,
      fields: (
        <MessageBox
          autoFocus
          label={`Message for the ${what}`}
          value={message}
          onChange={setTyped}
        />
      ),
    };
  };
  const title = withParent ? `Squash ${shortId(ids[0])} into its parent` : 'Squash commits';
  return (
    <QuickFrame
      verb="Squash"
      past="Squashed"
      range={{ from: ids, withParent }}
      {...{ title, edit, close }}
    />
  );
}

export function DropDialog({ ids, close }: SomeCommits) {
  const edit = (steps: PlannedStep[]): QuickEdit => {
    const dropped = runOf(steps, ids);
    return {
      steps: steps.map((step) => (dropped.includes(step) ? { ...step, verb: 'drop' } : step)),
      what: dropped.length > 1 ? countOf(dropped.length, 'commit') : shortId(ids[0]),
      fields: (
        <ul className="forecast-list selectable" aria-label="Commits to drop" tabIndex={0}>
          {[...dropped].reverse().map(({ key, commit }) => (
            <li key={key}>
              <s className="truncate spacer">{displayLine(commit!.subject)}</s>
              <span className="mono muted">{shortId(commit!.id)}</span>
            </li>
          ))}
        </ul>
      ),
    };
  };
  const title = ids.length > 1 ? 'Drop commits' : `Drop ${shortId(ids[0])}`;
  return (
    <QuickFrame verb="Drop" past="Dropped" range={{ from: ids }} {...{ title, edit, close }} />
  );
}

export function FoldDialog({ id, close }: OneCommit) {
  const [files] = useState(() => useChanges.getState().files.staged);
  const what = `staged changes into ${shortId(id)}`;
  const edit = (steps: PlannedStep[]): QuickEdit => {
    const step = stepFor(steps, id);
    const staged = { key: unusedKey(steps), verb: 'staged', text: '' } as const;
    return {
      steps: withStep(steps, step, staged),
      key: step.key,
      what,
      fields: <FileNames files={files} />,
    };
  };
  return (
    <QuickFrame
      title={`Fold ${what}`}
      verb="Fold"
      past="Folded"
      range={{ from: [id] }}
      {...{ edit, close }}
    />
  );
}
