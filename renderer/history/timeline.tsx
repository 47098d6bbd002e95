import { max, minIndex } from 'd3-array';
import { brushX, type D3BrushEvent } from 'd3-brush';
import { scaleSqrt, scaleTime, type ScaleTime } from 'd3-scale';
import { select } from 'd3-selection';
import { area, curveMonotoneX } from 'd3-shape';
import { memo, useEffect, useMemo, useRef, useState, type PointerEvent } from 'react';
import type { Timeline as TimelineData } from '../../core/service/contract/history';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { useSearch } from '../search/store';
import { countOf, formatDay } from '../ui/format';
import { useWidth } from '../ui/use-width';
import { selectRow } from './navigation';
import { commitList, setRange, useHistory } from './store';
import './timeline.css';

const chartHeight = 30;
const tagsHeight = 5;
const hitHeight = 12;
const height = 50;
const inset = 12;
/** A pointer this near a tag or a hit, in pixels, means that. */
const tagReach = 4;

type Scale = ScaleTime<number, number>;

export function Timeline() {
  const view = useHistory((state) => state.view);
  const [data, setData] = useState<TimelineData | null | undefined>();
  const [ref, width] = useWidth<HTMLDivElement>();
  useEffect(() => {
    if (!view?.isComplete) return;
    const controller = new AbortController();
    // The list explains any failure; the timeline only stays as it was.
    call('history.timeline', { viewId: view.viewId }, controller).then(setData, () => undefined);
    return () => controller.abort();
  }, [view]);
  return (
    <div ref={ref} className="timeline" style={{ height }}>
      {data && width > 4 * inset && <Chart data={data} width={width} />}
      {data === null && (
        <p className="muted">The timeline needs commits from more than one moment.</p>
      )}
    </div>
  );
}

function Chart({ data, width }: { data: TimelineData; width: number }) {
  const x = useMemo(
    () => scaleTime([data.start * 1000, data.end * 1000], [inset, width - inset]).clamp(true),
    [data, width],
  );
  const brushLayer = useRef<SVGGElement>(null);
  const [pointer, setPointer] = useState<Spot | null>(null);

  useEffect(() => {
    const layer = select(brushLayer.current!);
    const brush = brushX().extent([
      [0, 0],
      [width, height],
    ]);
    brush.on('end', ({ selection, sourceEvent }: D3BrushEvent<unknown>) => {
      if (!(sourceEvent instanceof MouseEvent)) return;
      const [from, to] = (selection ?? [0, 0]) as [number, number];
      const { left, top } = brushLayer.current!.ownerSVGElement!.getBoundingClientRect();
      if (to - from > tagReach) limitToDates(x.invert(from), x.invert(to));
      else
        selectRow(
          spotAt(data, x, sourceEvent.clientX - left, sourceEvent.clientY - top).row,
          'jump',
        );
      layer.call((group) => brush.clear(group));
      commitList.current?.focus();
    });
    layer.call(brush);
  }, [data, x, width]);

  const onPointerMove = ({ clientX, clientY, currentTarget }: PointerEvent) => {
    const { left, top } = currentTarget.getBoundingClientRect();
    setPointer(spotAt(data, x, clientX - left, clientY - top));
  };
  const span = `${formatDay(x.domain()[0])} to ${formatDay(x.domain()[1])}`;
  return (
    <>
      <svg
        width={width}
        height={height}
        role="img"
        aria-label={`Commits over time, ${span}. Click to jump; drag to limit the dates.`}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setPointer(null)}
      >
        <Backdrop data={data} x={x} width={width} />
        <InSight x={x} />
        <Hits x={x} />
        {pointer && (
          <rect
            className="timeline-cursor"
            x={pointer.x}
            width={1}
            height={chartHeight + tagsHeight}
          />
        )}
        <g ref={brushLayer} />
      </svg>
      {pointer && (
        <div
          className="timeline-tip"
          style={
            pointer.x < width / 2 ? { left: pointer.x + 10 } : { right: width - pointer.x + 10 }
          }
        >
          {pointer.label}
        </div>
      )}
    </>
  );
}

