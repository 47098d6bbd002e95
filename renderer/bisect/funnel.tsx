import { scaleBand, scaleLog } from 'd3-scale';
import { area, curveBumpY } from 'd3-shape';
import type { BisectAnswer, BisectSummary } from '../../core/service/contract/bisect';
import { countOf, formatCount } from '../ui/format';
import { useWidth } from '../ui/use-width';
import { wordOf } from './store';

const height = 92;
const narrowest = 8;

type Span = [left: number, right: number];

interface Stage {
  kept: Span;
  /** What the answer cleared: older commits lie to the left. */
  cleared?: Span;
  /** None for a step that is yet to come. */
  answer?: BisectAnswer;
}

/** Widths are logarithmic, so that every halving takes off as much, and the last ones still show. */
function stagesOf({ answers, suspectCount, stepsLeft }: BisectSummary, width: number): Stage[] {
  const counted = answers.filter(({ verdict, remaining }) => remaining && verdict !== 'skip');
  const most = Math.max(2, ...counted.map(({ remaining }) => remaining!));
  const widthOf = scaleLog([1, most], [narrowest, width]).clamp(true);
  const stages: Stage[] = [];
  let [left, right] = [0, width];
  for (const answer of counted) {
    const cut = Math.max(0, right - left - widthOf(answer.remaining!));
    const isOlder = answer.verdict === 'good';
    const cleared: Span = isOlder ? [left, left + cut] : [right - cut, right];
    if (isOlder) left += cut;
    else right -= cut;
    stages.push({ kept: [left, right], cleared, answer });
  }
  for (let step = 1; step <= stepsLeft; step++) {
    const inset = (right - left - widthOf(suspectCount ** (1 - step / stepsLeft))) / 2;
    stages.push({ kept: [left + inset, right - inset] });
  }
  return stages;
}

/** The suspects after each answer, from the top down, and fainter the steps that are left. */
export function Funnel({ bisect }: { bisect: BisectSummary }) {
  const [frame, width] = useWidth<HTMLDivElement>();
  const stages = width > 0 ? stagesOf(bisect, width) : [];
  const rows = scaleBand(
    [...stages.keys()],
    [0, Math.min(height, stages.length * 24)],
  ).paddingInner(0.3);
  const current = stages.filter(({ answer }) => answer).length - 1;
  const outline = area<Stage>()
    .x0(({ kept }) => kept[0])
    .x1(({ kept }) => kept[1])
    .y((_, nth) => rows(nth)! + rows.bandwidth() / 2)
    .curve(curveBumpY);
  const bar = (nth: number, [left, right]: Span, className: string) => (
    <rect
      className={className}
      rx={Math.min(3, rows.bandwidth() / 2)}
      x={left}
      y={rows(nth)}
      width={Math.max(0, right - left)}
      height={rows.bandwidth()}
    />
  );
  const counts = bisect.answers.flatMap(({ remaining }) =>
    remaining ? formatCount(remaining) : [],
  );
  return (
    <div ref={frame} className="bisect-funnel">
      <svg
        width={width}
        height={rows.range()[1]}
        role="img"
        aria-label={`Suspects after each answer: ${counts.join(', ')}`}
      >
        <path d={outline(stages) ?? ''} />
        {stages.map(({ kept, cleared, answer }, nth) => (
          <g key={nth}>
            {answer && (
              <title>{`${wordOf(answer.verdict, bisect)}: ${countOf(answer.remaining!, 'suspect')} left`}</title>
            )}
            {bar(nth, kept, nth === current ? 'current' : answer ? 'past' : 'future')}
            {answer &&
              cleared &&
              bar(
                nth,
                answer.verdict === 'good'
                  ? [cleared[0], cleared[1] - 2]
                  : [cleared[0] + 2, cleared[1]],
                answer.verdict,
              )}
          </g>
        ))}
      </svg>
    </div>
  );
}
