/** `1 commit`, `3 commits`, with the digits ungrouped, as Git prints them. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
