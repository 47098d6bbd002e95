import { useState } from 'react';
import type { PlannedStep } from '../../core/service/contract/rebase';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { Choice, Segmented } from '../ui/controls';
import { shortId } from '../ui/format';
import { stepFor, withStep, type OneCommit } from './quick-dialogs';
import { MessageBox, QuickFrame, type QuickEdit } from './quick-frame';

const ways = [
  { value: 'files', label: 'By files' },
  { value: 'lines', label: 'By lines' },
] as const;

const statusWords: Record<string, string | undefined> = { A: 'added', D: 'deleted' };

export function SplitDialog({ id, close }: OneCommit) {
  const { answer: files = [] } = useAnswer('rebase.files', { id });
  const [chosenWay, setWay] = useState<'files' | 'lines'>();
  const [ticked, setTicked] = useState<string[]>();
  const [first, setFirst] = useState('');
  const [second, setSecond] = useState<string>();
  const way = chosenWay ?? (files.length === 1 ? 'lines' : 'files');
  const paths = ticked ?? files.slice(0, 1).map(({ path }) => path);
  const tick = (path: string, isOn: boolean) =>
    setTicked(isOn ? [...paths, path] : paths.filter((it) => it !== path));

  const edit = (steps: PlannedStep[]): QuickEdit => {
    const step = stepFor(steps, id);
    const common = { key: step.key, what: shortId(id) };
    const choice = <Segmented label="How to split" options={ways} value={way} onChange={setWay} />;
    if (way === 'lines') {
      const fields = (
        <>
          <div>{choice}</div>
          <p>
            The rebase stops at this commit with its changes staged. In Changes, unstage the lines
            that come later and commit the rest, as often as you like. Continue commits what is
            staged last under the present message.
          </p>
        </>
      );
      return { ...common, fields, steps: withStep(steps, { ...step, verb: 'split' }) };
    }
    const message = second ?? step.commit!.message;
    const isIncomplete = paths.length === 0;
    const fields = (
      <>
        <div>{choice}</div>
        <fieldset className="rebase-files">
          <legend>Files of the first commit. The others stay in the second.</legend>
          <div>
            {files.map(({ path, status }) => (
              <Choice
                key={path}
                label={
                  <>
                    {displayName(path)} <span className="muted">{statusWords[status]}</span>
                  </>
                }
                checked={paths.includes(path)}
                onChange={(isOn) => tick(path, isOn)}
              />
            ))}
          </div>
        </fieldset>
        <div className="rebase-messages">
          <MessageBox autoFocus label="First message" rows={2} value={first} onChange={setFirst} />
          <MessageBox label="Second message" rows={2} value={message} onChange={setSecond} />
        </div>
      </>
    );
    const split = {
      ...step,
      verb: 'split',
      message,
      firstPart: { paths, message: first },
    } as const;
    return {
      ...common,
      fields,
      isIncomplete,
      steps: isIncomplete ? steps : withStep(steps, split),
    };
  };
  return (
    <QuickFrame
      title={`Split ${shortId(id)}`}
      verb="Split"
      past="Split"
      range={{ from: [id] }}
      {...{ edit, close }}
    />
  );
}
