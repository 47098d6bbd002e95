import { Language } from '@codemirror/language';
import { Parser, type Input, type PartialParse, type TreeFragment } from '@lezer/common';
import { markerPattern } from '../../../core/service/model/resolution';

class MarkerBlindParser extends Parser {
  constructor(
    private readonly inner: Parser,
    private readonly markers: RegExp,
  ) {
    super();
  }

  createParse(
    input: Input,
    fragments: readonly TreeFragment[],
    ranges: readonly { from: number; to: number }[],
  ): PartialParse {
    const blanked = (text: string) =>
      text.replace(this.markers, ({ length }) => ' '.repeat(length));
    const { length, lineChunks } = input;
    const chunk = (from: number) => blanked(input.chunk(from));
    const read = (from: number, to: number) => blanked(input.read(from, to));
    return this.inner.createParse({ length, lineChunks, chunk, read }, fragments, ranges);
  }
}

/** Markers would throw a parser off, and cost the lines after them their colours. */
export function blindToMarkers({ data, parser, name }: Language, markerSize: number): Language {
  return new Language(data, new MarkerBlindParser(parser, markerPattern(markerSize)), [], name);
}
