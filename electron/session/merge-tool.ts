import type { MergeToolFiles } from '../../core/service/conflicts/merge-tool';
import { environmentFor, type Launch } from '../launcher/launch';

/** How long a closed tab may take to come back, as it does after a reload. */
const reloadTime = 4000;

/** One run of `plait mergetool`, which ends the process when it is over. */
export class MergeToolRun {
  isResolved = false;
  readonly ended: Promise<void>;
  private end = () => {};
  private leaving?: NodeJS.Timeout;

  constructor(private readonly launch: Launch) {
    this.ended = new Promise((resolve) => (this.end = resolve));
  }

  async files(): Promise<MergeToolFiles> {
    const { cwd, args, variables } = this.launch;
    const [, base, ours, theirs, merged] = args;
    const { MergeToolFiles } = await import('../../core/service/conflicts/merge-tool');
    return new MergeToolFiles({ base, ours, theirs, merged, cwd, env: environmentFor(variables) });
  }

  finish(isResolved: boolean): void {
    this.isResolved = isResolved;
    // After the answer to the call has been sent.
    setImmediate(this.end);
  }

  tabOpened(): void {
    clearTimeout(this.leaving);
  }

  tabClosed(): void {
    this.leaving = setTimeout(this.end, reloadTime);
  }
}
