import { splitLines } from '../../format/text/lines';
import { listThree, type Side, type Three } from '../../merge/sides';
import { Alignment, keyOf, type AlignedRegion } from './alignment';
import { isUntouched, markerSizeIn, withoutNeighbours } from './marked-text';
import { decodeVersions } from './text-format';

interface TextRequest {
  /** As they would be checked out. */
  versions: Three<Buffer>;
  /** Null where no line merge has been tried, and one is to be made. */
  working: Buffer | null;
  /** The file as rerere would resolve it. */
  remembered?: Buffer | null;
  declaredEncoding?: string;
  markerSize: number;
  /** For markers that the working file does not have. */
  labels: Record<Side, string>;
}

/** Beyond this an editor is no help, and a whole version is chosen. */
const maxTextSize = 32 * 2 ** 20;

/** All that the three-pane editor needs. Null where the versions are not text. */
export function modelText(request: TextRequest) {
  const { versions, working, labels } = request;
  const all = [
    working ?? versions.ours,
    ...listThree(versions),
    request.remembered ?? Buffer.alloc(0),
  ];
  const decoded = all.some(({ length }) => length > maxTextSize)
    ? null
    : decodeVersions(all, request.declaredEncoding);
  if (!decoded) return null;
  const [onDisk, base, ours, theirs, remembered] = decoded.texts;
  const markerSize = markerSizeIn(onDisk, [ours, theirs], request.markerSize);
  const alignment = new Alignment({ base, ours, theirs });
  const mark = (region: Three<AlignedRegion['base']>) =>
    markersFor(alignment.textsOf(region), markerSize, labels);
  const result = working
    ? onDisk
    : alignment.regions
        .map((it) => (it.kind === 'conflict' ? mark(it) : alignment.cleanTextOf(it)))
        .join('');
  const recalled = new Map(
    request.remembered
      ? withTexts(alignment, remembered, markerSize).map(([it, text]) => [keyOf(it), text])
      : [],
  );
  const regions = withTexts(alignment, result, markerSize).map(([region, text]) => {
    if (region.kind !== 'conflict') return region;
    return {
      ...region,
      marked: isUntouched(text, alignment.textsOf(region), markerSize) ? text : mark(region),
      simple: alignment.proposalFor(region),
      remembered: recalled.get(keyOf(region)),
    };
  });
  return { base, ours, theirs, result, regions, format: decoded.format, markerSize };
}

function withTexts(alignment: Alignment, result: string, markerSize: number) {
  const lines = splitLines(result);
  return alignment
    .locate(result, markerSize)
    .flatMap((region) => withoutNeighbours(region, { alignment, lines, markerSize }))
    .map(
      (region) => [region, lines.slice(region.result.start, region.result.end).join('')] as const,
    );
}

function markersFor(
  { ours, theirs }: Three<string>,
  markerSize: number,
  labels: TextRequest['labels'],
): string {
  const lineEnd = /\r?\n/.exec(ours + theirs)?.[0] ?? '\n';
  const ended = (text: string) => (text === '' || text.endsWith('\n') ? text : text + lineEnd);
  // The file's encoding may have no letters beyond ASCII.
  const marker = (character: string, label = '') =>
    ended(`${character.repeat(markerSize)} ${label.replace(/[^ -~]/g, '?')}`.trimEnd());
  return (
    marker('<', labels.ours) +
    ended(ours) +
    marker('=') +
    ended(theirs) +
    marker('>', labels.theirs)
  );
}
