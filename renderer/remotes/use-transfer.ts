import { useWork, type Following } from '../ui/use-work';

/** For a transfer that a dialog waits for. Closing the dialog cancels it, unless it is let go first. */
export function useTransfer() {
  const work = useWork();
  return {
    progress: work.progress,
    run: <T>(transfer: (following: Following) => Promise<T>) => work.run('Connecting', transfer),
    letGo: () => work.letGo(),
  };
}
