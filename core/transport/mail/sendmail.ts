import { toBuffer } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { Program } from '../../store/programs/programs';
import type { TransportScope } from '../scope';
import type { Courier } from './smtp';

export interface Sendmail {
  program: Program;
  options: string[];
  /** Passes the envelope's sender with `-f`, which takes privileges. */
  namesSender: boolean;
}

export function openSendmail({ programs }: TransportScope, sendmail: Sendmail): Courier {
  const { program, options, namesSender } = sendmail;
  programs.assertMayRun(program);
  return {
    deliver({ from, to }, text) {
      const disguised = to.find((address) => address.startsWith('-'));
      if (disguised) {
        throw new PlaitError(
          'bad-argument',
          `${program.command} would take '${disguised}' for an option.`,
        );
      }
      const args = [...options, ...(namesSender ? ['-f', from] : []), '-i', ...to];
      const { status, stderr } = programs.run(program, { args, input: toBuffer(text) });
      if (status === 0) return Promise.resolve([]);
      const message = `${program.command} ended with status ${status}. ${stderr.toString()}`;
      throw new PlaitError('program-failed', message.trim());
    },
    close: () => undefined,
  };
}
