import type { Target } from './trial';

const failingOnce = (fault: () => unknown): Target => ({
  repository: 'packed',
  attempt: (trial) => trial.opened(() => trial.number === 1 && fault()),
});

/** Each goes wrong in its second case, to show that the harness notices. */
export const faultyTargets: Record<string, Target> = {
  crash: failingOnce(() => Buffer.alloc(2).readUInt32BE(0)),
  allocation: failingOnce(() => Buffer.allocUnsafeSlow(2 ** 31 - 2)),
  death: failingOnce(() => process.kill(process.pid, 'SIGKILL')),
  hang: failingOnce(() => {
    for (;;);
  }),
};
