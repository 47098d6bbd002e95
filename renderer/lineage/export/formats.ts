import { fontOf, type Picture } from './picture';

const usualStroke = 2;
/** Beyond this, twice the pixels each way would take too much memory. */
const tallestSharpPicture = 6000;

function svgElement(name: string, attributes: Record<string, string | number | undefined>) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(key, String(value));
  }
  return element;
}

/** Built as a document, never as a string, so that no subject or name can become markup. */
export function toSvg({ width, height, shapes }: Picture): string {
  const svg = svgElement('svg', {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    'stroke-width': usualStroke,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  });
  for (const shape of shapes) {
    if ('text' in shape) {
      const { x, y, fill, size, weight, family } = shape;
      const font = { 'font-size': size, 'font-weight': weight, 'font-family': family };
      const text = svgElement('text', { x, y, fill, ...font });
      // XML has no way to write these.
      text.textContent = shape.text.replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd');
      svg.append('\n', text);
    } else {
      const { path: d, fill = 'none', stroke, width, dashes } = shape;
      const line = { stroke, 'stroke-width': width, 'stroke-dasharray': dashes?.join(' ') };
      svg.append('\n', svgElement('path', { d, fill, ...line }));
    }
  }
  return `${new XMLSerializer().serializeToString(svg)}\n`;
}

export function paintPicture(canvas: HTMLCanvasElement, picture: Picture, scale: number): void {
  canvas.width = Math.round(picture.width * scale);
  canvas.height = Math.round(picture.height * scale);
  const context = canvas.getContext('2d')!;
  context.scale(scale, scale);
  context.lineCap = context.lineJoin = 'round';
  for (const shape of picture.shapes) {
    if (shape.fill) context.fillStyle = shape.fill;
    if ('text' in shape) {
      context.font = fontOf(shape);
      context.fillText(shape.text, shape.x, shape.y);
      continue;
    }
    const path = new Path2D(shape.path);
    if (shape.fill) context.fill(path);
    if (!shape.stroke) continue;
    context.strokeStyle = shape.stroke;
    context.lineWidth = shape.width ?? usualStroke;
    context.setLineDash(shape.dashes ?? []);
    context.stroke(path);
  }
}

export function toPng(picture: Picture): Promise<Blob> {
  const canvas = document.createElement('canvas');
  paintPicture(canvas, picture, picture.height > tallestSharpPicture ? 1 : 2);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('the picture is too large')))),
  );
}
