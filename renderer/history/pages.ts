import type { CommitRow, HistoryPage } from '../../core/service/contract/history';
import { call } from '../api/client';

export const rowHeight = 26;
const pageLength = 100;
const keptPages = 30;

/** The rows of one view that the window holds: those in sight, and a few around them. */
export class Pages {
  private readonly loaded = new Map<number, HistoryPage>();
  private readonly loading = new Map<number, Promise<void>>();

  constructor(
    private readonly viewId: number,
    private readonly rowCount: number,
    private readonly onLoad: () => void,
    firstPage?: HistoryPage,
  ) {
    if (firstPage) this.loaded.set(0, firstPage);
  }

  rowAt(row: number): CommitRow | undefined {
    return this.loaded.get(Math.floor(row / pageLength))?.rows[row % pageLength];
  }

  /** The loaded pages among these rows, each with the row it starts at. */
  covering(first: number, end: number): [start: number, page: HistoryPage][] {
    return this.pageNumbers(first, end).flatMap((number) => {
      const page = this.loaded.get(number);
      return page ? [[number * pageLength, page] as [number, HistoryPage]] : [];
    });
  }

  async load(first: number, end: number): Promise<void> {
    const missing = this.pageNumbers(first, end).filter((number) => !this.loaded.has(number));
    await Promise.all(missing.map((number) => this.loading.get(number) ?? this.fetch(number)));
  }

  private fetch(number: number): Promise<void> {
    const range = { viewId: this.viewId, start: number * pageLength, count: pageLength };
    const request = call('history.rows', range)
      .then((page) => {
        this.loaded.set(number, page);
        if (this.loaded.size > keptPages) {
          const distance = (other: number) => Math.abs(other - number);
          this.loaded.delete([...this.loaded.keys()].sort((a, b) => distance(b) - distance(a))[0]);
        }
        this.onLoad();
      })
      .finally(() => this.loading.delete(number));
    this.loading.set(number, request);
    return request;
  }

  private pageNumbers(first: number, end: number): number[] {
    const from = Math.floor(Math.max(0, first) / pageLength);
    const to = Math.ceil(Math.min(end, this.rowCount) / pageLength);
    return Array.from({ length: Math.max(0, to - from) }, (_, nth) => from + nth);
  }
}
