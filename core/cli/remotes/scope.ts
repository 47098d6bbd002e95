import { toByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { PlaitError } from '../../format/errors';
import { flag } from '../../format/options';
import type { RemoteScope } from '../../operations/remotes/scope';
import { Programs, type Program } from '../../store/programs/programs';
import { fetchMissingObjectsOnDemand } from '../../transport/client/on-demand';
import type {
  Prompter,
  TransferProgress,
  TransportHooks,
  TransportScope,
} from '../../transport/scope';
import type { Context } from '../context';
import { placeOf } from '../place';
import { askOnTerminal } from './terminal';

export const reportingOptions = {
  quiet: flag('-q, --quiet', 'print only errors and warnings'),
  verbose: flag('-v, --verbose', 'also list what did not change'),
  progress: flag('--[no-]progress', 'show progress, as is usual on a terminal'),
};

export interface Reporting {
  quiet?: boolean;
  verbose?: boolean;
  progress?: boolean;
}

function askpassOf(programs: Programs): Program | null {
  const { GIT_ASKPASS, SSH_ASKPASS } = programs.place.env;
  const named = (command?: string): Program | null =>
    command ? { name: 'askpass', command, isShellCommand: false, isRepositorys: false } : null;
  if (GIT_ASKPASS !== undefined) return named(GIT_ASKPASS);
  return programs.configured('core.askPass', { isShellCommand: false }) ?? named(SSH_ASKPASS);
}

/** Asks through an askpass program, or else on the terminal. */
function prompterFor(programs: Programs): Prompter {
  const ask = (prompt: string, isSecret: boolean, url: string) => {
    const askpass = askpassOf(programs);
    const result = askpass && programs.run(askpass, { args: [prompt] });
    if (result?.status === 0) return result.stdout.toString().split(/[\r\n]/)[0];
    const mayAsk = parseConfigBoolean(programs.place.env.GIT_TERMINAL_PROMPT ?? '1') !== false;
    const answer = mayAsk ? askOnTerminal(prompt, isSecret) : null;
    if (answer !== null) return answer;
    const message = `${url} needs a login, and there is no terminal to ask on. Set up a credential helper or GIT_ASKPASS.`;
    throw new PlaitError('authentication', message, { url });
  };
  return {
    credential({ url, username: known }) {
      const username = known ?? ask(`Username for '${url}': `, false, url);
      const account = username
        ? url.replace('://', () => `://${encodeURIComponent(username)}@`)
        : url;
      return { username, password: ask(`Password for '${account}': `, true, url) };
    },
  };
}

/** Keeps one line of the terminal up to date. */
class Meter {
  private label?: string;
  private width = 0;

  constructor(private readonly context: Context) {}

  readonly show = ({ label, done, total, bytes }: TransferProgress): void => {
    if (label !== this.label) this.end();
    const count = total ? `${Math.floor((100 * done) / total)}% (${done}/${total})` : done || '';
    const size = bytes ? `, ${(bytes / 2 ** 20).toFixed(2)} MiB` : '';
    const line = count ? `${label}: ${count}${size}` : label;
    this.context.writeError(`\r${toByteString(line.padEnd(this.width))}`);
    [this.label, this.width] = [label, line.length];
  };

  end(): void {
    if (this.label !== undefined) this.context.writeError('\n');
    [this.label, this.width] = [undefined, 0];
  }
}

export function transportHooksOf(context: Context, programs: Programs, reporting: Reporting = {}) {
  const meter = new Meter(context);
  const isMetered = reporting.progress ?? (!reporting.quiet && context.isErrorTerminal);
  const hooks: TransportHooks = {
    prompter: prompterFor(programs),
    onMessage: (line) => context.writeError(`remote: ${toByteString(line)}\n`),
    onWarning: context.warn,
  };
  if (!isMetered) return hooks;
  hooks.onProgress = (progress) => {
    context.endMeter = undefined;
    meter.show(progress);
    context.endMeter = () => meter.end();
  };
  return hooks;
}

export function transportScopeOf(context: Context, reporting?: Reporting): TransportScope {
  const programs = new Programs(placeOf(context));
  return { programs, ...transportHooksOf(context, programs, reporting) };
}

export function remoteScopeOf(context: Context, reporting?: Reporting): RemoteScope {
  const onOutput = (data: Buffer) => context.writeError(data.toString('latin1'));
  return { repository: context.repository, onOutput, ...transportScopeOf(context, reporting) };
}

/** Lets any command read the objects that a partial clone lacks. */
export function fetchOnDemandIn(context: Context): void {
  fetchMissingObjectsOnDemand(context.repository, transportScopeOf(context));
}
