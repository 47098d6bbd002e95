import type { Span } from '../../core/service/contract/diff';
import type { MarkedField, SearchQuery } from '../../core/service/contract/search';
import { contentTermOf, splitSearch } from '../../core/service/model/search-query';
import { call } from '../api/client';

const textsAtOnce = 1000;
const keptTexts = 20_000;

/** Learns from the engine where one query matches in the texts on screen. */
export class Marker {
  /** Undefined for a text that has been asked about, and has no marks yet. */
  private readonly known = new Map<string, Span[] | undefined>();
  private wanted: [MarkedField, string][] = [];
  private readonly marksCode: boolean;

  constructor(
    readonly query: SearchQuery,
    private readonly onAnswer: () => void,
  ) {
    this.marksCode = contentTermOf(splitSearch(query.text)) !== undefined;
  }

  spansIn(field: MarkedField, text: string): Span[] | undefined {
    if (field === 'code' && !this.marksCode) return undefined;
    const key = `${field} ${text}`;
    if (!this.known.has(key)) {
      if (this.known.size >= keptTexts) this.known.clear();
      this.known.set(key, undefined);
      if (this.wanted.push([field, text]) === 1) setTimeout(() => void this.ask());
    }
    return this.known.get(key);
  }

  private async ask(): Promise<void> {
    const { query, wanted } = this;
    this.wanted = [];
    while (wanted.length > 0) {
      const texts = wanted.splice(0, textsAtOnce);
      // The search itself explains a query that cannot be used.
      const answers = await call('search.mark', { query, texts }).catch(() => []);
      for (const [nth, spans] of answers.entries()) {
        if (spans.length > 0) this.known.set(texts[nth].join(' '), spans);
      }
      this.onAnswer();
    }
  }
}
