import { realpathSync } from 'node:fs';
import { version } from '../../package.json';
import { toDisplayText, type ByteString } from '../format/bytes';
import { parseCommandLine } from '../format/command-line';
import { PlaitError, toFailure } from '../format/errors';
import { flag, list, text, UsageError, type OptionValues } from '../format/options';
import { isFolder } from '../store/disk/files';
import { exitStatus, type Command } from './command';
import { Context } from './context';
import { OutputClosed, type Io } from './io';
import { formatListing, formatOptionHelp, formatSynopsis } from './usage';

const program = 'plait-git';

const commandFiles = import.meta.glob<Command>('./commands/*.ts', { import: 'default' });
const commandLoaders = new Map(
  Object.entries(commandFiles).map(([path, load]) => [path.replace(/^.*\/|\.ts$/g, ''), load]),
);

const globalOptions = {
  folders: list('-C <path>', 'run as if started in this folder'),
  config: list('-c <name>=<value>', 'override a configuration value'),
  gitDir: text('--git-dir <path>', 'where the repository is'),
  workTree: text('--work-tree <path>', 'where its working tree is'),
  noReplaceObjects: flag('--no-replace-objects', 'ignore refs/replace'),
  noPager: flag('-P, --no-pager', 'accepted; output is never paged'),
  version: flag('-v, --version', 'print the version'),
  help: flag('-h, --help', 'list the commands, or explain one'),
};

function applyGlobalOptions(context: Context, options: OptionValues<typeof globalOptions>): void {
  for (const folder of options.folders ?? []) {
    const path = context.resolvePath(folder);
    if (!isFolder(path)) {
      throw new PlaitError('not-found', `Cannot change to ${path}: there is no such folder.`);
    }
    context.cwd = realpathSync(path);
  }
  context.configOverrides.push(...(options.config ?? []));
  const { env } = context;
  if (options.gitDir !== undefined) env.GIT_DIR = toDisplayText(options.gitDir);
  if (options.workTree !== undefined) env.GIT_WORK_TREE = toDisplayText(options.workTree);
  if (options.noReplaceObjects) env.GIT_NO_REPLACE_OBJECTS = '1';
}

async function formatOverview(): Promise<string> {
  const rows: [string, string][] = [];
  for (const [name, load] of commandLoaders) rows.push([name, (await load()).summary]);
  const synopsis = formatSynopsis(program, ['[<options>] <command> [<args>]']);
  const hint = `'${program} help <command>' explains one command, or an alias.\n`;
  return `${synopsis}\n${formatOptionHelp(globalOptions)}\nCommands:\n${formatListing(rows)}\n${hint}`;
}

/** Whatever keeps the repository from opening is for the command to meet, if it needs one. */
function isInPartialClone(context: Context): boolean {
  try {
    return context.repository.isPartialClone;
  } catch {
    return false;
  }
}

/** `expanded` lists the aliases that led to these arguments. */
async function dispatch(
  context: Context,
  args: ByteString[],
  expanded: ByteString[] = [],
): Promise<number> {
  const { options, operands } = parseCommandLine(globalOptions, args, { stopAtOperand: true });
  applyGlobalOptions(context, options);
  if (options.version || operands[0] === 'version') {
    context.stdout.line(`${program} version ${version}`);
    return 0;
  }
  const wantsHelp = options.help === true || operands[0] === 'help';
  const [name, ...rest] = operands.slice(operands[0] === 'help' ? 1 : 0);
  if (name === undefined || (wantsHelp && /^(help|-a|--all|-h|--help)$/.test(name))) {
    context.stdout.write(await formatOverview());
    return wantsHelp ? 0 : 1;
  }
  const command = await commandLoaders.get(name)?.();
  context.commandArguments = rest;
  if (isInPartialClone(context)) (await import('./remotes/scope')).fetchOnDemandIn(context);
  if (command) return command.execute(context, wantsHelp ? ['--help'] : rest, `${program} ${name}`);
  const aliases = await import('./aliases');
  const alias = aliases.aliasFor(context, name);
  if (alias !== undefined) {
    if (wantsHelp || rest[0] === '--help')
      return (context.stdout.line(`'${name}' is aliased to '${alias}'`), 0);
    if (alias.startsWith('!')) return aliases.runShellAlias(context, name, alias.slice(1), rest);
    if (expanded.includes(name)) throw aliases.aliasLoop([...expanded, name]);
    // The alias may start with options that the repository has to be opened with.
    context.close();
    return dispatch(context, [...aliases.aliasWords(name, alias), ...rest], [...expanded, name]);
  }
  context.writeError(`${program}: '${name}' is not a command. See '${program} --help'.\n`);
  return 1;
}

async function runReportingFailure(context: Context, args: ByteString[]): Promise<number> {
  try {
    const status = await dispatch(context, args);
    context.closeMeter();
    context.stdout.flush();
    return status;
  } catch (error) {
    if (error instanceof OutputClosed) throw error;
    const isUsage = error instanceof UsageError;
    context.report(isUsage ? 'error' : 'fatal', toFailure(error).message);
    return isUsage ? exitStatus.usage : exitStatus.fatal;
  }
}

/** Runs one `plait-git` command line and gives its exit status. */
export async function run(args: ByteString[], io: Io): Promise<number> {
  const context = new Context(io);
  try {
    return await runReportingFailure(context, args);
  } catch (error) {
    // Not even the failure could be written.
    return error instanceof OutputClosed ? exitStatus.brokenPipe : exitStatus.fatal;
  } finally {
    context.close();
  }
}
