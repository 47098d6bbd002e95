import { outlookOf } from '../../core/operations/bisect/outlook';
import { marksOf } from '../../core/operations/bisect/state';
import type { Answer, Verdict } from '../../core/format/bisect-log';
import type { Repository } from '../../core/store/repository';
import type { TestRepository } from '../support/git';

/** Searches of one range by Plait and by Git. Which commits are bad is judged from Git's parents. */
export class Searches {
  readonly suspects: string[];
  /** Parents first. */
  private readonly graph: string[][];
  private readonly outlooks = new Map<string, { next?: string; candidates?: string[] }>();
  private readonly midpoints = new Map<string, string>();

  constructor(
    private readonly git: TestRepository,
    private readonly repository: Repository,
    private readonly bad: string,
    private readonly good: string,
  ) {
    const lines = git.git('rev-list', '--topo-order', '--reverse', '--parents', bad, `^${good}`);
    this.graph = lines
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split(' '));
    this.suspects = this.graph.map(([id]) => id);
  }

  /** The test of a bug that came with `culprit`. */
  testFor(culprit: string): (id: string) => Verdict {
    const broken = new Set([culprit]);
    for (const [id, ...parents] of this.graph)
      if (parents.some((it) => broken.has(it))) broken.add(id);
    return (id) => (broken.has(id) ? 'bad' : 'good');
  }

  withPlait(test: (id: string) => Verdict) {
    const answers = this.ends();
    for (;;) {
      const { next, candidates } = remembered(this.outlooks, answers, () => {
        const search = { ...marksOf(answers), answers, paths: [], firstParent: false };
        // Without its suspects, which would fill the memory.
        const { next, candidates } = outlookOf(this.repository, search) as never;
        return { next, candidates };
      });
      if (!next) return { candidates, steps: answers.length - 2 };
      answers.push({ verdict: test(next), id: next });
    }
  }

  withGit(test: (id: string) => Verdict) {
    const answers = this.ends();
    for (;;) {
      const { bad, good } = marksOf(answers);
      const next = remembered(this.midpoints, answers, () =>
        this.git.git('rev-list', '--bisect', bad!, '--not', ...good),
      );
      if (next === bad) return { candidates: [next], steps: answers.length - 2 };
      answers.push({ verdict: test(next), id: next });
    }
  }

  private ends(): Answer[] {
    return [
      { verdict: 'bad', id: this.bad },
      { verdict: 'good', id: this.good },
    ];
  }
}

/** Searches share their first steps, which are the slow ones. */
function remembered<T>(memory: Map<string, T>, answers: Answer[], find: () => T): T {
  const key = answers.map(({ verdict }) => verdict).join();
  if (!memory.has(key)) memory.set(key, find());
  return memory.get(key)!;
}
