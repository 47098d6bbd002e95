import type { CommitRow, HistoryPage } from '../../../core/service/contract/history';
import type { RefsSnapshot, RefSummary } from '../../../core/service/contract/refs';
import { displayLine, displayName } from '../../../core/service/model/text';
import {
  laneX,
  textIndent,
  traceArrow,
  traceArrowHead,
  traceLine,
} from '../../history/graph-painter';
import { rowHeight } from '../../history/pages';
import { formatCount, formatDay, shortId } from '../../ui/format';

interface Outline {
  /** In SVG's notation. */
  path: string;
  fill?: string;
  stroke?: string;
  width?: number;
  dashes?: number[];
}

interface Words {
  text: string;
  x: number;
  /** Of the baseline. */
  y: number;
  fill: string;
  size: number;
  weight: number;
  family: string;
}

/** A drawing that owes nothing to the page, in the order in which it is painted. */
export interface Picture {
  width: number;
  height: number;
  shapes: (Outline | Words)[];
}

type Font = Pick<Words, 'size' | 'weight' | 'family'>;

const subjectWidth = 640;
const columnWidths = { author: 170, date: 100, id: 72 };
const widestLabel = 200;
/** Room for a viewer that lacks our font and takes a wider one. */
const slack = 1.06;

export const fontOf = ({ weight, size, family }: Font) => `${weight} ${size}px ${family}`;

class PathText {
  path = '';
  moveTo = (...point: number[]) => void (this.path += `M${point.join(' ')}`);
  lineTo = (...point: number[]) => void (this.path += `L${point.join(' ')}`);
  bezierCurveTo = (...points: number[]) => void (this.path += `C${points.join(' ')}`);
}

function traced(trace: (pen: PathText) => void): string {
  const pen = new PathText();
  trace(pen);
  return pen.path;
}

function box(x: number, y: number, width: number, height: number, radius: number): string {
  const corner = (dx: number, dy: number) =>
    `a${radius} ${radius} 0 0 1 ${dx * radius} ${dy * radius}`;
  const [across, down] = [width - 2 * radius, height - 2 * radius];
  return `M${x + radius} ${y}h${across}${corner(1, 1)}v${down}${corner(-1, 1)}h${-across}${corner(-1, -1)}v${-down}${corner(1, -1)}z`;
}

class Illustrator {
  readonly shapes: Picture['shapes'] = [];
  private readonly style = getComputedStyle(document.documentElement);
  private readonly ruler = document.createElement('canvas').getContext('2d')!;

  constructor(private readonly head: RefsSnapshot['head']) {}

  token(name: string): string {
    return this.style.getPropertyValue(`--${name}`).trim();
  }

  lines({ lines, arrows, rows }: HistoryPage, first: number): void {
    for (const line of [...lines].reverse()) {
      const path = traced((pen) => traceLine(pen, line, first, first + rows.length));
      this.shapes.push({ path, stroke: this.token(`lane-${line.colour}`) });
    }
    for (const arrow of arrows) {
      const colour = this.token(`lane-${arrow.colour}`);
      const dashes = arrow.targetRow === null ? [0.5, 4] : undefined;
      this.shapes.push({
        path: traced((pen) => traceArrow(pen, arrow, first)),
        stroke: colour,
        dashes,
      });
      if (dashes) continue;
      this.shapes.push({ path: traced((pen) => traceArrowHead(pen, arrow, first)), fill: colour });
    }
  }

  row(commit: CommitRow, y: number, columnsStart: number): void {
    this.node(commit, y);
    let x = textIndent(commit.width);
    const end = columnsStart - 16;
    const labels = commit.refs.filter((ref) => {
      if (end - x < 2 * widestLabel) return false;
      x += this.label(displayName(ref.shortName), this.lookOf(ref), x, y);
      return true;
    });
    const moreRefs = commit.moreRefs + commit.refs.length - labels.length;
    if (moreRefs > 0) x += this.label(`+${formatCount(moreRefs)}`, this.lookOf(), x, y);
    if (commit.folded) x += this.label(`${formatCount(commit.folded)} folded`, this.lookOf(), x, y);

    const isHead = commit.id === this.head.id;
    const [family, muted] = [this.token('font-ui'), this.token('text-muted')];
    const fill = commit.shape === 'merge' && !isHead ? muted : this.token('text');
    const subject = { x, y: y + 4.5, fill, size: 13, weight: isHead ? 600 : 400, family };
    this.words(displayLine(commit.subject), subject, end - x);
    const small = { y: y + 4, fill: muted, size: 12, weight: 400, family };
    const { author, date, id } = columnWidths;
    const day = commit.authorTime === null ? '' : formatDay(new Date(commit.authorTime * 1000));
    this.words(displayLine(commit.author), { ...small, x: columnsStart }, author - 12);
    this.words(day, { ...small, x: columnsStart + author }, date);
    const code = { ...small, x: columnsStart + author + date, family: this.token('font-code') };
    this.words(shortId(commit.id), code, id);
  }

