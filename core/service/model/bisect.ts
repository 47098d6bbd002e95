/** What the exit status of a test says of a commit, by Git's rules; null aborts the search. */
export function verdictOfStatus(status: number): 'good' | 'bad' | 'skip' | null {
  if (status === 0) return 'good';
  if (status === 125) return 'skip';
  return status > 0 && status < 128 ? 'bad' : null;
}

/** The shell's statuses for a command that is missing or may not be run. */
export function isShellRefusal(status: number | null): boolean {
  return status === 126 || status === 127;
}
