import { ArrowRight } from 'lucide-react';
import { useState } from 'react';
import type { MergeForecast } from '../../core/service/contract/merging';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { headPlace, type Place } from '../branches/parts';
import { thenRun } from '../branches/pickers';
import { perform } from '../operations/perform';
import { RefLabel } from '../refs/ref-label';
import { useRefs } from '../refs/store';
import { Button, Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { Notice } from '../ui/states';
import { Awaited, Commits, MessageField, Verdict } from './forecast';
import { MoreMergeOptions, requestOf, StyleChoice, type MergeOptions } from './merge-options';
import { followOutcome, whenOver } from './outcome';

/** `target` is the branch to merge into, where that need not be the current one. */
export function askToMerge(source: Place, target?: RefSummary): Promise<void> {
  const other = target?.name === useRefs.getState().head.branch ? undefined : target;
  return showDialog((close) => <MergeDialog {...{ source, other, close }} isDropped={!!target} />);
}

const nameOf = ({ id, ref }: Place) => (ref ? displayName(ref.shortName) : shortId(id));

function End({ place, role }: { place: Place | null; role: string }) {
  return (
    <>
      {place?.ref ? (
        <RefLabel summary={place.ref} />
      ) : (
        <span className="mono">{place ? nameOf(place) : 'HEAD'}</span>
      )}
      <span className="muted">{role}</span>
    </>
  );
}

/** Rebases the dragged ref or, where that is no branch of the user's, the one that it was dropped on. */
function RebaseInstead({ refs, close }: { refs: RefSummary[]; close: () => void }) {
  const [branch, onto] = refs[0].kind === 'branch' ? refs : [...refs].reverse();
  const ask = async () =>
    (await import('../rebase/dialogs')).askToRebase({ branch: branch.name, onto: onto.name });
  return (
    <Button
      size="small"
      title={`Rebase ${displayName(branch.shortName)} onto ${displayName(onto.shortName)}`}
      onClick={thenRun(close, ask)}
    >
      Rebase Instead…
    </Button>
  );
}

function submitLabelOf(forecast?: MergeForecast): string {
  const verb =
    forecast?.style === 'squash'
      ? 'Squash'
      : forecast?.kind === 'fast-forward'
        ? 'Fast-Forward'
        : 'Merge';
  return forecast?.conflicts.length ? `${verb} and Resolve` : verb;
}

interface MergeDialogProps {
  source: Place;
  other?: RefSummary;
  /** One ref was dropped on another, which may as well mean a rebase. */
  isDropped: boolean;
  close: () => void;
}

function MergeDialog({ source, other, isDropped, close }: MergeDialogProps) {
  const [options, setOptions] = useState<MergeOptions>({ approach: 'usual' });
  const change = (changed: Partial<MergeOptions>) => setOptions({ ...options, ...changed });
  const target = other ? { id: other.id, ref: other } : headPlace();
  const names = { incoming: nameOf(source), here: target ? nameOf(target) : 'this branch' };
  const request = {
    ...requestOf(options),
    sources: [source.ref?.name ?? source.id],
    into: other?.shortName,
  };
  const { answer: forecast, failure } = useAnswer('merge.forecast', request);
  const { obstacles = [], problem, kind, style } = forecast ?? {};
  const canStash =
    !other && obstacles.every(({ reason }) => reason === 'modified' || reason === 'staged');
  const autostash = canStash && !!(options.autostash ?? forecast?.autostash);
  const makesCommit = kind === 'merge' && style !== 'squash';
  const submit = async () => {
    const { commit, signOff, message } = options;
    const input = { ...request, autostash, ...(makesCommit && { commit, signOff, message }) };
    const done = whenOver(`Merged ${names.incoming} into ${names.here}`);
    followOutcome(await perform('merge.start', input, { label: 'Merging', done }));
  };
  const shared = forecast && { names, forecast, options, change };
  return (
    <FormDialog
      title={`Merge ${names.incoming} into ${names.here}`}
      width={620}
      submitLabel={(other ? 'Switch, then ' : '') + submitLabelOf(forecast)}
      canSubmit={
        !!forecast && kind !== 'up-to-date' && !problem && (obstacles.length === 0 || autostash)
      }
      onSubmit={submit}
      onClose={close}
    >
      <div className="merge-ends">
        <End place={source} role="incoming" />
        <ArrowRight size={14} role="img" aria-label="into" />
        <End place={target} role={other ? 'you will switch to it' : 'you are here'} />
        {isDropped && source.ref && target?.ref && (
          <RebaseInstead refs={[source.ref, target.ref]} close={close} />
        )}
      </div>
      {!shared && <Awaited failure={failure} />}
      {kind === 'up-to-date' && (
        <Notice>
          There is nothing to merge: {names.here} has every commit of {names.incoming}.
        </Notice>
      )}
      {shared && kind !== 'up-to-date' && (
        <>
          <Commits title={countOf(forecast.commitCount, 'incoming commit')} forecast={forecast} />
          <Verdict forecast={forecast}>
            {canStash && (
              <Choice
                label="Stash them, and bring them back afterwards"
                checked={autostash}
                onChange={(checked) => change({ autostash: checked })}
              />
            )}
          </Verdict>
          {(problem?.data?.unrelatedHistories === true || options.allowUnrelatedHistories) && (
            <Choice
              label="Allow unrelated histories"
              checked={!!options.allowUnrelatedHistories}
              onChange={(allowUnrelatedHistories) => change({ allowUnrelatedHistories })}
            />
          )}
          <StyleChoice {...shared} />
          {makesCommit && (
            <MessageField
              value={options.message ?? forecast.message.trimEnd()}
              onChange={(message) => change({ message })}
            />
          )}
          <MoreMergeOptions {...shared} />
        </>
      )}
    </FormDialog>
  );
}
