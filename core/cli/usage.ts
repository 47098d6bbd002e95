import type { OptionSet } from '../format/options';

const helpColumn = 30;

/** Names with their descriptions in a second column. */
export function formatListing(rows: [name: string, help: string][]): string {
  const lines = rows.map(([name, help]) => {
    const start = `    ${name}  `;
    return start.length <= helpColumn
      ? `${start.padEnd(helpColumn)}${help}\n`
      : `${start.trimEnd()}\n${' '.repeat(helpColumn)}${help}\n`;
  });
  return lines.join('');
}

export function formatSynopsis(name: string, synopses: readonly string[]): string {
  const lines = synopses.map((synopsis) => `${name} ${synopsis}`.trimEnd());
  return `usage: ${lines.join('\n   or: ')}\n`;
}

export function formatOptionHelp(options: OptionSet): string {
  const forms = Object.values(options).flat();
  return formatListing(forms.map(({ spelling, help }) => [spelling, help]));
}
