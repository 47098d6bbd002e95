import { hierarchy, treemap } from 'd3-hierarchy';
import { Eraser } from 'lucide-react';
import { useState } from 'react';
import type { FileWeight, Weights } from '../../core/service/contract/health';
import { displayName } from '../../core/service/model/text';
import { canFilter } from '../filtering/feature';
import { Button } from '../ui/controls';
import { countOf, formatCount, formatSize } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import { useWidth } from '../ui/use-width';
import { Card, Status } from './parts';
import { useHealth } from './store';
import { examine } from './work';

const chartHeight = 220;

interface Choosing {
  files: FileWeight[];
  chosen: readonly string[];
  toggle: (path: string) => void;
}

async function removeFromHistory(paths: string[]): Promise<void> {
  await (await import('../filtering/dialogs')).askToFilter({ paths });
  await examine();
}

export function LargestFilesCard() {
  const weights = useHealth((state) => state.weights);
  const [marked, setMarked] = useState<string[]>([]);
  const files = weights.answer?.files ?? [];
  const chosen = marked.filter((path) => files.some((file) => file.path === path));
  const toggle = (path: string) =>
    setMarked(chosen.includes(path) ? chosen.filter((it) => it !== path) : [...chosen, path]);
  const button = files.length > 0 && (
    <Button
      size="small"
      icon={Eraser}
      disabled={chosen.length === 0 || !canFilter()}
      onClick={() => void removeFromHistory(chosen).catch(reportFailure)}
    >
      Remove {chosen.length > 0 && countOf(chosen.length, 'File')} from History…
    </Button>
  );
  return (
    <Card title="Largest files in history" actions={button}>
      <Status of={weights} />
      {weights.failure?.code === 'cancelled' && <p className="muted">Measuring was cancelled.</p>}
      {weights.answer && files.length === 0 && (
        <p className="muted">No file has been committed yet.</p>
      )}
      {weights.answer && files.length > 0 && (
        <>
          <Caption {...weights.answer} />
          <Chart {...{ files, chosen, toggle }} />
          <Table {...{ files, chosen, toggle }} />
        </>
      )}
    </Card>
  );
}

function Caption({ kinds, files, pathCount }: Weights) {
  const shown = files.reduce((sum, { storedBytes }) => sum + storedBytes, 0);
  return (
    <div className="health-line muted">
      <span className="spacer">
        All versions, as compressed.{' '}
        {files.length < pathCount
          ? `These ${files.length} of ${formatCount(pathCount)} paths take ${formatSize(shown)} of ${formatSize(kinds.blob.bytes)}`
          : `They take ${formatSize(shown)}`}
        ; commits and folders take {formatSize(kinds.commit.bytes + kinds.tree.bytes)} more.
      </span>
      <span className="health-key">Current</span>
      <span className="health-key is-past">Only in history</span>
    </div>
  );
}

/** The table says the same to a keyboard and a screen reader. */
function Chart({ files, chosen, toggle }: Choosing) {
  const [frame, width] = useWidth<HTMLDivElement>();
  type Node = Partial<FileWeight> & { children?: FileWeight[] };
  const root = hierarchy<Node>({ children: files }).sum(({ storedBytes = 0 }) => storedBytes);
  const tiles = treemap<Node>()
    .size([width, chartHeight])
    .paddingInner(2)
    .round(true)(root)
    .leaves();
  return (
    <div ref={frame} className="health-chart" style={{ height: chartHeight }} aria-hidden>
      {tiles.map(({ x0, x1, y0, y1, data: { path = '', storedBytes = 0, isInHead } }) => (
        <div
          key={path}
          className={`health-tile ${isInHead ? '' : 'is-past'} ${chosen.includes(path) ? 'is-chosen' : ''}`}
          style={{ left: x0, top: y0, width: x1 - x0, height: y1 - y0 }}
          title={`${displayName(path)}: ${formatSize(storedBytes)}`}
          onClick={() => toggle(path)}
        >
          {x1 - x0 > 52 && y1 - y0 > 38 && (
            <>
              <span className="truncate">{displayName(path.slice(path.lastIndexOf('/') + 1))}</span>
              <span className="truncate">{formatSize(storedBytes)}</span>
            </>
          )}
        </div>
      ))}
    </div>
  );
}

function Table({ files, chosen, toggle }: Choosing) {
  return (
    <table className="health-table">
      <thead>
        <tr>
          <th>Path</th>
          <th>Versions</th>
          <th>Largest</th>
          <th>Stored</th>
        </tr>
      </thead>
      <tbody>
        {files.map(({ path, versionCount, largestVersion, storedBytes, isInHead }) => (
          <tr key={path} className={chosen.includes(path) ? 'is-chosen' : ''}>
            <td>
              <label className="health-line">
                <input
                  type="checkbox"
                  checked={chosen.includes(path)}
                  onChange={() => toggle(path)}
                />
                <span className="truncate">{displayName(path)}</span>
                {!isInHead && <span className="health-tag is-past">Only in history</span>}
              </label>
            </td>
            <td className="muted">{formatCount(versionCount)}</td>
            <td className="muted">{formatSize(largestVersion)}</td>
            <td>{formatSize(storedBytes)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
