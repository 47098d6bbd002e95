/** A choice of refs lists full names, and folders, which end in a slash. */
export function isChosen(name: string, choice: readonly string[]): boolean {
  return choice.some((entry) => (entry.endsWith('/') ? name.startsWith(entry) : name === entry));
}
