/** Splits at spaces, as a shell would; quotes and braces, as in `main@{2 days ago}`, hold together. */
export function splitRange(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\{[^}]*\}|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

export function joinRange(args: readonly string[]): string {
  const needsQuotes = (arg: string) =>
    arg === '' || /["']|\{[^}]*$/.test(arg) || splitRange(arg)[0] !== arg;
  return args
    .map((arg) => (needsQuotes(arg) ? `"${arg.replaceAll('"', `"'"'"`)}"` : arg))
    .join(' ');
}

/** Adds or removes an option, ahead of any paths. */
export function toggleOption(args: readonly string[], option: string): string[] {
  return args.includes(option) ? args.filter((arg) => arg !== option) : [option, ...args];
}

/** Whether it has gitk's `-S` or `-G`, which are a search and no part of a range. */
export function searchesContent(args: readonly string[]): boolean {
  return args.some((arg, at) => /^-[SG]/.test(arg) && !args.slice(0, at).includes('--'));
}
