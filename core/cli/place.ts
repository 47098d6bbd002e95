import { hasErrorCode } from '../format/errors';
import { userPlace, type Place } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import type { Context } from './context';

/** The repository, or outside one the user's own settings. */
export function placeOf(context: Context): Place {
  return context.repositoryIfAny ?? userPlace(context.cwd, context.env, context.configOverrides);
}

/** Settings can be read, and `safe.directory` set, where no repository opens. */
export function usableRepository(context: Context): Repository | null {
  try {
    return context.repository;
  } catch (error) {
    const codes = [
      'not-a-repository',
      'unsafe-owner',
      'bare-repository',
      'unsupported-repository',
    ] as const;
    if (hasErrorCode(error, ...codes)) return null;
    throw error;
  }
}