const Backdrop = memo(function Backdrop({
  data,
  x,
  width,
}: {
  data: TimelineData;
  x: Scale;
  width: number;
}) {
  const { counts, tags } = data;
  const y = scaleSqrt([0, max(counts) ?? 1], [chartHeight, 4]);
  const step = (width - 2 * inset) / (counts.length - 1);
  const shape = area<number>((_, bin) => inset + bin * step, chartHeight, y).curve(curveMonotoneX);
  const ticks = x.ticks(Math.floor(width / 90));
  const tagMarks = new Set(tags.map(({ time }) => Math.round(x(time * 1000))));
  return (
    <>
      <path className="timeline-area" d={shape(counts) ?? ''} />
      <path className="timeline-edge" d={shape.lineY1()(counts) ?? ''} />
      <path
        className="timeline-tags"
        d={[...tagMarks].map((at) => `M${at} ${chartHeight + 1}h1.5v4h-1.5z`).join('')}
      />
      {ticks.map((tick) => (
        <text key={+tick} x={Math.max(24, Math.min(x(tick), width - 24))} y={height - 4}>
          {tickLabel(tick, ticks)}
        </text>
      ))}
    </>
  );
});

/** As fine as the ticks need, and in the words of the list's dates. */
function tickLabel(tick: Date, ticks: Date[]): string {
  const [month, day, year] = formatDay(tick).split(/,? /);
  const clock = tick.toTimeString().slice(0, ticks.some((it) => it.getSeconds() > 0) ? 8 : 5);
  if (/[1-9]/.test(clock)) return clock;
  if (ticks.some((it) => it.getDate() > 1 || it.getHours() > 0)) return `${month} ${day}`;
  return tick.getMonth() === 0 ? year : month;
}

function Hits({ x }: { x: Scale }) {
  const moments = useSearch(({ placed }) => placed?.moments);
  const outline = useMemo(() => {
    const places = new Set(moments?.map(({ time }) => Math.round(x(time * 1000))));
    return [...places]
      .map((at) => `M${at - 1} ${chartHeight}v-${hitHeight}h2v${hitHeight}z`)
      .join('');
  }, [moments, x]);
  return outline && <path className="timeline-hits" d={outline} />;
}

function InSight({ x }: { x: Scale }) {
  const times = useHistory((state) => state.timesInSight);
  if (!times) return null;
  const [from, to] = times.map((time) => x(time * 1000));
  return (
    <rect
      className="timeline-sight"
      x={from - 2}
      y={2}
      width={to - from + 4}
      height={chartHeight - 2}
      rx={2}
    />
  );
}

interface Spot {
  x: number;
  row: number;
  label: string;
}

/** Below the chart the pointer finds tags; on it, the hits of a search, and dates. */
function spotAt(
  { start, end, counts, rows, tags }: TimelineData,
  x: Scale,
  atX: number,
  atY: number,
): Spot {
  const tag = tags[minIndex(tags, ({ time }) => Math.abs(x(time * 1000) - atX))];
  if (tag && atY > chartHeight && Math.abs(x(tag.time * 1000) - atX) <= tagReach) {
    const label = `${displayName(tag.name)} · ${formatDay(new Date(tag.time * 1000))}`;
    return { x: x(tag.time * 1000), row: tag.row, label };
  }
  const moments = useSearch.getState().placed?.moments ?? [];
  const hit = moments[minIndex(moments, ({ time }) => Math.abs(x(time * 1000) - atX))];
  if (hit && Math.abs(x(hit.time * 1000) - atX) <= tagReach) {
    const label = `A match · ${formatDay(new Date(hit.time * 1000))}`;
    return { x: x(hit.time * 1000), row: hit.row, label };
  }
  const date = x.invert(atX);
  const bin = Math.min(
    counts.length - 1,
    Math.floor(((+date / 1000 - start) / (end - start)) * counts.length),
  );
  return {
    x: x(date),
    row: rows[bin],
    label: `Around ${formatDay(date)} · ${countOf(counts[bin], 'commit')}`,
  };
}

function limitToDates(since: Date, until: Date): void {
  const others = useHistory
    .getState()
    .args.filter((arg) => !/^--(since|until|after|before)=/.test(arg));
  const toSecond = (date: Date) => date.toISOString().replace(/\.\d+/, '');
  setRange([`--since=${toSecond(since)}`, `--until=${toSecond(until)}`, ...others]);
}
