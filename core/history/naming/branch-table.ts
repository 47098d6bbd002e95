import type { ByteString } from '../../format/bytes';
import type { CommitTable } from '../table/commit-table';
import { CommitQueue } from '../walking/commit-queue';

/** A commit's marks are a bit for each tip that contains it, and this one behind a common ancestor. */
export const mostTips = 29;
const settled = 1 << mostTips;

/** Which of several tips contain each commit, back to where they all meet: what show-branch draws. */
export class BranchTable {
  private readonly marks = new Map<number, number>();
  private readonly everyTip: number;

  /** `extra` is how many commits beyond that are wanted. */
  constructor(
    private readonly table: CommitTable,
    private readonly tips: readonly number[],
    extra: number,
  ) {
    this.everyTip = 2 ** tips.length - 1;
    const { marks } = this;
    const queue = new CommitQueue();
    const unsettled = new Set<number>();
    const reach = (commit: number, added: number) => {
      const before = marks.get(commit) ?? 0;
      if ((before | added) === before) return;
      marks.set(commit, before | added);
      if ((before | added) & settled) unsettled.delete(commit);
      else unsettled.add(commit);
      table.load(commit);
      queue.push(commit, table.columns.dates[commit]);
    };
    for (const [nth, tip] of tips.entries()) reach(tip, 1 << nth);
    for (let size = marks.size; queue.size > 0; size = marks.size) {
      const isBeyond = unsettled.size === 0;
      if (isBeyond && extra <= 0) break;
      const commit = queue.pop();
      unsettled.delete(commit);
      const passedOn = marks.get(commit)! | (this.isCommon(commit) ? settled : 0);
      for (const parent of table.parentsOf(commit)) reach(parent, passedOn);
      if (isBeyond) extra -= marks.size - size;
    }
    // What was met early by one tip alone may lie behind a commit that the others reached later.
    while (queue.size > 0) {
      const commit = queue.pop();
      const passedOn = marks.get(commit)! | (this.isCommon(commit) ? settled : 0);
      for (const parent of table.parentsOf(commit)) if (marks.has(parent)) reach(parent, passedOn);
    }
  }

  isOn(commit: number, nthTip: number): boolean {
    return (this.marks.get(commit)! & (1 << nthTip)) !== 0;
  }

  isCommon(commit: number): boolean {
    return (this.marks.get(commit)! & this.everyTip) === this.everyTip;
  }

  /** Children first. Unless `byDate`, each line of history stays together. */
  ordered(byDate: boolean): number[] {
    const { table } = this;
    const { dates } = table.columns;
    const commits = [...this.marks.keys()].reverse().sort((a, b) => dates[b] - dates[a]);
    const children = new Map(commits.map((commit) => [commit, 0]));
    const count = (commit: number, change: number) =>
      table.parentsOf(commit).filter((parent) => {
        const before = children.get(parent);
        if (before !== undefined) children.set(parent, before + change);
        return before === -change;
      });
    for (const commit of commits) count(commit, 1);
    const queue = new CommitQueue();
    const ordered: number[] = [];
    let releases = 0;
    for (const commit of commits) {
      if (children.get(commit) === 0) queue.push(commit, byDate ? dates[commit] : 0);
    }
    while (queue.size > 0) {
      const commit = queue.pop();
      ordered.push(commit);
      for (const parent of count(commit, -1))
        queue.push(parent, byDate ? dates[parent] : ++releases);
    }
    return ordered;
  }

  /** Such as `main~2^2`. First parents are named before any other. `ordered` has children first. */
  names(ordered: readonly number[], tipNames: readonly ByteString[]): Map<number, ByteString> {
    const { table, marks } = this;
    const names = new Map<number, ByteString>();
    const lines = new Map<number, ByteString>();
    const begin = (commit: number, name: ByteString) => {
      names.set(commit, name);
      lines.set(commit, name);
    };
    const followLine = (start: number) => {
      const name = lines.get(start);
      let [commit] = name === undefined ? [] : table.parentsOf(start);
      for (let steps = 1; marks.has(commit) && !names.has(commit); steps++) {
        names.set(commit, steps === 1 ? `${name}^` : `${name}~${steps}`);
        [commit] = table.parentsOf(commit);
      }
    };
    for (const [nth, tip] of this.tips.entries()) if (!names.has(tip)) begin(tip, tipNames[nth]);
    for (const commit of ordered) followLine(commit);
    for (const commit of ordered) {
      for (const [nth, parent] of table.parentsOf(commit).entries()) {
        if (names.has(parent) || !marks.has(parent)) continue;
        begin(parent, `${names.get(commit)}^${nth + 1}`);
        followLine(parent);
      }
    }
    return names;
  }
}
