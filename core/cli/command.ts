import { toDisplayText, type ByteString } from '../format/bytes';
import { parseCommandLine, type CommandLine } from '../format/command-line';
import { PlaitError, type ErrorCode } from '../format/errors';
import { UsageError, type OptionSet } from '../format/options';
import type { Context } from './context';
import { formatListing, formatOptionHelp, formatSynopsis } from './usage';

export const exitStatus = { fatal: 128, usage: 129, brokenPipe: 141 } as const;

export interface Command {
  summary: string;
  /** `name` is all that was typed to reach the command, such as `plait-git stash push`. */
  execute(context: Context, args: ByteString[], name: string): Promise<number>;
}

interface CommandDefinition<Options extends OptionSet> {
  summary: string;
  /** What follows the command's name, one line for each way to call it. */
  usage: string[];
  options: Options;
  /** For commands that pass the rest of their arguments on, as `bisect run` does. */
  stopAtOperand?: boolean;
  /** Failures that Git reports as `error:` with this status. Any other is `fatal:` and 128. */
  errorStatus?: Partial<Record<ErrorCode, number>>;
  /** Gives the exit status; none means 0. Throw `UsageError` for operands that make no sense. */
  run(context: Context, line: CommandLine<Options>): number | void | Promise<number | void>;
}

/** As in Git, `-h` counts as a usage error and `--help` does not. */
function helpStatus(args: ByteString[]): number | null {
  if (args[0] === '--help') return 0;
  return args.length === 1 && args[0] === '-h' ? exitStatus.usage : null;
}

/** The default export of each file in `commands/`, whose file name is the command's name. */
export function defineCommand<Options extends OptionSet>(
  definition: CommandDefinition<Options>,
): Command {
  const { summary, usage, options, stopAtOperand, errorStatus = {} } = definition;
  const execute: Command['execute'] = async (context, args, name) => {
    const statusOfHelp = helpStatus(args);
    if (statusOfHelp !== null) {
      context.stdout.write(`${formatSynopsis(name, usage)}\n${summary}.\n\n`);
      context.stdout.write(formatOptionHelp(options));
      return statusOfHelp;
    }
    try {
      const line = parseCommandLine(options, args, { stopAtOperand });
      return (await definition.run(context, line)) ?? 0;
    } catch (error) {
      if (!(error instanceof PlaitError)) throw error;
      const isUsage = error instanceof UsageError || error.code === 'unsupported-option';
      const status = isUsage ? exitStatus.usage : errorStatus[error.code];
      if (status === undefined) throw error;
      context.report('error', error.message);
      if (isUsage) context.writeError(`${formatSynopsis(name, usage)}See '${name} -h'.\n`);
      return status;
    }
  };
  return { summary, execute };
}

/** A command whose first operand picks another. Without one, `fallback` runs. */
export function defineCommandGroup<Name extends string>(group: {
  summary: string;
  subcommands: Record<Name, Command>;
  fallback?: NoInfer<Name>;
}): Command {
  const { summary, fallback } = group;
  const subcommands = new Map(Object.entries<Command>(group.subcommands));
  const execute: Command['execute'] = async (context, args, name) => {
    const statusOfHelp = helpStatus(args);
    if (statusOfHelp !== null) {
      context.stdout.write(`${formatSynopsis(name, ['<subcommand> [<args>]'])}\n${summary}.\n\n`);
      context.stdout.write(formatListing([...subcommands].map(([key, it]) => [key, it.summary])));
      return statusOfHelp;
    }
    const isNamed = args.length > 0 && !args[0].startsWith('-');
    const chosen = (isNamed ? args[0] : fallback) ?? '';
    const subcommand = subcommands.get(chosen);
    if (subcommand) return subcommand.execute(context, args.slice(+isNamed), `${name} ${chosen}`);
    const given = args.length > 0 ? `, not '${toDisplayText(args[0])}'` : '';
    context.report(
      'error',
      `'${name}' takes one of ${[...subcommands.keys()].join(', ')}${given}.`,
    );
    return exitStatus.usage;
  };
  return { summary, execute };
}

/** Refuses a command line with too few or too many operands. */
export function expectOperands(operands: ByteString[], least: number, most = least): void {
  if (operands.length < least) throw new UsageError('An argument is missing.');
  if (operands.length > most) {
    throw new UsageError(`Argument '${toDisplayText(operands[most])}' is one too many.`);
  }
}
