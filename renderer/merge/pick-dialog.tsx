import { useState } from 'react';
import type { CommitBrief, PickRequest } from '../../core/service/contract/merging';
import { displayLine } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { currentBranchName } from '../branches/branch-dialogs';
import { useHistory } from '../history/store';
import { perform } from '../operations/perform';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { Awaited, Commits, MessageField, Verdict } from './forecast';
import { followOutcome, whenOver } from './outcome';

type Kind = PickRequest['kind'];

const words = {
  'cherry-pick': {
    verb: 'Cherry-Pick',
    title: 'Cherry-pick onto',
    busy: 'Picking',
    past: 'Picked',
  },
  revert: { verb: 'Revert', title: 'Revert on', busy: 'Reverting', past: 'Reverted' },
};

/** Both selected commits, if this is one of them. */
export function selectedWith(id: string): string[] {
  const { selection } = useHistory.getState();
  const pair = selection?.other ? [selection.id, selection.other.id] : [];
  return pair.includes(id) ? pair : [id];
}

export function askToPick(kind: Kind, id: string): Promise<void> {
  const ids = selectedWith(id);
  return showDialog((close) => <PickDialog {...{ kind, ids, close }} />);
}

interface ParentChoiceProps {
  parents: CommitBrief[];
  mainline: number;
  onChange: (mainline: number) => void;
}

function ParentChoice({ parents, mainline, onChange }: ParentChoiceProps) {
  return (
    <div className="choices" role="radiogroup" aria-label="The parent to compare a merge with">
      {parents.map(({ id, subject }, at) => (
        <Choice
          key={at}
          type="radio"
          name="mainline"
          label={
            at === 0
              ? 'What the merge brought in'
              : `What the merge has that parent ${at + 1} lacks`
          }
          hint={`Compared with parent ${at + 1}: ${shortId(id)} ${displayLine(subject)}`}
          checked={mainline === at + 1}
          onChange={() => onChange(at + 1)}
        />
      ))}
    </div>
  );
}

interface PickOptions {
  mainline: number;
  takesBetween: boolean;
  commit: boolean;
  recordsOrigin?: boolean;
  signOff?: boolean;
  message?: string;
}

function PickDialog({ kind, ids, close }: { kind: Kind; ids: string[]; close: () => void }) {
  const [options, setOptions] = useState<PickOptions>({
    mainline: 1,
    takesBetween: true,
    commit: true,
  });
  const change = (changed: Partial<PickOptions>) => setOptions({ ...options, ...changed });
  const { mainline, takesBetween } = options;
  const { answer: forecast, failure } = useAnswer('pick.forecast', {
    kind,
    ids,
    mainline,
    takesBetween,
  });
  const { verb, title, busy, past } = words[kind];
  const count = forecast?.commitCount ?? ids.length;
  const submit = async () => {
    const done = whenOver(`${past} ${count > 1 ? countOf(count, 'commit') : shortId(ids[0])}`);
    followOutcome(await perform('pick.start', { kind, ids, ...options }, { label: busy, done }));
  };
  const noteOf = ({ id }: CommitBrief) =>
    id === forecast?.stopsAt
      ? count > 1 && 'stops here'
      : !!forecast?.redundant.includes(id) && 'changes nothing';
  return (
    <FormDialog
      title={`${title} ${currentBranchName()}`}
      width={620}
      submitLabel={forecast?.stopsAt ? `${verb} and Resolve` : verb}
      canSubmit={
        !!forecast &&
        !forecast.problem &&
        forecast.obstacles.length === 0 &&
        forecast.redundant.length < count
      }
      onSubmit={submit}
      onClose={close}
    >
      {!forecast ? (
        <Awaited failure={failure} />
      ) : (
        <>
          <Commits
            title={count > 1 ? `${countOf(count, 'commit')}, in this order` : '1 commit'}
            {...{ forecast, noteOf }}
          />
          {forecast.betweenCount > 0 && (
            <Choice
              label={`Also the ${countOf(forecast.betweenCount, 'commit')} between the two`}
              checked={takesBetween}
              onChange={(checked) => change({ takesBetween: checked })}
            />
          )}
          {forecast.parents.length > 0 && (
            <ParentChoice
              parents={forecast.parents}
              mainline={mainline}
              onChange={(chosen) => change({ mainline: chosen })}
            />
          )}
          <Verdict forecast={forecast} />
          {count === 1 && (
            <MessageField
              value={options.message ?? forecast.message.trimEnd()}
              onChange={(message) => change({ message })}
            />
          )}
          <div className="choice-grid">
            {kind === 'cherry-pick' && (
              <Choice
                label="Note the original commit in the message"
                checked={!!options.recordsOrigin}
                onChange={(recordsOrigin) => change({ recordsOrigin })}
              />
            )}
            <Choice
              label="Sign off"
              checked={!!options.signOff}
              onChange={(signOff) => change({ signOff })}
            />
            <Choice
              label="Only stage the changes"
              checked={!options.commit}
              onChange={(stages) => change({ commit: !stages })}
            />
          </div>
        </>
      )}
    </FormDialog>
  );
}
