import { PlaitError } from '../../format/errors';
import type { Program, RunOptions } from '../../store/programs/programs';
import { connectionCut } from '../packet-reader';
import { stallSecondsOf } from '../relay/failures';
import type { TransportScope } from '../scope';
import type { StreamSetup } from './stream';

/** For a program that speaks Git's protocol on its standard input and output. */
export function programSetup(
  { programs }: TransportScope,
  program: Program,
  options: RunOptions,
  ownGroup = false,
): Required<Pick<StreamSetup, 'opening' | 'patience' | 'explainFailure' | 'explainExit'>> {
  const launch = programs.launchOf(program, options);
  return {
    opening: { kind: 'program', launch, ownGroup },
    patience: { stallSeconds: stallSecondsOf(programs.place.config) },
    explainFailure: ({ message }) =>
      new PlaitError(
        'program-failed',
        `${program.command} could not be started (${message}). Install it, or correct ${program.name}.`,
      ),
    explainExit(status, said, hasAnswered) {
      const words = said.slice(-3).join(' ');
      if (hasAnswered && !/^fatal: /m.test(said.join('\n'))) return connectionCut();
      const message = `The other side ended with status ${status}${words ? `: ${words}` : '.'}`;
      return new PlaitError('remote-refused', message, { said: said.join('\n') });
    },
  };
}
