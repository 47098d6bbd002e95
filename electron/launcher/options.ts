import { PlaitError } from '../../core/format/errors';

export const usage = `Usage: plait [options] [folder] [revisions] [-- paths]
       plait [options] blame [revision] <file>
       plait [options] --demo
       plait [options] mergetool BASE LOCAL REMOTE MERGED

Shows the history of the repository that holds the folder (by default, the current one).
Revisions and paths are those of gitk. With no revisions, shows all branches and tags.

  plait --all --since=2.weeks        plait main..topic -- src
  plait ~/code/app --first-parent    plait 'main@{yesterday}' --not v1.0

blame shows who wrote each line of a file, in the working tree or at a revision.
mergetool opens only the conflict resolver, and exits 0 once MERGED is resolved, else 1.

Options:
  --demo         Make a small sample repository, and open it
  --merge        During a conflict, show only the commits behind it
  --browser      Show the window in a web browser, served on loopback
  --no-open      Like --browser, but only print the address
  --port <port>  Like --browser, on this port; by default any free one
  -h, --help     Print this help
  --version      Print the version
`;

export interface Options {
  action: 'electron' | 'browser' | 'help' | 'version';
  openBrowser: boolean;
  port: number;
  /** The folder and gitk's arguments. */
  args: string[];
}

/** Takes out Plait's own options. The engine judges the rest, and the window shows its verdict. */
export function parseOptions(words: string[]): Options {
  const options: Options = { action: 'electron', openBrowser: true, port: 0, args: [] };
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--help' || word === '-h') return { ...options, action: 'help' };
    if (word === '--version') return { ...options, action: 'version' };
    if (!/^--(browser$|no-open$|port(=|$))/.test(word)) {
      options.args.push(word, ...(word === '--' ? rest.splice(0) : []));
      continue;
    }
    options.action = 'browser';
    if (word === '--no-open') options.openBrowser = false;
    else if (word === '--port') options.port = parsePort(rest.shift());
    else if (word !== '--browser') options.port = parsePort(word.slice('--port='.length));
  }
  return options;
}

function parsePort(text = ''): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new PlaitError('bad-argument', `--port needs a number from 0 to 65535, not "${text}".`);
}