  private node({ id, lane, colour, shape, folded }: CommitRow, y: number): void {
    const x = laneX(lane);
    const ink = this.token(shape === 'unreadable' ? 'danger' : `lane-${colour}`);
    const paper = this.token('surface');
    const circle = (radius: number) => box(x - radius, y - radius, 2 * radius, 2 * radius, radius);
    if (id === this.head.id)
      this.shapes.push({ path: circle(7), fill: paper, stroke: ink, width: 1.5 });
    if (folded) {
      this.shapes.push({ path: circle(5.5), fill: ink });
      this.shapes.push({ path: `M${x - 2.5} ${y}h5M${x} ${y - 2.5}v5`, stroke: paper, width: 1.5 });
    } else if (shape === 'commit') this.shapes.push({ path: circle(4), fill: ink });
    else this.shapes.push({ path: circle(3.75), fill: paper, stroke: ink });
  }

  /** The tokens of its background, its border and its text. */
  private lookOf(ref?: RefSummary): string[] {
    if (ref?.kind === 'tag') return ['tag', 'tag-border', 'tag-text'];
    if (ref?.kind !== 'branch') return ['surface', 'border-strong', 'text-muted'];
    const isCurrent = ref.name === this.head.branch;
    return isCurrent ? ['accent', 'accent', 'on-accent'] : ['accent-soft', 'accent', 'accent-text'];
  }

  /** Gives the room that it took. */
  private label(name: string, look: string[], x: number, y: number): number {
    const [fill, stroke, ink] = look.map((token) => this.token(token));
    const font = { size: 11, weight: 500, family: this.token('font-ui') };
    const text = this.fitted(name, font, widestLabel);
    const width = Math.ceil(this.measure(text, font)) + 11;
    this.shapes.push({ path: box(x + 0.5, y - 8.5, width, 17, 4.5), fill, stroke, width: 1 });
    this.shapes.push({ ...font, text, x: x + 6.5, y: y + 4, fill: ink });
    return width + 6;
  }

  private words(text: string, look: Omit<Words, 'text'>, room: number): void {
    if (text !== '') this.shapes.push({ ...look, text: this.fitted(text, look, room) });
  }

  private measure(text: string, font: Font): number {
    this.ruler.font = fontOf(font);
    return this.ruler.measureText(text).width * slack;
  }

  private fitted(text: string, font: Font, room: number): string {
    const characters = [...text];
    let shown = text;
    for (let width = this.measure(text, font); width > room && characters.length > 0;) {
      characters.length = Math.floor((characters.length * room) / width);
      shown = `${characters.join('')}…`;
      width = this.measure(shown, font);
    }
    return shown;
  }
}

/** The rows of a page that starts at row `first`, in the colours of the present theme. */
export function pictureOf(page: HistoryPage, first: number, head: RefsSnapshot['head']): Picture {
  const columnsStart = textIndent(Math.max(...page.rows.map((row) => row.width))) + subjectWidth;
  const width = columnsStart + columnWidths.author + columnWidths.date + columnWidths.id;
  const height = page.rows.length * rowHeight;
  const illustrator = new Illustrator(head);
  const { shapes } = illustrator;
  shapes.push({ path: `M0 0H${width}V${height}H0z`, fill: illustrator.token('surface') });
  illustrator.lines(page, first);
  for (const [nth, commit] of page.rows.entries()) {
    illustrator.row(commit, (nth + 0.5) * rowHeight, columnsStart);
  }
  return { width, height, shapes };
}
