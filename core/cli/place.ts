import { hasErrorCode } from '../format/errors';
import { userPlace, type Place } from '../store/programs';
import type { Context } from './context';

/** The repository, or outside one the user's own settings. */
export function placeOf(context: Context): Place {
  try {
    return context.repository;
  } catch (error) {
    if (!hasErrorCode(error, 'not-a-repository')) throw error;
    return userPlace(context.cwd, context.env, context.configOverrides);
  }
}
