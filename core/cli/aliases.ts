import { createHash } from 'node:crypto';
import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { Programs } from '../store/programs/programs';
import { Repository } from '../store/repository';
import type { Context } from './context';
import { placeOf } from './place';

export function aliasFor(context: Context, name: ByteString): ByteString | undefined {
  return /^[a-z][a-z0-9-]*$/i.test(name) ? placeOf(context).config.get(`alias.${name}`) : undefined;
}

/** Splits at spaces, obeying quotes and backslashes. */
export function aliasWords(name: ByteString, text: ByteString): ByteString[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^ \t\r\n'"\\])/gs;
  const word = new RegExp(`(?:${piece.source})+`, 'gs');
  const words = text.match(word);
  if (!words || /[^ \t\r\n]/.test(text.replace(word, ''))) {
    throw new PlaitError(
      'bad-config',
      `alias.${name} is empty, or has a quote that is not closed.`,
    );
  }
  const unquote = (_: string, single?: string, double?: string, escaped?: string, plain = '') =>
    single ?? double?.replace(/\\(.)/gs, '$1') ?? escaped ?? plain;
  return words.map((it) => it.replace(piece, unquote));
}

export function aliasLoop(names: ByteString[]): PlaitError {
  return new PlaitError(
    'bad-config',
    `The aliases go round in a loop: ${names.join(' -> ')}. Change one of them.`,
  );
}

/** From the top of the working tree, with the folder that it was typed in as `GIT_PREFIX`. */
export function runShellAlias(
  context: Context,
  name: ByteString,
  command: ByteString,
  args: ByteString[],
): number {
  const place = placeOf(context);
  const cwd = place.workTree ?? context.cwd;
  const prefix = place instanceof Repository ? toDisplayText(place.prefix) : '';
  // An alias may call itself on other arguments or elsewhere, but the very same call would never end.
  const call = createHash('sha1')
    .update([cwd, name, ...args].join('\0'))
    .digest('hex');
  const running = context.env.PLAIT_RUNNING_ALIASES ?? '';
  if (running.includes(call)) throw aliasLoop([name, name]);
  const program = {
    name: `alias.${name}`,
    command: toDisplayText(command),
    isShellCommand: true,
    isRepositorys: false,
  };
  const env = { GIT_PREFIX: prefix, PLAIT_RUNNING_ALIASES: `${running} ${call}` };
  const { status, stderr } = new Programs(place).run(program, {
    args: args.map(toDisplayText),
    cwd,
    env,
    isInteractive: true,
  });
  context.writeError(stderr.toString('latin1'));
  return status;
}
