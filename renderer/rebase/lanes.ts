interface Linked {
  id: string;
  parents: readonly string[];
}

export interface Edge {
  /** The row of the child, and of the parent or one past the last. */
  rows: [number, number];
  /** Of the child, of the run between, and of the parent. */
  lanes: [number, number, number];
}

/** Lays out a small graph, children first. The first commit's first-parent line is leftmost. */
export function layOut(commits: readonly Linked[]): { lanes: number[]; edges: Edge[] } {
  const rowOf = new Map(commits.map(({ id }, row) => [id, row]));
  const awaited: (string | undefined)[] = [];
  const freeLane = () => [...awaited, undefined].indexOf(undefined);
  const lanes: number[] = [];
  const runs = commits.flatMap(({ id, parents }, row) => {
    const lane = awaited.includes(id) ? awaited.indexOf(id) : freeLane();
    lanes.push(lane);
    awaited.forEach((it, at) => (awaited[at] = it === id ? undefined : it));
    return parents.map((parent, nth) => {
      const run = nth === 0 ? lane : freeLane();
      awaited[run] = parent;
      return { row, run, end: rowOf.get(parent) ?? commits.length };
    });
  });
  const edges = runs.map(({ row, run, end }): Edge => ({
    rows: [row, end],
    lanes: [lanes[row], run, lanes[end] ?? run],
  }));
  return { lanes, edges };
}
