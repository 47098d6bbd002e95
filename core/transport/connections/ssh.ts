import { PlaitError } from '../../format/errors';
import { singleQuoted } from '../../format/shell';
import type { Program, Programs } from '../../store/programs/programs';
import type { HostAddress } from '../address';
import type { TransportScope } from '../scope';
import { AskpassBridge } from './askpass';
import type { Connection, ServiceRequest } from './connection';
import { programSetup } from './program';
import { StreamConnection } from './stream';

const variants = ['ssh', 'plink', 'putty', 'tortoiseplink', 'simple'] as const;
type Variant = (typeof variants)[number];

/** ssh's own status for a failure, as opposed to the status of the command that it ran. */
const sshFailed = 255;

function sshProgram(programs: Programs): Program {
  const { GIT_SSH_COMMAND, GIT_SSH } = programs.place.env;
  const users = (name: string, command: string, isShellCommand = false): Program => ({
    name,
    command,
    isShellCommand,
    isRepositorys: false,
  });
  if (GIT_SSH_COMMAND) return users('GIT_SSH_COMMAND', GIT_SSH_COMMAND, true);
  return programs.configured('core.sshCommand') ?? users('core.sshCommand', GIT_SSH || 'ssh');
}

function variantOf(programs: Programs, program: Program, destination: string): Variant {
  const { env, config } = programs.place;
  const named = env.GIT_SSH_VARIANT ?? config.get('ssh.variant') ?? 'auto';
  if (named !== 'auto') return variants.find((variant) => variant === named) ?? 'ssh';
  const { command, isShellCommand } = program;
  const file = isShellCommand ? (/^\s*("[^"]*"|'[^']*'|\S*)/.exec(command)?.[1] ?? '') : command;
  const name = file.replace(/^.*[/\\]|["']|\.exe["']?$/gi, '').toLowerCase();
  if (name === 'ssh' || name === 'plink' || name === 'tortoiseplink') return name;
  return programs.run(program, { args: ['-G', destination] }).status === 0 ? 'ssh' : 'simple';
}

function optionsFor(variant: Variant, port: number | undefined, version: number): string[] {
  if (variant === 'simple' && port !== undefined) {
    const message = 'This SSH command cannot be given a port. Set ssh.variant to ssh if it can.';
    throw new PlaitError('bad-config', message);
  }
  return [
    ...(variant === 'ssh' && version > 0 ? ['-o', 'SendEnv=GIT_PROTOCOL'] : []),
    ...(variant === 'tortoiseplink' ? ['-batch'] : []),
    ...(port === undefined ? [] : [variant === 'ssh' ? '-p' : '-P', String(port)]),
  ];
}

function loginFailure(host: string, said: string[]): PlaitError {
  const text = said.join('\n');
  const data = { host, said: text };
  if (/HOST IDENTIFICATION HAS CHANGED/.test(text)) {
    const message = `The host key of ${host} is not the one that it had before, so someone may be posing as it. If its owner confirms a change, remove the old key with ssh-keygen -R.`;
    return new PlaitError('bad-certificate', message, data);
  }
  if (/Host key verification failed/.test(text)) {
    const message = `The host key of ${host} is not known, and was not accepted. Check its fingerprint and accept it.`;
    return new PlaitError('bad-certificate', message, data);
  }
  if (/Permission denied|Too many authentication failures/.test(text)) {
    const message = `${host} did not accept your SSH key or password. Check the user name, and that the server knows your key.`;
    return new PlaitError('authentication', message, data);
  }
  const message = `ssh could not reach ${host}: ${said.at(-1) ?? 'it gave no reason'}`;
  return new PlaitError('network', message, { ...data, reason: 'unreachable' });
}

export function connectBySsh(
  scope: TransportScope,
  { user, host, port, path }: HostAddress,
  { service, version, command = `git-${service}` }: ServiceRequest,
): Connection {
  const { programs, prompter } = scope;
  const program = sshProgram(programs);
  const destination = user ? `${user}@${host}` : host;
  const options = optionsFor(variantOf(programs, program, destination), port, version);
  programs.assertMayRun(program);
  const ask = process.platform === 'win32' ? undefined : prompter?.ssh?.bind(prompter);
  const askpass = ask && new AskpassBridge(host, ask);
  const env = {
    GIT_PROTOCOL: version > 0 ? `version=${version}` : undefined,
    ...askpass?.environment(programs.place.env),
  };
  const args = [...options, destination, `${command} ${singleQuoted(path)}`];
  const setup = programSetup(scope, program, { args, env }, askpass !== undefined);
  const { patience } = setup;
  const { stallSeconds } = patience;
  // On a terminal, ssh may be waiting for the user rather than for the server.
  if (!askpass && !programs.place.config.entry('plait.stallTimeout')) patience.stallSeconds = 0;
  patience.whileWaiting = () => askpass?.serve();
  return new StreamConnection(scope, {
    ...setup,
    onFirstAnswer: () => Object.assign(patience, { stallSeconds, whileWaiting: undefined }),
    onClose: () => askpass?.close(),
    explainExit(status, said, hasAnswered) {
      if (hasAnswered || status !== sshFailed) return setup.explainExit(status, said, hasAnswered);
      if (askpass?.wasDeclined) return new PlaitError('cancelled', 'Cancelled.');
      return loginFailure(host, said);
    },
  });
}
