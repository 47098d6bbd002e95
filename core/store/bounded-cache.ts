/**
 * Keeps recently used values up to a total weight. Two generations stand in for exact recency,
 * which would cost a map deletion on every hit.
 */
export class BoundedCache<Key, Value> {
  private recent = new Map<Key, Value>();
  private older = new Map<Key, Value>();
  private recentWeight = 0;

  constructor(
    private readonly maxWeight: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {}

  get(key: Key): Value | undefined {
    let value = this.recent.get(key);
    if (value === undefined && (value = this.older.get(key)) !== undefined) this.set(key, value);
    return value;
  }

  set(key: Key, value: Value): void {
    const weight = this.weigh(value);
    if (weight > this.maxWeight / 2) return;
    if (this.recentWeight + weight > this.maxWeight / 2) {
      this.older = this.recent;
      this.recent = new Map();
      this.recentWeight = 0;
    }
    this.recent.set(key, value);
    this.recentWeight += weight;
  }
}
