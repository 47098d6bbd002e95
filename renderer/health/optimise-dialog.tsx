import { useState } from 'react';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { MoreOptions, notACount, parseCount, TextField } from '../ui/fields';
import { Notice } from '../ui/states';
import './health.css';
import { optimise } from './work';

const longestChain = 4095;

export function askToOptimise(): Promise<void> {
  return showDialog((close) => <OptimiseDialog close={close} />);
}

function OptimiseDialog({ close }: { close: () => void }) {
  const grace = useAnswer('health.gracePeriod', {}).answer;
  const [prune, setPrune] = useState<'usual' | 'now' | 'never'>('usual');
  const [recompresses, setRecompresses] = useState(false);
  const [windowText, setWindow] = useState('');
  const [depthText, setDepth] = useState('');
  const [window, depth] = [windowText, depthText].map(parseCount);
  const problemOf = (count = 1) =>
    Number.isNaN(count) ? notACount : count > longestChain ? `At most ${longestChain}.` : null;
  const choices = [
    [
      'usual',
      grace
        ? `Delete those older than “${displayName(grace)}”`
        : 'Delete those older than two weeks',
      'As Git does. Old reflog entries expire first: by default after 90 days, or 30 if their commits are on no branch.',
    ],
    ['never', 'Keep them all', 'Nothing is deleted, and no reflog entry expires.'],
    ['now', 'Delete them all now', 'What reflogs and undo still hold stays.'],
  ] as const;
  return (
    <FormDialog
      title="Optimise the repository"
      width={500}
      submitLabel={prune === 'now' ? 'Optimise and Delete' : 'Optimise'}
      danger={prune === 'now'}
      canSubmit={!problemOf(window) && !problemOf(depth)}
      onSubmit={() => void optimise({ prune, recompresses, window, depth })}
      onClose={close}
    >
      <p>
        Gathers objects into one pack and refs into one file, and indexes history for quicker walks
        and file histories. You can go on working meanwhile.
      </p>
      <fieldset className="choices">
        <legend>Lost commits and other unreachable objects</legend>
        {choices.map(([value, label, hint]) => (
          <Choice
            key={value}
            type="radio"
            name="prune"
            {...{ label, hint }}
            checked={prune === value}
            onChange={() => setPrune(value)}
          />
        ))}
      </fieldset>
      {prune === 'now' && (
        <Notice tone="warning">
          Dropped stashes and deleted branches that no reflog remembers go for good. Let other Git
          programs finish first: what one has written and not yet put on a branch goes too.
        </Notice>
      )}
      <MoreOptions>
        <Choice
          label="Compress everything anew"
          hint="Often smaller, and many times slower."
          checked={recompresses}
          onChange={setRecompresses}
        />
        <div className="health-pair">
          <TextField
            label="Window"
            hint="Objects that each is compared with"
            placeholder={recompresses ? '250' : '10'}
            value={windowText}
            error={problemOf(window)}
            onChange={setWindow}
          />
          <TextField
            label="Depth"
            hint="The longest chain of deltas"
            placeholder="50"
            value={depthText}
            error={problemOf(depth)}
            onChange={setDepth}
          />
        </div>
      </MoreOptions>
    </FormDialog>
  );
}
