import { basename, delimiter, isAbsolute, join } from 'node:path';
import { realpathSync } from 'node:fs';
import { toDisplayText } from '../format/bytes';
import { singleQuoted } from '../format/shell';
import { expandHome, isRepositoryScope, type ConfigEntry } from '../store/config/config';
import { readFileIfPresent } from '../store/disk/files';
import { homeFolder, xdgConfigFile, type Environment } from '../store/environment';
import { loginShellPath } from '../store/programs/login-path';
import { isExecutableFile } from '../store/programs/repository-programs';
import { percentDecoded } from './address';
import type { TransportScope } from './scope';

/** The attributes of Git's credential protocol, as display text. */
export type Attributes = Record<string, string | undefined>;

export type HelperAction = 'get' | 'store' | 'erase';

/** Where installations of Git keep the helpers that come with them. */
const usualFolders = [
  '/usr/lib/git-core',
  '/usr/libexec/git-core',
  '/usr/local/libexec/git-core',
  '/opt/homebrew/opt/git/libexec/git-core',
  '/usr/local/opt/git/libexec/git-core',
  '/Library/Developer/CommandLineTools/usr/libexec/git-core',
  '/Applications/Xcode.app/Contents/Developer/usr/libexec/git-core',
  'C:/Program Files/Git/mingw64/bin',
  'C:/Program Files/Git/mingw64/libexec/git-core',
];

function findHelper({ programs }: TransportScope, name: string): string | undefined {
  const { env } = programs.place;
  const path = (programs.policy.usesLoginPath ? loginShellPath(env) : env.PATH) ?? '';
  const file = `git-credential-${name}${process.platform === 'win32' ? '.exe' : ''}`;
  return [env.GIT_EXEC_PATH ?? '', ...path.split(delimiter), ...usualFolders]
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, file))
    .find((found) => isExecutableFile(found) && basename(realpathSync(found)) !== 'git');
}

function storeFiles(args: string, env: Environment): string[] {
  const [, ...spellings] = /--file[= ]\s*(?:"([^"]*)"|'([^']*)'|(\S+))/.exec(args) ?? [];
  const named = spellings.find(Boolean)?.replace(/^\$\{?HOME\}?/, '~');
  const home = homeFolder(env);
  const files = named
    ? [expandHome(named, env)]
    : [home && join(home, '.git-credentials'), xdgConfigFile(env, 'credentials')];
  return files.flatMap((file) => file || []);
}

/** The `store` helper is part of `git` itself. Its file is plain text, so it is only ever read. */
function readStore(args: string, env: Environment, wanted: Attributes): Attributes {
  const text = storeFiles(args, env).map((file) => readFileIfPresent(file)?.toString() ?? '');
  for (const line of text.join('\n').split(/[\r\n\ufeff]+/)) {
    const parts = /^([^:]+):\/\/([^:/]*):([^/]*)@([^/]*)\/*(.*?)\/*$/.exec(line);
    if (!parts) continue;
    const [protocol, username, password, host, path] = parts.slice(1).map(percentDecoded);
    const fits = Object.entries({ protocol, host, path, username }).every(
      ([name, value]) => (wanted[name] ?? value) === value,
    );
    if (fits) return { username, password };
  }
  return {};
}

function parseAttributes(output: string): Attributes {
  const lines = output.split(/\r?\n\r?\n/)[0].split(/\r?\n/);
  const pairs = lines.map((line) => /^([^=]+)=(.*)$/.exec(line)).filter((pair) => pair !== null);
  return Object.fromEntries(pairs.map(([, name, value]) => [name, value]));
}

/** Runs one `credential.helper`. One that is missing or fails has nothing to say, as in Git. */
export function askHelper(
  scope: TransportScope,
  entry: ConfigEntry,
  action: HelperAction,
  attributes: Attributes,
  challenges: string[],
): Attributes {
  const { programs, throwIfCancelled } = scope;
  const setting = toDisplayText(entry.value ?? '');
  const isRepositorys = isRepositoryScope(entry.scope);
  const program = { name: 'credential.helper', isShellCommand: true, isRepositorys };
  programs.assertMayRun({ ...program, command: setting });
  let command = setting.replace(/^!/, '');
  if (!setting.startsWith('!') && !isAbsolute(setting)) {
    const [name] = setting.split(/\s/);
    const args = setting.slice(name.length);
    if (name === 'store') {
      return action === 'get' ? readStore(args, programs.place.env, attributes) : {};
    }
    const file = name === 'cache' ? undefined : findHelper(scope, name);
    if (!file) {
      const why =
        name === 'cache'
          ? 'is part of git, which Plait never runs'
          : `needs git-credential-${name}, which is not on the PATH`;
      if (action === 'get') scope.onWarning?.(`The credential helper "${name}" ${why}.`);
      return {};
    }
    command = singleQuoted(file) + args;
  }
  const lines = [
    ...Object.entries(attributes).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}\n`,
    ),
    ...challenges.map((challenge) => `wwwauth[]=${challenge}\n`),
  ];
  const { stdout, stderr } = programs.run(
    { ...program, command },
    {
      args: [action],
      input: Buffer.from(lines.join('')),
      throwIfCancelled,
    },
  );
  if (stderr.length > 0) scope.onWarning?.(stderr.toString().trim());
  return parseAttributes(stdout.toString());
}
