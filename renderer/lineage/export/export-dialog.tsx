import { useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { HistoryView } from '../../../core/service/contract/history';
import { CallError } from '../../api/client';
import { usePreference } from '../../api/preferences';
import { useAnswer } from '../../api/use-answer';
import { useApp } from '../../app/store';
import { commitList, useHistory } from '../../history/store';
import { useRefs } from '../../refs/store';
import { Segmented } from '../../ui/controls';
import { FormDialog, showDialog } from '../../ui/dialog';
import { countOf, formatCount } from '../../ui/format';
import { saveFile } from '../../ui/save-file';
import { LoadingState, Notice } from '../../ui/states';
import './export-dialog.css';
import { paintPicture, toPng, toSvg } from './formats';
import { pictureOf, type Picture } from './picture';

interface Stretch {
  label: string;
  start: number;
  count: number;
}

const mostRows = 1000;
const rowsWithoutList = 30;
const previewWidth = 720;
const formats = [
  { value: 'svg', label: 'SVG' },
  { value: 'png', label: 'PNG' },
];

function stretchesOf({ rowCount }: HistoryView): Stretch[] {
  const { first = 0, end = rowsWithoutList } = commitList.current?.viewport() ?? {};
  const start = Math.max(first, 0);
  const inSight = Math.max(1, Math.min(end, rowCount) - start);
  const longer = [100, mostRows]
    .filter((count) => count > inSight && start + count < rowCount)
    .map((count) => ({ label: `${formatCount(count)} from here`, start, count }));
  const whole = { label: `All ${formatCount(rowCount)}`, start: 0, count: rowCount };
  return [
    { label: `${formatCount(inSight)} in sight`, start, count: inSight },
    ...longer,
    ...(rowCount > inSight && rowCount <= mostRows ? [whole] : []),
  ];
}

export async function askToExport(): Promise<void> {
  const { view } = useHistory.getState();
  if (!view) return;
  const stretches = stretchesOf(view);
  await showDialog((close) => <ExportDialog viewId={view.viewId} {...{ stretches, close }} />);
}

interface ExportDialogProps {
  viewId: number;
  stretches: Stretch[];
  close: () => void;
}

function ExportDialog({ viewId, stretches, close }: ExportDialogProps) {
  const [format, setFormat] = usePreference<string>('history.exportFormat', 'svg');
  const [stretch, setStretch] = useState(stretches[0]);
  const { start, count } = stretch;
  const { answer: page, failure } = useAnswer('history.rows', { viewId, start, count });
  const picture = useMemo(
    () => (page?.rows.length === count ? pictureOf(page, start, useRefs.getState().head) : null),
    [page, start, count],
  );
  const save = async () => {
    const name = `${useApp.getState().repository?.name} graph.${format}`;
    const isSaved = await saveFile(
      name,
      format === 'png' ? await toPng(picture!) : toSvg(picture!),
    );
    if (!isSaved) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
  };
  return (
    <FormDialog
      title="Export the graph"
      width={previewWidth + 54}
      submitLabel="Save…"
      canSubmit={!!picture}
      onSubmit={save}
      onClose={close}
    >
      <div className="export-choices">
        <span className="muted">Commits</span>
        <Segmented
          label="Commits"
          value={stretch}
          options={stretches.map((value) => ({ value, label: value.label }))}
          onChange={setStretch}
        />
        <span className="spacer" />
        <span className="muted">Format</span>
        <Segmented label="Format" value={format} options={formats} onChange={setFormat} />
      </div>
      <div className="export-preview" role="group" aria-label="Preview" tabIndex={0}>
        {picture ? (
          <Preview picture={picture} label={`The graph of ${countOf(count, 'commit')}`} />
        ) : (
          !failure && <LoadingState label="Drawing the graph" />
        )}
      </div>
      {failure && <Notice tone="danger">{failure.message}</Notice>}
    </FormDialog>
  );
}

function Preview({ picture, label }: { picture: Picture; label: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const scale = Math.min(1, (previewWidth * devicePixelRatio) / picture.width);
    paintPicture(canvas.current!, picture, scale);
  }, [picture]);
  return <canvas ref={canvas} role="img" aria-label={label} />;
}
