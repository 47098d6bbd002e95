import { useEffect, useRef, useState } from 'react';
import type { Progress } from '../../core/service/contract/call';

export interface Following {
  controller: AbortController;
  onProgress: (progress: Progress) => void;
}

/** Long work in a dialog, which covers the status bar and so shows progress and Cancel itself. */
export function useWork() {
  const [progress, setProgress] = useState<Progress | null>(null);
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);
  return {
    progress,
    /** False when nothing is running. */
    cancel(): boolean {
      running.current?.abort();
      return running.current !== null;
    },
    /** Lets the work go on after the dialog has closed. */
    letGo(): void {
      running.current = null;
    },
    async run<Result>(label: string, work: (following: Following) => Promise<Result>) {
      const controller = (running.current = new AbortController());
      setProgress({ label, done: 0 });
      try {
        return await work({ controller, onProgress: setProgress });
      } finally {
        if (running.current === controller) running.current = null;
        setProgress(null);
      }
    },
  };
}
