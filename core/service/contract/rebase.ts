/** What a rewrite would take from under others. */
export interface PublishedSummary {
  count: number;
  /** The first few remote-tracking branches that hold them, as display text. */
  branches: string[];
}
