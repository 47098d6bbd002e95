import type { ByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import type { Context } from '../context';

/** Goes on past a name that is refused, and gives the exit status. */
export function forEachName(
  context: Context,
  names: ByteString[],
  work: (name: ByteString) => void,
): number {
  let status = 0;
  for (const name of names) {
    try {
      work(name);
    } catch (error) {
      if (!hasErrorCode(error, 'not-found', 'not-merged', 'in-use', 'wrong-object-type'))
        throw error;
      context.report('error', error.message);
      status = 1;
    }
  }
  return status;
}
