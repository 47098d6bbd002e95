import { useEffect, useRef, useState } from 'react';
import type { Progress } from '../../core/service/contract/call';
import type { TransferOptions } from './transfer';

/** For a transfer that a dialog waits for. Closing the dialog cancels it, unless it is let go first. */
export function useTransfer() {
  const [progress, setProgress] = useState<Progress | null>(null);
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);
  async function run<T>(work: (options: Omit<TransferOptions, 'label'>) => Promise<T>): Promise<T> {
    const controller = (running.current = new AbortController());
    setProgress({ label: 'Connecting', done: 0 });
    try {
      return await work({ controller, onProgress: setProgress });
    } finally {
      setProgress(null);
    }
  }
  return { progress, run, letGo: () => (running.current = undefined) };
}
