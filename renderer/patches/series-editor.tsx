import { Inbox } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { SeriesDefaults, SeriesRequest } from '../../core/service/contract/patches';
import { revealControls } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { Choice, TextArea, TextInput } from '../ui/controls';
import { countOf } from '../ui/format';
import { EmptyState, LoadingState, Notice } from '../ui/states';
import { LineField, PatchList, PatchPreview } from './parts';

export interface SeriesDialogProps {
  defaults: SeriesDefaults;
  close: () => void;
}

/** The state of a dialog about a series, and what the engine makes of it. */
export function useSeries(defaults: SeriesDefaults) {
  const [series, setSeries] = useState(defaults.series);
  const [lastCover, setLastCover] = useState(defaults.cover);
  const [chosen, show] = useState(0);
  const { answer: preview, failure } = useAnswer('patches.preview', { series, shown: chosen });
  const count = preview?.patches.length ?? 0;
  const change = (changed: Partial<SeriesRequest>) => {
    setSeries({ ...series, ...changed });
    if (changed.cover) setLastCover(changed.cover);
  };
  return {
    series,
    change,
    lastCover,
    preview,
    failure,
    count,
    shown: Math.min(chosen, count - 1),
    show,
  };
}

type SeriesState = ReturnType<typeof useSeries>;

const ticks = [
  ['signOff', 'Sign off'],
  ['notes', 'Notes'],
  ['binary', 'Binary files'],
  ['namesBase', 'Base commit'],
] as const;

function SeriesOptions({ series, change, lastCover, show }: SeriesState) {
  return (
    <>
      <div className="patch-fields in-pairs">
        <LineField
          label="After"
          placeholder="the beginning"
          value={series.since}
          onChange={(since) => change({ since })}
        />
        <LineField
          label="Up to"
          placeholder="HEAD"
          value={series.until}
          onChange={(until) => change({ until })}
        />
        <LineField
          label="Prefix"
          value={series.subjectPrefix}
          onChange={(subjectPrefix) => change({ subjectPrefix })}
        />
        <LineField
          label="Version"
          placeholder="1"
          value={series.reroll}
          onChange={(reroll) => change({ reroll })}
        />
      </div>
      <div className="choice-grid">
        <Choice
          label="Cover letter"
          checked={series.cover !== null}
          onChange={(checked) => {
            change({ cover: checked ? lastCover : null });
            show(0);
          }}
        />
        {ticks.map(([key, label]) => (
          <Choice
            key={key}
            label={label}
            checked={series[key]}
            onChange={(checked) => change({ [key]: checked })}
          />
        ))}
      </div>
    </>
  );
}

function ShownMail({ series: { cover }, change, preview, failure, count, shown }: SeriesState) {
  if (failure) return <Notice tone="warning">{revealControls(failure.message)}</Notice>;
  if (!preview) return <LoadingState label="Writing the patches" />;
  if (count === 0) {
    return (
      <EmptyState icon={Inbox} title="No patches in this range">
        {preview.mergeCount > 0
          ? 'A merge cannot be a patch.'
          : 'Choose an earlier commit to start after.'}
      </EmptyState>
    );
  }
  return (
    <>
      {cover && shown === 0 && (
        <>
          <TextInput
            aria-label="Subject of the cover letter"
            placeholder="What the series does"
            value={cover.subject}
            onChange={({ target }) => change({ cover: { ...cover, subject: target.value } })}
          />
          <TextArea
            aria-label="Text of the cover letter"
            placeholder="Why, and what a reviewer should know"
            rows={3}
            value={cover.text}
            onChange={({ target }) => change({ cover: { ...cover, text: target.value } })}
          />
        </>
      )}
      <PatchPreview key={shown} {...preview.shown} />
    </>
  );
}

/** `children` stand above the mail that is shown. */
export function SeriesEditor({ state, children }: { state: SeriesState; children?: ReactNode }) {
  const { series, preview, count, shown, show } = state;
  const first = series.cover ? 0 : 1;
  const merges = preview?.mergeCount ? `, leaving out ${countOf(preview.mergeCount, 'merge')}` : '';
  return (
    <div className="patch-columns">
      <div>
        <SeriesOptions {...state} />
        <PatchList
          title={countOf(Math.max(count + first - 1, 0), 'patch', 'patches') + merges}
          patches={preview?.patches ?? []}
          markOf={(_, at) => at + first}
          {...{ shown, onShow: show }}
        />
      </div>
      <div>
        {children}
        <ShownMail {...state} />
      </div>
    </div>
  );
}
